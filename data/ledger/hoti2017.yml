title: Hoti (2017)
parameters:
  {b: 0.2, r: 0.3, q: 0.5, beta: 2, h: 0.01,
   fig41_beta: 0.4, fig41_h: 0.1, fig43_node_beta: 4.7, fig44_beta: 10, fig44_h: 0.1}
ranges:
  q: "[0, 1]"
  h: "[0, inf)"
  fig41_h: "[0, inf)"
  fig44_h: "[0, inf)"
items:
  - id: fig-3.1
    kind: figure
    place: Figure 3.1
    printed: Flow diagram of the SIR model
    verdict: reproduced
    note: Drawn from the equations (3.2.1), with $d = b$ and $p = 1 - q$.
    depends: []
  - id: fig-4.1
    kind: figure
    place: Figure 4.1
    printed: Phase portraits in which every solution tends to the disease-free state
    verdict: assumed
    assumed: $b = 0.2$, $r = 0.3$, $q = 0.5$, $h = 0.1$, and the two panels of Remark 4.1.1, with $\beta = 0.4$ and with $R_0 = 1$
    depends: [b, r, q, fig41_beta, fig41_h]
  - id: fig-4.2
    kind: figure
    place: Figure 4.2
    printed: The function of Lemma 4.1.3 has one zero, between 0.05 and 0.055
    verdict: reproduced
    note: The function is printed in full; only the window is ours.
    depends: []
  - id: fig-4.3
    kind: figure
    place: Figure 4.3
    printed: A focus under Theorem 4.1.6 (H2)(ii) and a node under (2)(iii)
    verdict: assumed
    assumed: $b = 0.2$, $r = 0.3$, $q = 0.5$ and $h = 0.01$, with $\beta = 2$ for the focus and $\beta = 4.7$ for the node
    depends: [b, r, q, beta, h, fig43_node_beta]
  - id: fig-4.4
    kind: figure
    place: Figure 4.4
    printed: A node under Theorem 4.1.9
    verdict: assumed
    assumed: $b = 0.2$, $r = 0.3$, $q = 0.5$, $\beta = 10$ and $h = 0.1$
    depends: &strong [b, r, q, fig44_beta, fig44_h]

  - &lemma
    id: gamma-1
    kind: number
    place: Lemma 4.1.3
    what: $\gamma_1$
    printed: between 0.05 and 0.055
    verdict: reproduced
    depends: []
  - {<<: *lemma, id: gamma-1-below, place: Proof of Lemma 4.1.3, what: $F(0.05)$, printed: negative}
  - {<<: *lemma, id: gamma-1-above, place: Proof of Lemma 4.1.3, what: $F(0.055)$, printed: positive}

  - &formula
    id: combine-h
    kind: formula
    place: Section 1.1
    printed: $h$ cannot be combined with the other parameters
    verdict: differs
    note: Its meaning is its own, but the equations hold only $r + h$. The example moves $h$ into $r$ and compares them.
    depends: []
  - <<: *formula
    id: births-of-infected
    place: (3.2.2)
    printed: $I'$ has the term $qb$
    note: The term is $qbI$, as in (3.2.1) and (3.2.3). The example is $I'$ when nobody is infected.
    depends: [b, q]
  - <<: *formula
    id: lemma-3.4.1
    place: Lemma 3.4.1 (4)
    printed: $r \le \beta \le b + r$ and $q_1 \le q \le 1$ give $\beta < \eta + b$
    note: They do, except at the corner $\beta = b + r$, $q = 1$. The example is the sign of $\eta + b - \beta$ there.
    depends: []
  - <<: *formula
    id: a-20
    place: Proof of Theorem 4.1.1 (3)
    printed: $a_{20} = -\xi b$
    note: $a_{20} = -\xi\beta$. It is still not zero, so the theorem stands. The example is Figure 4.1(b).
    depends: [b, r, q, fig41_h]
  - <<: *formula
    id: double-eigenvalue
    place: Definition 2.4.3, with Theorems 4.1.1 (2) and 4.1.7 (2)
    printed: A node has two distinct eigenvalues
    note: The theorems also count a double one. The example counts them at the node with $q = h = 0$ and $\beta = \beta_1$.
    depends: [b, r]
  - <<: *formula
    id: derivative
    place: Proof of Lemma 4.1.3
    printed: $F' = 16(1 + x^2)(1 + 4x)$
    note: $F' = 16(1 + x)^2(1 + 4x)$, which is also positive. The example is $x = 0.05$.
  - <<: *formula
    id: lemma-4.1.4
    place: Lemma 4.1.4 (1)(ii)
    printed: $q_1 > 0$ up to and including $\beta = b + r$
    note: $q_1 \ge 0$. The example is its sign at $\beta = b + r$.
  - <<: *formula
    id: determinant
    place: Proof of Lemma 4.1.5
    printed: $4\beta\bar y k = z - k$
    note: It is $4b(z - k)$, as the next line has it. The example is Figure 4.4.
    depends: *strong
  - <<: *formula
    id: beta-0-bound
    place: Proof of Lemma 4.1.8 (2)
    printed: $b - 4\beta_0 = b - 4(b + r)^2/b$
    note: The second 4 is 16. The sign, which is all that the proof needs, is the same.
    depends: [b, r]
  - <<: *formula
    id: h-1-gap
    place: Proof of Lemma 4.1.8 (2)
    printed: $h_1 - (\beta - \eta)$ has the denominator $2(\sqrt{bz} + 4z)$
    note: It is $2(\sqrt{bz} + 2z)$, and the sign is the same. The example is Figure 4.4.
    depends: [b, r, q, fig44_beta]
