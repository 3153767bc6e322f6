title: Shim (2004)
parameters:
  {Lambda: 3, A: 2, beta: 1, sigma: 0.2, mu: 0.1, gamma: 12, theta: 0.5, p: 0.1, phi: 16, alpha: 0.9,
   fig26_K: 20, fig27_phi: 1,
   fig32_Lambda: 9, fig32_A: -5.55, fig32_p: 0.5, fig32_alpha: 0.43, fig32_beta: 2.92,
   fig32_sigma: 0.34, fig32_mu: 0.68, fig32_gamma: 0.53, fig32_theta: 0.36,
   fig33_Lambda: 8.976945, fig33_A: -7.65, fig33_p: 0.1, fig33_alpha: 0.73, fig33_beta: 3.77,
   fig33_sigma: 0.18, fig33_mu: 0.37, fig33_gamma: 0.92, fig33_theta: 0.52,
   fig34_Lambda: 5, fig34_A: -2.73, fig34_p: 0.47, fig34_alpha: 0.9, fig34_beta: 6.26,
   fig34_sigma: 0.06, fig34_mu: 0.09, fig34_gamma: 2.71, fig34_theta: 0.41}
ranges:
  {A: &zero "[0, inf)", theta: *zero, phi: *zero, alpha: *zero, fig27_phi: *zero,
   p: &fraction "[0, 1]", sigma: *fraction,
   fig32_A: &any "(-inf, inf)", fig32_p: *fraction, fig32_sigma: *fraction, fig32_alpha: *zero, fig32_theta: *zero,
   fig33_A: *any, fig33_p: *fraction, fig33_sigma: *fraction, fig33_alpha: *zero, fig33_theta: *zero,
   fig34_A: *any, fig34_p: *fraction, fig34_sigma: *fraction, fig34_alpha: *zero, fig34_theta: *zero}
items:
  - id: table-1.1
    kind: table
    place: Table 1.1
    printed: Facts about measles and three kinds of influenza
    verdict: reproduced
    note: Quoted facts, put in our words; there is nothing to compute.
    depends: []
  - {id: table-2.1, kind: table, place: Table 2.1, printed: The symbols of the SVIS model, verdict: reproduced, note: Made from the model's definition., depends: []}
  - id: table-2.2
    kind: table
    place: Table 2.2
    printed: The roots of a cubic, in six cases
    verdict: differs
    note: Five cases hold. In the case $\alpha = 0$ the imaginary parts lack a square root.
    depends: []
  - {id: table-3.1, kind: table, place: Table 3.1, printed: The symbols of the SVIR model, verdict: reproduced, note: Made from the model's definition., depends: []}

  - {id: fig-2.1, kind: figure, place: Figure 2.1, printed: The flows of the SVIS model, verdict: reproduced, note: Made from the model's definition., depends: []}
  - id: fig-2.2
    kind: figure
    place: Figure 2.2
    printed: The backward bifurcation fades as $p$ grows
    verdict: reproduced
    note: The axis is $\phi$, the one parameter that the caption leaves free. The last panel still has two folds, close together.
    depends: &base [Lambda, A, beta, sigma, mu, gamma, theta]
  - id: fig-2.3
    kind: figure
    place: Figure 2.3
    printed: Stability is lost and regained as $\phi$ grows
    verdict: assumed
    assumed: $\alpha = 0.9$, at which the two Hopf points are close to merging in the last panel
    depends: [Lambda, A, beta, sigma, mu, gamma, theta, alpha]
  - id: fig-2.4
    kind: figure
    place: Figure 2.4
    printed: A transcritical bifurcation, with no disease deaths and various $p$
    verdict: differs
    note: The caption opens as that of Figure 2.2 does, but its own values have $p = 0$ and vary $\alpha$. We follow the values.
    depends: *base
  - id: fig-2.5
    kind: figure
    place: Figure 2.5
    printed: The bifurcation without immigration or disease deaths
    verdict: assumed
    assumed: that the caption's $E = 0$ means $A = 0$, with $\beta$ as the axis, $\phi = 16$ and the rest of the base set
    depends: [Lambda, sigma, mu, gamma, theta, phi]
  - id: fig-2.6
    kind: figure
    place: Figure 2.6
    printed: A transcritical bifurcation at $p = 0$, and none at $p = 0.1$
    verdict: assumed
    assumed: that the caption's $\kappa$ is $K$
    depends: [A, sigma, mu, gamma, p, fig26_K]
  - id: fig-2.7
    kind: figure
    place: Figure 2.7
    printed: The bifurcation with a perfect vaccine
    verdict: assumed
    assumed: $\beta$ as the axis, $\phi = 1$, $p = 0$ and 0.1, and the rest of the base set
    depends: [Lambda, A, mu, gamma, theta, p, fig27_phi]
  - {id: fig-3.1, kind: figure, place: Figure 3.1, printed: The flows of the SVIR model, verdict: reproduced, note: Made from the model's definition., depends: []}
  - &emigration
    id: fig-3.2
    kind: figure
    place: Figure 3.2
    printed: A fold and a Hopf point under emigration
    verdict: assumed
    assumed: $\Lambda = 9$, a round value that gives both points
    depends: [fig32_Lambda, fig32_A, fig32_p, fig32_alpha, fig32_beta, fig32_sigma, fig32_mu, fig32_gamma, fig32_theta]
  - <<: *emigration
    id: fig-3.3
    place: Figure 3.3
    assumed: $\Lambda = 8.976945$, which we fitted to put the Hopf point at the printed $\phi$
    depends: &fig33 [fig33_Lambda, fig33_A, fig33_p, fig33_alpha, fig33_beta, fig33_sigma, fig33_mu, fig33_gamma, fig33_theta]
  - <<: *emigration
    id: fig-3.4
    place: Figure 3.4
    assumed: $\Lambda = 5$, a round value that gives both points
    depends: [fig34_Lambda, fig34_A, fig34_p, fig34_alpha, fig34_beta, fig34_sigma, fig34_mu, fig34_gamma, fig34_theta]

  - id: hopf-phi
    kind: number
    place: Section 3.4, for Figure 3.3
    what: $\phi$ at the Hopf point
    printed: "0.4727"
    verdict: assumed
    assumed: a $\Lambda$ that we fitted to this very $\phi$, so the agreement is no test
    depends: *fig33
  - id: hopf-period
    kind: number
    place: Section 3.4, for Figure 3.3
    what: Period at the Hopf point
    printed: "4.557"
    verdict: differs
    note: The caption omits $\Lambda$, and no value of it gives both the printed $\phi$ and the printed period.
    depends: *fig33
    matters: true

  # The counterexamples have fixed parameters, which the chapter states beside them.
  - &formula
    id: sir-total
    kind: formula
    place: After (1.5.1)
    printed: $S + I + R = K$
    verdict: differs
    note: Only if $\alpha = 0$. The example is the endemic state.
    depends: []
  - <<: *formula
    id: sis-level
    place: Section 1.6, endemic $I$
    printed: The denominator is $\beta(\alpha + \mu + \gamma)$
    note: It is $\beta(\alpha + \mu)$. The printed level is that of the SIR model.
  - <<: *formula
    id: sis-jacobian
    place: Section 1.6, Jacobians
    printed: $J_{12} = -\beta S$, and at the endemic state $J_{11} = -\mu\beta K/k$ and $J_{21} = \mu(\beta K - k)/k$
    note: $J_{12} = \gamma - \beta S$, $J_{11} = -\mu - \beta I$ and $J_{21} = \beta I$, with the corrected $I$. The state is still stable.

  - <<: *formula
    id: slope
    place: (2.2.6)
    printed: The right side is $\sigma^2 I(K - I)$ plus $M[(\mu + \gamma)I + pA]/\beta^2$
    note: It has $\sigma I^2$ and $-pA$, and is still positive. The example is the highest state.
  - <<: *formula
    id: fold-levels
    place: (2.2.8)
    printed: The two roots of $f'$ are bifurcation points
    note: A fold needs $f = f' = 0$. The example gives $f$ at the two roots.
  - <<: *formula
    id: sufficient
    place: Section 2.2.2
    printed: $B < 0$, $C > 0$ and $B^2 > 3EC$ suffice for a backward bifurcation
    note: They are only necessary for three equilibria. In the base set they hold with $\Lambda = 1$, $A = 4$, $p = 0.9$, $\phi = 13$, but no fold appears as $\beta$ or $\phi$ varies.
    matters: true
  - <<: *formula
    id: upper-bound
    place: (2.2.15), first line
    printed: The upper bound on $p$ has the factor $1 + \sigma\phi$
    note: The factor is $Q$. The printed bound would exclude our example, which has three equilibria.
  - <<: *formula
    id: lower-bound
    place: (2.2.15), third line
    printed: The lower bound on $p$ has the term $3\mu\sigma(\mu + \gamma)Q$
    note: The term has $M$ in place of $Q$.
  - <<: *formula
    id: global-stability
    place: Sections 2.3 and 3.5.1
    printed: The Routh–Hurwitz conditions give global stability
    note: They give local stability. At most one state is globally stable, but two pass at $\alpha = 0.01$, $\phi = 15$.
    matters: true
  - <<: *formula
    id: cubic-case
    place: Table 2.2, $\alpha = 0$
    printed: The imaginary parts are $\pm 3\beta^{2/3}/4$
    note: They are $\pm\sqrt{3}\,\beta^{1/3}/2$. The example is $\lambda^3 + 8$.
  - <<: *formula
    id: a2
    place: Section 2.3.1, $a_2$
    printed: The last term is $-\beta(1 - \sigma)(\phi + \sigma\beta V)$
    note: It has a factor $I$, as in section 2.3. The example has $p = 0$, $\alpha = 0.1$, $\phi = 8$.
  - <<: *formula
    id: sotomayor
    place: Section 2.3.1 and Appendix B
    printed: Sotomayor's conditions (2.3.5) hold at $\phi_0$, among them $w^T Df_\phi\, v \ne 0$
    note: They hold once the moving disease-free state is the origin; the bifurcation is transcritical. The example has $p = 0$.
  - <<: *formula
    id: slope-closed
    place: Section 2.4.1, $dI/d\beta$
    printed: The last term is $(\mu + \theta + \alpha)M/\beta^2$
    note: It is $(\mu + \gamma)M/\beta^2$. The example is the whole right side at the highest state, with $A = 0$, $\beta = 1.7$.
  - <<: *formula
    id: vanishing-level
    place: Section 2.4.2
    printed: $I_1$ tends to zero with $p$
    note: Only if $\sigma R_0 \le 1$, as the limit above that sentence says. The example is Figure 2.6 at $\beta = 5$.
  - <<: *formula
    id: useless-v
    place: (2.4.6)
    printed: $V'$ ends in $-MI$
    note: It ends in $-MV$. The example is $V'$ at $I = 10$, $V = 20$, with $\sigma = 1$.
  - <<: *formula
    id: useless-sign
    place: Section 2.4.3, case 2
    printed: $I_1 < 0$ if $\beta K < \mu + \gamma$
    note: $I_1 > 0$ whenever $pA > 0$. The example has $\sigma = 1$, $\beta = 0.1$.
  - <<: *formula
    id: perfect-level
    place: Section 2.4.4
    printed: The quadratic and its roots have the factor $\mu + \theta + 2\phi$
    note: The factor is $\mu + \theta$. The example has $\sigma = 0$, $\phi = 1$.
    matters: true
  - <<: *formula
    id: perfect-sign
    place: Section 2.4.4, $p = 0$
    printed: $I_2 > 0$ just when $\delta < 0$, where $\delta$ is $\beta K(\mu + \theta) - kM$
    note: $I_2 = \delta/(\beta(\mu + \theta))$, which is positive when $\delta > 0$. The example has $\sigma = 0$, $\phi = 1$, $p = 0$.
  - <<: *formula
    id: perfect-small-p
    place: Section 2.4.4, small $p$
    printed: $I \approx AMp/\delta$ above the threshold, with $\delta = \beta K(\mu + \theta) - kM$
    note: That is the rise above the level at $p = 0$, which must be added. The example has $\sigma = 0$, $\phi = 1$.

  - <<: *formula
    id: svir-c
    place: (3.1.3) and section 3.3
    printed: $C$ has the term $-pA\sigma\mu$
    note: The term is $-pA\sigma\mu\beta$.
  - <<: *formula
    id: svir-d
    place: (3.1.3) and section 3.3
    printed: $D = -pA\mu Q$
    note: $D = -pA\mu M$. The sign is the same, so the conclusion of section 3.3 stands.
  - <<: *formula
    id: svir-v
    place: Sections 3.1 and 3.1.1, $V^*$
    printed: The first two denominators are $\sigma\beta I M$
    note: They are $\sigma\beta I + M$, as in the final form.
  - <<: *formula
    id: svir-jacobian
    place: Section 3.1.1, Jacobians
    printed: The rows start $V$, $I$ and the columns $I$, $V$; one entry is $\delta$
    note: Swap the rows and read $\gamma$; the listed eigenvalues are right. The example is the largest real part without infection, at $p = 0$.
  - <<: *formula
    id: svir-d-no-deaths
    place: (3.5.2)
    printed: $D = -pA\mu^2 M$
    note: $D = -pA\mu M$. The example has $\alpha = 0$.
  - <<: *formula
    id: svir-substitution
    place: Section 3.5.1
    printed: $\beta(K - I - R) + \sigma\beta V - \mu - \gamma$ equals $pA/I + \beta I$
    note: It equals $\beta V - pA/I$; the matrix that follows is right. The example has $\alpha = 0$.
  - <<: *formula
    id: third-derivative
    place: (C.0.12), first line
    printed: The left side is $\operatorname{Re} h_{w\bar w\bar w}$
    note: It is $\operatorname{Re} h_{ww\bar w}$, as (C.0.11) needs. The example is $f = 0$, $g = y^3$.
