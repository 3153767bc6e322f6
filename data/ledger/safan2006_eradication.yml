title: "Safan (2006): eradication"
parameters:
  {alpha: 10, mu: 0.015, beta: 1.8, r: 8, fig3_4_mu: 0.5, survey_S0: 0.03, survey_I: 0.25,
   psi: 0.1, plane_psi: 0.2, vaccine_beta: 13, vaccine_r: 0.6, vaccine_survey_S: 0.74, vaccine_survey_I: 0.21,
   p: 0.6, birth_beta: 11, birth_r: 0.6, g: 0.025, core_psi: 0.4, core_beta: 15, core_r: 0.6}
ranges:
  r: "[0, inf)"
  vaccine_r: "[0, inf)"
  birth_r: "[0, inf)"
  core_r: "[0, inf)"
  core_psi: "[0, inf)"
  p: "[0, 1)"
  g: "[0, 1]"
  survey_S0: "(0, 1)"
  survey_I: "(0, 1)"
  vaccine_survey_S: "(0, 1)"
  vaccine_survey_I: "(0, 1)"
items:
  - id: fig-3.1
    kind: figure
    place: Figure 3.1
    printed: A forward bifurcation with two inflections close to $R_0 = 1/r$, and a backward one
    verdict: differs
    note: Both bifurcations are as described, but only one of the two inflections is close to $1/r$.
    depends: &rates [alpha, mu]
  - &figure
    id: fig-3.2
    kind: figure
    place: Figure 3.2
    printed: Regions of the $(R_0, r)$ plane with no, one and two endemic states
    verdict: reproduced
    depends: *rates
  - {<<: *figure, id: fig-3.3, place: Figure 3.3, printed: Each component of the turning point has one extremum in $r$}
  - {<<: *figure, id: fig-3.4, place: Figure 3.4, printed: Each component has one extremum at $\mu = 0.5$ too, depends: [alpha, fig3_4_mu]}
  - <<: *figure
    id: fig-3.5
    place: Figure 3.5
    printed: Straight contours of the episode number, curved ones of the case number, and its ridge
    depends: &reinfection [alpha, mu, beta, r]
  - <<: *figure
    id: fig-3.6
    place: Figure 3.6
    printed: Both numbers equal 1 at the endemic states, and equal the effort at two points
    verdict: assumed
    assumed: the parameters of Figure 3.5, since none are printed
    depends: *reinfection
  - &unstated
    <<: *figure
    id: fig-3.7
    place: Figure 3.7
    printed: The turning point goes clockwise round a closed curve
    verdict: assumed
    assumed: $\alpha = 10$ and $\mu = 0.015$, as in the neighbouring figures
  - {<<: *figure, id: fig-3.8, place: Figure 3.8, printed: The slope of the contours falls from 0 towards $-\sqrt3$}
  - {<<: *figure, id: fig-3.9, place: Figure 3.9, printed: The infection dies out from every start}
  - {<<: *figure, id: fig-3.10, place: Figure 3.10, printed: One endemic state attracts every start}
  - {<<: *figure, id: fig-3.11, place: Figure 3.11, printed: A separatrix divides two basins}

  - {<<: *figure, id: fig-4.1, place: Figure 4.1, printed: The flows of the model with vaccination, depends: []}
  - &plane
    <<: *figure
    id: fig-4.2
    place: Figure 4.2
    printed: Regions of the $(r, \beta)$ plane with no, one and two endemic states
    depends: [alpha, mu, plane_psi]
  - {<<: *plane, id: fig-4.3, place: Figure 4.3, printed: 'Regions of the $(r, R_0)$ plane with no, one and two endemic states'}
  - <<: *figure
    id: fig-4.4
    place: Figure 4.4
    printed: The turning point leaves the disease-free state at $r_1$ and returns at $r_2$
    depends: &rate [alpha, mu, psi]
  - &loop
    <<: *figure
    id: fig-4.5
    place: Figure 4.5
    printed: A clockwise loop, on which the two susceptible classes turn together
    verdict: differs
    note: The curves and their sense are as described, but the two susceptible classes turn at different values of $r$.
    depends: *rate
  - <<: *figure
    id: fig-4.6
    place: Figure 4.6
    printed: Parallel contours of the episode number, which equals the effort at the turning point
    depends: &vaccine [alpha, mu, psi, vaccine_beta, vaccine_r]
  - <<: *figure
    id: fig-4.7
    place: Figure 4.7
    printed: The infection dies out from every start, with $R_0 = 0.1$ and $\beta = 28.33$
    verdict: differs
    note: The printed $\beta$ is $\beta^*$ rounded upwards, so it has two endemic states. Extinction follows from the $\beta$ that gives the printed $R_0$.
    matters: true
  - {<<: *figure, id: fig-4.8, place: Figure 4.8, printed: One endemic state attracts every start}
  - {<<: *figure, id: fig-4.9, place: Figure 4.9, printed: A separatrix divides two basins}
  - {<<: *plane, id: fig-4.10, place: Figure 4.10, printed: 'Saturation shrinks the region of the $(r, \beta)$ plane with two states'}
  - {<<: *plane, id: fig-4.11, place: Figure 4.11, printed: 'Saturation shrinks the region of the $(r, R_0)$ plane with two states'}
  - <<: *figure
    id: fig-4.12
    place: Figure 4.12
    printed: Parallel contours of the episode number under saturation
    verdict: differs
    note: The contours are straight and pass through the points named, but they are not parallel.
    depends: *vaccine
  - {<<: *figure, id: fig-4.13, place: Figure 4.13, printed: "Regions with no, one and two endemic states under vaccination at birth"}
  - {<<: *figure, id: fig-4.14, place: Figure 4.14, printed: The region with two states grows with $p$}
  - {<<: *loop, id: fig-4.15, place: Figure 4.15, printed: $S^*$ has its maximum where $V^*$ has its minimum, depends: *rates}
  - {<<: *loop, id: fig-4.16, place: Figure 4.16, depends: *rates}
  - <<: *figure
    id: fig-4.17
    place: Figure 4.17
    printed: Parallel contours of the episode number, which equals the effort at the turning point
    depends: [alpha, mu, p, birth_beta, birth_r]
  - <<: *figure
    id: fig-4.18
    place: Figure 4.18
    printed: The effort falls with $\psi$, rises with $r$, and stays below $R_0$ without vaccination
    verdict: assumed
    assumed: $\beta$ on the horizontal axis, and the four rates $\psi$ = 0.025, 0.1, 0.2 and 0.5 that other figures use

  - {<<: *figure, id: fig-5.1, place: Figure 5.1, printed: The flows of the core-group model, depends: []}
  - {<<: *unstated, id: fig-5.2, place: Figure 5.2, printed: 'Two regions of the $(g, \psi)$ plane allow a backward bifurcation'}
  - {<<: *figure, id: fig-5.3, place: Figure 5.3, printed: One window of $r$ below 1 and two above it}
  - {<<: *loop, id: fig-5.4, place: Figure 5.4, depends: *rates}
  - {<<: *loop, id: fig-5.5, place: Figure 5.5, depends: *rates}
  - {<<: *loop, id: fig-5.6, place: Figure 5.6, depends: *rates}
  - <<: *figure
    id: fig-5.7
    place: Figure 5.7
    printed: Contours of the episode number in three cases with two endemic states
    depends: [alpha, mu, g, core_psi, core_beta, core_r]
  - id: table-1
    kind: table
    place: Table 1
    printed: Which special cases of the core group have a backward bifurcation
    verdict: differs
    note: All sixteen special cases hold. The notes in the first column promise too much, since $r$ must also lie in the window, and $r > 1$ needs $g > 0$.
    depends: *rates

  - &number
    id: fig-3.1-upper-inflection
    kind: number
    place: Figure 3.1
    what: $R_0$ at the steepest point
    printed: close to $1/r = 5$
    verdict: reproduced
    note: We take "close" to mean within 25%.
    depends: *rates
  - {<<: *number, id: fig-3.1-lower-inflection, what: $R_0$ at the flattest point, verdict: differs}
  - {<<: *number, id: fig-3.8-first-slope, place: Figure 3.8, what: Slope at $r = 1 + \mu/\alpha$, printed: "0", note: ""}
  - {<<: *number, id: fig-3.8-last-slope, place: Figure 3.8, what: Slope as $r$ grows without bound, printed: $-\sqrt3$, note: ""}
  - <<: *number
    id: fig-4.7-r0
    place: Figure 4.7
    what: $R_0$ at $\beta = 28.33$
    printed: "0.1"
    verdict: differs
    note: The caption's $R_0$ and $\beta$ do not belong together.
  - {<<: *number, id: fig-4.7-beta, place: Figure 4.7, what: $\beta$ at $R_0 = 0.1$, printed: "28.33", verdict: differs,
     note: The caption's $R_0$ and $\beta$ do not belong together.}
  - &chosen
    <<: *number
    id: fig-4.18-low-r
    place: Figure 4.18
    what: $r$ at 5% of the window
    printed: "0.0490"
    verdict: assumed
    note: ""
    assumed: that the three values of $r$ were picked along the window for $\psi = 0.2$; the percentages are fitted to them
  - {<<: *chosen, id: fig-4.18-middle-r, what: $r$ at 15% of the window, printed: "0.1467"}
  - {<<: *chosen, id: fig-4.18-high-r, what: $r$ at 80% of the window, printed: "0.7819"}

  # The counterexamples keep the dissertation's own parameters in every run.
  - &formula
    id: eq-3.5
    kind: formula
    place: (3.5)
    printed: Both $\bar S_0$ and $\bar S_1$ have the denominator $\mu + \alpha\bar I$
    verdict: differs
    note: The denominators are $\mu + \beta\bar I$ and $\mu + r\beta\bar I$. The example is Figure 3.10.
    depends: []
  - <<: *formula
    id: inflections
    place: Caption of Figure 3.1
    printed: Two inflections for every $r$ below $1 + \mu/\alpha$
    note: They disappear as $r$ nears 1. The example is $r = 1$.
  - <<: *formula
    id: proposition-3.1-proof
    place: Proof of Proposition 3.1
    printed: A single endemic state needs $f'(0) > 0$, or else there is none
    note: $f(0) < 0$ is enough, so the proposition stands. The example counts the states in Figure 3.10, where $f'(0) < 0$.
  - <<: *formula
    id: eq-3.10
    place: (3.10), second case
    printed: The first square root covers only $\bar S_0/(1 - \bar S_0)$
    note: It also covers $\bar I(1 - 1/r)$; probably a slip of transcription. The example is Figure 3.10.
  - <<: *formula
    id: eq-3.11-proof
    place: Proof of (3.11)
    printed: $r = \alpha\bar I/\bar S_1 - x$, with $x = \bar S_0/(1 - \bar S_0)$
    note: The first term lacks a factor $x/\mu$, and (3.11) itself is right. The example is Figure 3.10.
  - <<: *formula
    id: eq-3.12
    place: (3.12), second line
    printed: Both square roots end after their first factor
    note: They reach as far as in (3.10); probably a slip of transcription. The example is Figure 3.10.
  - <<: *formula
    id: monotone-rise
    place: Section 3.5
    printed: If $R_e > 1$ at the start, $I$ rises steadily to its equilibrium
    note: It can overshoot slightly. The example is the highest $I$ in Figure 3.10 from $(S_0, I, S_1) = (0, 0.6, 0.4)$.
  - <<: *formula
    id: recovered-rise
    place: Section 3.5
    printed: $S_1$ rises where $1 < R_e < R_0$
    note: It falls once $r\beta S_1 > \alpha$. The example is Figure 3.10 at $(S_0, I, S_1) = (0.05, 0.5, 0.45)$.

  - <<: *formula
    id: eq-4.12
    place: (4.12)
    printed: The numerator of $r_{1,2}$ begins with $\psi(\alpha + \mu)$
    note: It begins with $\psi(\alpha - \mu)$. The example is Figure 4.4.
  - <<: *formula
    id: forward-fold
    place: After (4.13)
    printed: In the forward case the formula for $\beta^*$ exceeds $\beta_0$
    note: It stays below, so the lesser of the two is not $\beta^*$; test the window. The example has $\psi = 0.1$ and $r = 0.999$.
  - <<: *formula
    id: below-zero
    place: Section 4.7
    printed: Eradication takes more than lowering $R_0$ just below zero
    note: It should read "below one". The example is $R_0$ at $\beta_0$.
  - <<: *formula
    id: eq-4.16
    place: (4.16)
    printed: In $1/V^*$ the factor $1 - r$ multiplies only the 2
    note: It multiplies both terms. The example is $V^*$ in Figure 4.6.
    matters: true
  - <<: *formula
    id: eq-4.17
    place: (4.17)
    printed: The $r$ at which $I^*$ peaks
    note: The printed value is complex. The chapter gives the corrected formula. The example is Figure 4.4.
  - <<: *formula
    id: least-v
    place: After (4.17)
    printed: $V^*$ is least where $4r(1-r)w$ equals $\mu(1-r) + r(\alpha - \psi)$
    note: That equation belongs to the printed $V^*$, and has no root in the window of Figure 4.4. The chapter gives the right one.
  - <<: *formula
    id: turning-together
    place: Section 4.8, and later captions
    printed: $V^*$ is least at the $r$ where $S^*$ is greatest
    note: $I^*$ is still falling there, so the two cannot turn together. The example is the $r$ of the least $V^*$ in Figure 4.4.
  - <<: *formula
    id: level-threshold
    place: Caption of Figure 4.10
    printed: The line $\beta = \beta_0$ is horizontal
    note: That holds for $R_0 = 1$ in Figure 4.11. The example is $\beta_0$ at $r = 0$ over $\beta_0$ at $r = 1$.
  - <<: *formula
    id: eq-4.23
    place: (4.23)
    printed: The coefficient of $I$ has the factor $\alpha + \mu - r\beta$
    note: The factor is $\alpha + \mu - \beta$, as (4.25) needs. The example is the two roots in Figure 4.12.
  - <<: *formula
    id: parallel-contours
    place: Caption of Figure 4.12
    printed: Every contour has the slope $\sqrt3(1-r)/(1+r)$
    note: The contour $R_e = c$ has $2ck/\beta$ added to that denominator. The example is $c = 1$.
  - <<: *formula
    id: eq-4.33
    place: (4.33)
    printed: The bracket of $S^*$ begins with $1$
    note: It begins with $-1$. The example is Figure 4.17.

  - <<: *formula
    id: quarter
    place: After (5.7)
    printed: A backward bifurcation needs $\mu/(\mu + \alpha) < 1/4$
    note: Only for $r < 1$. The example has $\alpha = \mu = g = 1$, $\psi = 0.01$ and $r = 5$.
    matters: true
  - <<: *formula
    id: quarter-gloss
    place: After (5.8)
    printed: The bound on $\mu/(\mu + \alpha)$ is described as four
    note: A quarter is meant. The example is the bound for $r < 1$, where $g_c = 0$.
  - <<: *formula
    id: eq-5.9
    place: (5.9)
    printed: The second form of $\psi_c$
    note: It is four times too large. The first form is right.
  - <<: *formula
    id: g-one
    place: After (5.9)
    printed: At $g = 1$ only $\psi_2$ is defined, by a formula of its own
    note: The threshold there is $\psi_1$, and that formula does not give it.
  - <<: *formula
    id: case-4
    place: Section 5.7, case 4
    printed: For $g > g_c$, two endemic states need $\psi < \psi_2$
    note: The formula for $\psi_2$ is negative there, and the bound is $\psi_1$. The example is the bound in Figure 5.3(c).
    matters: true
  - <<: *formula
    id: early-fall
    place: Caption of Figure 5.5
    printed: $I^*$ falls on the way to its maximum
    note: It rises all the way. The example starts where $S_1^*$ is least.
  - <<: *formula
    id: eq-5.11
    place: (5.11)
    printed: The second form of $S_1^*$ adds the square root in its numerator
    note: The root is subtracted. The example is Figure 5.7(a).
  - <<: *formula
    id: contour-through-e0
    place: Section 5.9
    printed: The contour $R_e = 1$ passes through $E_0$
    note: It is the contour $R_e = R_0$, as the caption says. The example is $R_e$ at $E_0$ in Figure 5.7(a).
  - <<: *formula
    id: table-1-below-one
    place: Table 1, $0 < r < 1$
    printed: Backward exactly when $g < g_1$ and $\psi > \psi_2$
    note: $r$ must also lie in the window. We read $g_1$ as $g_c$. The example has $g = 0.7$, $\psi = 0.5$ and $r = 0.9$.
  - <<: *formula
    id: table-1-above-one
    place: Table 1, $r > 1$
    printed: Backward for every $g$ from 0 to 1, given a suitable $\psi$
    note: Never for $g = 0$, as the next cell of the table says.
