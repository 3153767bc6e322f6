title: Knipl and Röst (2013)
parameters:
  {mu: 0.1, gamma: 12, theta: 0.5, sigma: 0.2, phi: 16, c: 1, d: 0.18, beta: 0.33, eta: 5, omega: 5,
   fig3a_mu: 1, fig3a_gamma: 7.5, fig3a_c: 0.1, fig3a_eta: 10,
   fig3b_mu: 1.5, fig3b_gamma: 11, fig3b_c: 0.0666666666666666667, fig3b_omega: 60,
   fig3_sigma: 0.02, fig3_d: 0.03}
ranges:
  gamma: "[0, inf)"
  theta: "[0, inf)"
  phi: "[0, inf)"
  eta: "[0, inf)"
  omega: "[0, inf)"
  sigma: "[0, 1]"
  fig3a_eta: "[0, inf)"
  fig3b_omega: "[0, inf)"
  fig3_sigma: "[0, 1]"
items:
  - id: fig-1
    kind: figure
    place: Figure 1
    printed: Two endemic states and four solutions, with $d = 1.8$
    verdict: differs
    note: With $d = 1.8$ there is no endemic state and all four solutions die out. With $d = 0.18$ every number in the caption follows.
    depends: &fig1 [mu, gamma, theta, sigma, phi, c, d, beta, eta, omega]
    matters: true
  - id: fig-2
    kind: figure
    place: Figure 2
    printed: Twenty backward bifurcations in each panel, moving left as immigration grows
    verdict: assumed
    assumed: the values 1, 2, ..., 20 for the inflow that varies, and the other inflow as in Figure 1, with $d = 0.18$ for the caption's 1.8
    depends: [mu, gamma, theta, sigma, phi, c, d, eta, omega]
  - id: fig-3
    kind: figure
    place: Figure 3
    printed: The direction changes as $\omega$ or $\eta$ grows
    verdict: assumed
    assumed: the values 0, 5, ..., 95 for the inflow that varies
    depends: [theta, phi, fig3_sigma, fig3_d, fig3a_mu, fig3a_gamma, fig3a_c, fig3a_eta, fig3b_mu, fig3b_gamma, fig3b_c, fig3b_omega]

  - &caption
    id: fig-1-k
    kind: number
    place: Figure 1
    what: $K$
    printed: "153.6"
    verdict: assumed
    assumed: $d = 0.18$, since none of the seven numbers follows from the caption's 1.8
    depends: *fig1
  - {<<: *caption, id: fig-1-r0, what: $R_0$, printed: "0.95"}
  - {<<: *caption, id: fig-1-saddle-i, what: $I$ at the saddle, printed: "8.6"}
  - {<<: *caption, id: fig-1-saddle-v, what: $V$ at the saddle, printed: "135.4"}
  - {<<: *caption, id: fig-1-stable-i, what: $I$ at the stable endemic state, printed: "50.7"}
  - {<<: *caption, id: fig-1-stable-v, what: $V$ at the stable endemic state, printed: "82.8"}
  - {<<: *caption, id: fig-1-free-v, what: $V$ at the disease-free state, printed: "148.4"}

  - &fig2
    id: fig-2-q-squared
    kind: number
    place: Section VI, for Figure 2
    what: $Q^2$
    printed: "14.44"
    verdict: reproduced
    depends: [mu, gamma, theta, sigma, phi]
  - {<<: *fig2, id: fig-2-leak, what: '$\sigma(1-\sigma)(\mu+\gamma)\phi$', printed: "30.976"}
  - &fig3a
    <<: *fig2
    id: fig-3a-q-squared
    place: Section VI, for Figure 3(a)
    printed: "3.3124"
    depends: [theta, phi, fig3_sigma, fig3a_mu, fig3a_gamma]
  - {<<: *fig3a, id: fig-3a-leak, what: '$\sigma(1-\sigma)(\mu+\gamma)\phi$', printed: "2.6656"}
  - {<<: *fig3a, id: fig-3a-left, what: '$Q(\theta+\sigma\mu+\sigma\phi)$', printed: "1.5288"}
  - {<<: *fig3a, id: fig-3a-right, what: '$\sigma(1-\sigma)(\mu+\gamma)(\mu+\phi)$', printed: "2.8322"}
  - &fig3b
    <<: *fig2
    id: fig-3b-q-squared
    place: Section VI, for Figure 3(b)
    printed: "5.3824"
    depends: [theta, phi, fig3_sigma, fig3b_mu, fig3b_gamma]
  - {<<: *fig3b, id: fig-3b-leak, what: '$\sigma(1-\sigma)(\mu+\gamma)\phi$', printed: "3.92"}
  - <<: *fig3b
    id: fig-3b-left
    what: Left side of (11) at $\eta = 0$
    printed: "0.956928"
    depends: [fig3_sigma, fig3_d, fig3b_mu, fig3b_c, fig3b_omega]
  - {<<: *fig3b, id: fig-3b-right, what: Right side of (11), printed: "0.569027"}

  - id: caption-d
    kind: formula
    place: Caption of Figure 1
    printed: $d = 1.8$ makes $K = 153.6$
    verdict: differs
    note: That $K$ needs $d = 0.18$.
    depends: [mu, c, eta, omega]
  - id: fold-height
    kind: formula
    place: Proposition VI.6, last claim
    printed: The fold rises as $\eta$ grows
    verdict: differs
    note: The fold can fall, because $\beta_c$ moves too. It does from $\eta = 0$ to $\eta = 50$ in Figure 3(b).
    depends: [theta, phi, fig3_sigma, fig3_d, fig3b_mu, fig3b_gamma, fig3b_c, fig3b_omega]
    matters: true
  - id: basin
    kind: formula
    place: Section V, a tentative remark
    printed: Solutions that start above the saddle's level seem to become endemic
    verdict: differs
    note: The boundary is the separatrix, so $V(0)$ matters too. The example starts at $(9, 144)$.
    depends: *fig1
  - id: determinant
    kind: formula
    place: Proof of Theorem V.1, last line
    printed: $a_0 = \beta I(AI + B)$
    verdict: differs
    note: $a_0 = \beta I(2AI + B)$, as earlier in the proof. The sign at the saddle of Figure 1 is the same.
    depends: *fig1
  - id: window-width
    kind: formula
    place: After (21)
    printed: $(\beta_0 - \beta_c)K\sigma$ ends in $-Q + 2\sqrt{\sigma(1-\sigma)(\mu+\gamma)\phi}$
    verdict: differs
    note: Both signs are reversed; a bracket is probably lost in our copy. The example is Figure 1 with $\omega = 0$.
    depends: *fig1
