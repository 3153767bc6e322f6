title: Siddiqui (2008)
parameters:
  {mu: 0.02, gamma: 0.05, nu: 0.05, kappa: 0.4, delta: 0.025, q1: 0.9, P: 2.8,
   seir_gamma: 0.06, carrier_gamma: 0.06,
   nonlinear_P: 7, exogenous_P: 14, seir_P: 15.6, partial_P: 5.2, full_P: 3.92,
   carrier1_P: 1.6, carrier2_P: 1.8, epidemic_r0: 5, cycle_ratio: 10, cycle_P: 22, cycle_r0: 1.2}
ranges:
  kappa: "[0, 1)"
items:
  # The SIR model
  - {id: table-1, kind: table, place: Table 1, printed: The symbols of the SIR model, verdict: reproduced, depends: []}
  - {id: fig-1, kind: figure, place: Figure 1, printed: Epidemics with $R_0 = 5$, verdict: reproduced, depends: [epidemic_r0]}
  - &sketch
    id: fig-2
    kind: figure
    place: Figure 2
    printed: No solution leaves the triangle
    verdict: assumed
    assumed: the rates of Figure 4
    depends: &sir [mu, gamma]
  - {<<: *sketch, id: fig-3, place: Figure 3, printed: A forward bifurcation}
  - &plane
    id: fig-4
    kind: figure
    place: Figure 4
    printed: Infection dies out when $R_0 < 1$ and is endemic when $R_0 > 1$
    verdict: reproduced
    depends: *sir

  # Susceptible recovered class
  - &table
    id: table-2
    kind: table
    place: Table 2
    printed: Rates, $P_\mathrm{crit}$ and $R_\mathrm{saddle}$
    verdict: reproduced
    depends: &recovered [mu, gamma, P]
  - &diagram
    id: fig-5
    kind: figure
    place: Figure 5
    printed: The bifurcation is backward when $P > P_\mathrm{crit}$
    verdict: assumed
    assumed: the values of $P$ that the model's phase planes have
    depends: *recovered
  - {<<: *plane, id: fig-6, place: Figure 6}
  - {<<: *plane, id: fig-7, place: Figure 7}
  - {<<: *plane, id: fig-8, place: Figure 8}
  - &fold
    <<: *plane
    id: fig-9
    place: Figure 9
    printed: No endemic state below $R_\mathrm{saddle}$, and a double one at it
    depends: *recovered
  - &bistable
    <<: *fold
    id: fig-10
    place: Figure 10
    printed: Two endemic states between $R_\mathrm{saddle}$ and 1, and one above 1
  - &number {id: table-2-gamma, kind: number, place: Table 2, what: $\Gamma$, printed: "0.286", verdict: reproduced, depends: *sir}
  - &critical {<<: *number, id: table-2-p-crit, what: '$P_\mathrm{crit}$', printed: "1.4"}
  - &saddle
    <<: *number
    id: table-2-r-saddle
    what: $R_\mathrm{saddle}$
    printed: "0.871699"
    depends: *recovered
    verdict: close
    close: 0.000001
    note: Table 2 and Figure 15 have the sixth decimal rounded up, which is the side on which the endemic states exist.

  # Nonlinear transmission
  - <<: *table
    id: table-3
    place: Table 3
    verdict: differs
    note: The last two digits of $R_\mathrm{saddle}$ differ.
    assumed: &seven $P = 7$, twice the critical value, as in three other models
    depends: &nonlinear [mu, gamma, nonlinear_P]
  - {<<: *diagram, id: fig-11, place: Figure 11, depends: *nonlinear}
  - {<<: *plane, id: fig-12, place: Figure 12}
  - {<<: *plane, id: fig-13, place: Figure 13}
  - {<<: *plane, id: fig-14, place: Figure 14}
  - {<<: *fold, id: fig-15, place: Figure 15, verdict: assumed, assumed: *seven, depends: *nonlinear}
  - {<<: *bistable, id: fig-16, place: Figure 16, verdict: assumed, assumed: *seven, depends: *nonlinear}
  - {<<: *number, id: table-3-gamma, place: Table 3}
  - {<<: *critical, id: table-3-p-crit, place: "Table 3, Figure 14", printed: "3.5"}
  - &fold-value
    <<: *number
    id: table-3-r-saddle
    place: Table 3
    what: $R_\mathrm{saddle}$
    printed: "0.9519197"
    verdict: differs
    note: Table 3 differs from the sixth decimal on.
    depends: *nonlinear
    assumed: *seven
  - {<<: *saddle, id: fig-15-r-saddle, place: Figure 15, printed: "0.951919", depends: *nonlinear}

  # Exogenous infection
  - {<<: *table, id: table-4, place: Table 4, depends: &exogenous [mu, nu, exogenous_P]}
  - {<<: *diagram, id: fig-17, place: Figure 17, depends: *exogenous}
  - {<<: *plane, id: fig-18, place: Figure 18, depends: &sei [mu, nu]}
  - {<<: *plane, id: fig-19, place: Figure 19, depends: *sei}
  - {<<: *plane, id: fig-20, place: Figure 20, depends: *sei}
  - {<<: *fold, id: fig-21, place: Figure 21, depends: *exogenous}
  - {<<: *bistable, id: fig-22, place: Figure 22, depends: *exogenous}
  - {<<: *critical, id: table-4-p-crit, place: "Table 4, Figure 20", printed: "8.75", depends: *sei}
  - &r-saddle {<<: *number, id: table-4-r-saddle, place: "Table 4, Figure 21", what: '$R_\mathrm{saddle}$', printed: "0.9838", depends: *exogenous}

  # The expansion in two dimensions
  - id: table-5
    kind: table
    place: Table 5
    printed: The constants of Chapters 3 and 5
    verdict: differs
    note: In our copy the fractions have slid across the rows. We restore them from the rescaled equations.
    depends: [mu, gamma, nu, kappa, delta, carrier_gamma]
  - &zoom {<<: *diagram, id: fig-23, place: Figure 23, printed: 'The sign of $R_{01}$ gives the direction'}
  - {<<: *zoom, id: fig-24, place: Figure 24, depends: *nonlinear}
  - {<<: *zoom, id: fig-25, place: Figure 25, depends: *exogenous}

  # SEIR
  - <<: *table
    id: table-6
    place: Table 6
    verdict: assumed
    assumed: &fitted $P = 15.6$, which we fitted to the printed $R_\mathrm{saddle}$, so that their agreement is no test
    depends: &seir [mu, seir_gamma, nu, seir_P]
  - {<<: *diagram, id: fig-26, place: Figure 26, depends: *seir}
  - {<<: *plane, id: fig-27, place: Figure 27, depends: &seir-rates [mu, seir_gamma, nu]}
  - {<<: *plane, id: fig-28, place: Figure 28, depends: *seir-rates}
  - {<<: *plane, id: fig-29, place: Figure 29, depends: *seir-rates}
  - {<<: *fold, id: fig-30, place: Figure 30, verdict: assumed, assumed: *fitted, depends: *seir}
  - {<<: *bistable, id: fig-31, place: Figure 31, verdict: assumed, assumed: *fitted, depends: *seir}
  - {<<: *critical, id: table-6-p-crit, place: "Table 6, Figure 29", printed: "8.75", depends: *sei}
  - {<<: *r-saddle, id: table-6-r-saddle, place: "Table 6, Figure 30", printed: "0.977", verdict: assumed, assumed: *fitted, depends: [mu, nu, seir_P]}

  # Partial recovery
  - {<<: *table, id: table-7, place: Table 7, depends: &partial [mu, gamma, nu, kappa, partial_P]}
  - {<<: *diagram, id: fig-32, place: Figure 32, depends: *partial}
  - {<<: *plane, id: fig-33, place: Figure 33, depends: &partial-rates [mu, gamma, nu, kappa]}
  - {<<: *plane, id: fig-34, place: Figure 34, depends: *partial-rates}
  - {<<: *plane, id: fig-35, place: Figure 35, depends: *partial-rates}
  - {<<: *fold, id: fig-36, place: Figure 36, depends: *partial}
  - {<<: *bistable, id: fig-37, place: Figure 37, depends: *partial}
  - {<<: *critical, id: table-7-p-crit, place: "Table 7, Figure 35", printed: "2.6", depends: *partial-rates}
  - &half {<<: *number, id: fig-34-half, place: Figure 34, what: '$P_\mathrm{crit}/2$', printed: "1.3", depends: *partial-rates}
  - {<<: *r-saddle, id: table-7-r-saddle, place: "Table 7, Figure 36", printed: "0.9545", depends: *partial}

  # Full recovery
  - {<<: *table, id: table-8, place: Table 8, depends: &full [mu, gamma, nu, full_P]}
  - {<<: *diagram, id: fig-38, place: Figure 38, depends: *full}
  - <<: *plane
    id: fig-39
    place: Figure 39
    verdict: assumed
    assumed: $R_0 = 2$ in (b), as in Figures 40, 41 and 43
    depends: &full-rates [mu, gamma, nu]
  - {<<: *plane, id: fig-40, place: Figure 40, depends: *full-rates}
  - {<<: *plane, id: fig-41, place: Figure 41, depends: *full-rates}
  - {<<: *fold, id: fig-42, place: Figure 42, depends: *full}
  - {<<: *bistable, id: fig-43, place: Figure 43, depends: *full}
  - {<<: *critical, id: table-8-p-crit, place: "Table 8, Figure 41", printed: "1.96", depends: *full-rates}
  - {<<: *half, id: fig-40-half, place: Figure 40, printed: "0.98", depends: *full-rates}
  - {<<: *r-saddle, id: table-8-r-saddle, place: "Table 8, Figure 42", printed: "0.9308", depends: *full}

  # Carriers, Example 1
  - <<: *table
    id: table-9
    place: Table 9
    verdict: differs
    note: $R_\mathrm{saddle}$ of Example 1 belongs to another $P$, and $P_\mathrm{crit}$ of Example 2 is not the cusp.
    depends: [mu, carrier_gamma, delta, q1, carrier1_P, carrier2_P]
  - {<<: *diagram, id: fig-44, place: Figure 44, depends: &carrier1 [mu, carrier_gamma, delta, q1, carrier1_P]}
  - {<<: *plane, id: fig-45, place: Figure 45, depends: &carrier1-rates [mu, carrier_gamma, delta, q1]}
  - {<<: *plane, id: fig-46, place: Figure 46, depends: *carrier1-rates}
  - &other-p
    <<: *fold
    id: fig-47
    place: Figure 47
    verdict: differs
    note: With the caption's $P = 1.6$, panel (b) lies below the fold. The printed $R_\mathrm{saddle}$ is that of $P = 2P_\mathrm{crit} = 5/3$.
    depends: *carrier1
  - {<<: *bistable, id: fig-48, place: Figure 48, depends: *carrier1}
  - {<<: *plane, id: fig-49, place: Figure 49, depends: *carrier1-rates}
  - {<<: *other-p, id: fig-50, place: Figure 50, printed: 'Time series below, at and above $R_\mathrm{saddle}$'}
  - {<<: *critical, id: table-9-p-crit-1, place: "Table 9, Figure 46", what: '$P_\mathrm{crit}$, Example 1', printed: "0.8333", depends: *carrier1-rates}
  - <<: *r-saddle
    id: table-9-r-saddle-1
    place: Table 9, Figures 47 and 50
    what: $R_\mathrm{saddle}$, Example 1
    printed: "0.8299"
    verdict: differs
    note: The printed $R_\mathrm{saddle}$ of Example 1 is that of $P = 5/3$, not of the captions' 1.6.
    depends: *carrier1
    matters: true
  - &range
    <<: *number
    id: example-1-range
    place: Section 4.4.4
    what: Ends of the range of $x$ with $a_3 < 0$, Example 1
    printed: 0.025 to 0.8
    verdict: differs
    note: The coefficient $a_3$ is negative just where the branch runs backward. The thesis finds these ranges by trying values of $x$.
    depends: *carrier1

  # Carriers, Example 2
  - &no-cusp
    <<: *plane
    id: fig-51
    place: Figure 51
    printed: Several endemic states when $P > P_\mathrm{crit} = 0.9$
    verdict: differs
    note: $P = 0.9$ is not critical. The folds appear at the cusp, $P = 12/(2 + 3\sqrt{6})$.
    depends: &carrier2 [mu, carrier_gamma, delta, carrier2_P]
  - {<<: *plane, id: fig-52, place: Figure 52, depends: &carrier2-rates [mu, carrier_gamma, delta]}
  - {<<: *no-cusp, id: fig-53, place: Figure 53, printed: 'Phase planes at $P = P_\mathrm{crit} = 0.9$', depends: *carrier2-rates}
  - &short
    <<: *no-cusp
    id: fig-54
    place: Figure 54
    printed: A double endemic state at $R_0 = R_\mathrm{saddle} = 1.09$
    note: $R_0 = 1.09$ falls just short of the fold, so panel (b) has one simple endemic state.
  - {<<: *plane, id: fig-55, place: Figure 55, printed: Phase planes between the folds and above them, depends: *carrier2}
  - {<<: *no-cusp, id: fig-56, place: Figure 56, printed: 'Time series at $P = 0$ and at $P = P_\mathrm{crit} = 0.9$', depends: *carrier2-rates}
  - {<<: *short, id: fig-57, place: Figure 57, printed: 'Time series below, at and above $R_\mathrm{saddle} = 1.09$'}
  - <<: *number
    id: table-9-p-crit-2
    place: Table 9, Figures 51, 53 and 56
    what: $P_\mathrm{crit}$, Example 2
    printed: "0.9"
    verdict: differs
    note: Example 2 has one endemic state at every $R_0 > 1$ until $P$ reaches the cusp, $12/(2 + 3\sqrt{6})$.
    depends: *carrier2-rates
    matters: true
  - <<: *r-saddle
    id: table-9-r-saddle-2
    place: Table 9, Figures 54 and 57
    what: $R_\mathrm{saddle}$, Example 2
    printed: "1.09"
    verdict: close
    close: 0.01
    note: The value 1.09 is cut off after two decimals, not rounded.
    depends: *carrier2
  - {<<: *number, id: fig-51-other-fold, place: Figures 51 to 55 and 57, what: '$R_0$ at the other fold, Example 2', printed: "1.19", depends: *carrier2}
  - {<<: *range, id: example-2-range, what: 'Ends of the range of $x$ with $a_3 < 0$, Example 2', printed: about 0.5 to 1.2, depends: *carrier2}

  # The expansion in three dimensions
  - {<<: *zoom, id: fig-58, place: Figure 58, depends: *seir}
  - {<<: *zoom, id: fig-59, place: Figure 59, depends: *partial}
  - {<<: *zoom, id: fig-60, place: Figure 60, depends: *full}
  - {<<: *zoom, id: fig-61, place: Figure 61, depends: *carrier1}

  # Statements about equilibria and their stability
  - &claim
    id: global-stability
    kind: formula
    verdict: differs
    place: Section 2.1.4
    printed: The disease-free state is globally stable for $R_0 < 1$, whatever $P$
    note: Only locally, between $R_\mathrm{saddle}$ and 1. The example is the limit of $i$ from $(s, i) = (0.5, 0.5)$ in Figure 10(a).
    depends: *recovered
  - <<: *claim
    id: lower-root
    place: Section 2.1.3, and likewise 2.2.3, 2.3.3, 4.2.3 and 4.3.3
    printed: For $R_0 > 1$ the root $i_-$ is a stable endemic state
    note: That root is negative. The example is Figure 10(b).
  - <<: *claim
    id: cycle-theorem
    place: Section 2.2
    printed: $P > A$ implies $h''(0) > 81A/4 - 3PA$
    note: $h''(0) = -2P^2$, and at the rates of Table 3 the inequality holds for no $P$.
    depends: *nonlinear
  - <<: *claim
    id: real-eigenvalues
    place: Section 2.2.3
    printed: For $R_0 > 1$ the eigenvalues are real, whatever $P$
    note: They can be complex, as at the spiral of Figure 14(b).
    depends: *sir
  - <<: *claim
    id: failing-condition
    place: Section 4.2.3
    printed: The lower state passes $a_3 > 0$ and fails $a_1a_2 > a_3$
    note: It is the other way round. The example is Figure 37(a).
    depends: *partial
  - <<: *claim
    id: fig-48-stability
    place: Text on Figures 48(a) and 50(c)
    printed: The disease-free state is unstable at $R_0 = 0.95$
    note: It is stable whenever $R_0 < 1$.
    depends: *carrier1
  - <<: *claim
    id: subthreshold-persistence
    place: Sections 4.4.4 and 4.5
    printed: In Example 2 infection also persists for $R_0 < 1$ when $P > P_\mathrm{crit}$
    note: That needs $PF > 2\sqrt{2}$, which $P = 1.8$ does not meet. The example is the least $R_0$ with an endemic state.
    depends: *carrier2
    matters: true
  - <<: *claim
    id: no-bifurcation
    place: Section 4.4.4
    printed: In Example 2, $R_0 = 1$ is not a bifurcation point
    note: It is a transcritical point, as Chapter 6 says. The "two backward bifurcations" are folds.
    depends: *carrier2
  - <<: *claim
    id: fig-53-states
    place: Text on Figure 53(a)
    printed: The states at $R_0 = 0.7$
    note: Only the disease-free state exists.
    depends: *carrier2-rates
  - <<: *claim
    id: fig-54-states
    place: Text on Figures 54(b) and 57(b)
    printed: The states at $R_0 = 1.09$
    note: The disease-free state is unstable whenever $R_0 > 1$, and the fold is not yet reached.
    depends: *carrier2
  - <<: *claim
    id: fig-55-states
    place: Text on Figures 55(a) and 57(c)
    printed: The states between the folds
    note: There are three endemic states, two of them stable.
    depends: *carrier2
    matters: true
  - <<: *claim
    id: direction-rule
    place: End of Section 5.4
    printed: The bifurcation is backward when $R_{01} < 1$
    note: It is backward when $R_{01} < 0$, as the thesis says just before. The example is Example 1 with $R_{01} = 1/2$.
    depends: *carrier1-rates

  # Formulas, each evaluated at the model's own P and R0 = 1.2
  - <<: *claim
    id: recovered-slope
    place: Section 2.1.2
    printed: $dR_0/di = \gamma P/(\mu + \gamma) - 1$ at the threshold
    note: Multiply by $-A$. The zero, $P_\mathrm{crit}$, is the same.
  - <<: *claim
    id: nonlinear-determinant
    place: Section 2.2.3
    printed: The determinant has a term $4R_0 i P^2(\mu + \gamma)$
    note: That term has $i^2$.
    depends: *nonlinear
  - <<: *claim
    id: exogenous-quadratic
    place: Equation (27) and its roots
    printed: The middle term is $\Psi P R_0 i$
    note: It is $\Psi R_0 i$. The example is the larger root.
    depends: *exogenous
  - <<: *claim
    id: exogenous-saddle
    place: Section 2.3.2
    printed: The equation for $R_\mathrm{saddle}$ ends in $(\nu/\mu - P\mu/(\mu + \nu))^2$
    note: $P\nu$ replaces $P\mu$, as in Section 4.1.2. The example is the larger root.
    depends: *exogenous
  - <<: *claim
    id: exogenous-jacobian
    place: Equation (30)
    printed: The upper right entry is $-\mu/(\nu(\mu + \nu))$
    note: It is $-\mu(\mu + \nu)/\nu$. Here $P = 0$.
    depends: *sei
  - <<: *claim
    id: exogenous-determinant
    place: Section 2.3.3
    printed: The determinant has a term $-2P\beta^2 i^2$
    note: Its sign is plus.
    depends: *exogenous
  - <<: *claim
    id: nonlinear-s2
    place: Section 3.2
    printed: $s_2 = -A(R_{01} + s_1 - P)$
    note: $s_2 = -A(R_{01} + s_1 + P) = 0$.
    depends: *nonlinear
  - <<: *claim
    id: seir-roots
    place: Section 4.1.1
    printed: The radicand in the roots of (45)
    note: It is $\rho^2(\mu + \nu)^2(\mu + \gamma)^2$ plus $4P\mu\nu^2(\mu + \nu)(R_0 - 1)$. The example is the larger root.
    depends: *seir
  - <<: *claim
    id: seir-a1
    place: Section 4.1.3
    printed: $a_1$ has the denominator $P\beta i$
    note: It is $P\beta i + \nu$.
    depends: *seir
  - <<: *claim
    id: seir-a3
    place: Section 4.1.3
    printed: $a_3$ has a term $+\hat S(P\beta i + \nu)$
    note: Its sign is minus.
    depends: *seir
  - <<: *claim
    id: partial-fold
    place: Section 4.2.2
    printed: $i$ at the fold has $+\kappa\nu\gamma$ in a denominator
    note: Its sign is minus. Here $R_0 = R_\mathrm{saddle}$.
    depends: *partial
  - <<: *claim
    id: partial-a3-classical
    place: Section 4.2.3
    printed: For $P = 0$, $a_3$ has the factor $\mu^2 + \mu\nu + \mu\gamma - \kappa\nu\gamma$
    note: Add $\nu\gamma$, here and at the end of $a_1a_2 - a_3$.
    depends: *partial-rates
  - &a3
    <<: *claim
    id: partial-a3
    place: Section 4.2.3
    printed: $a_3$ begins with $\beta^2\mu\nu(1 - P)/(\mu + \beta i)$
    note: Multiply that term by $i$.
    depends: *partial
  - {<<: *a3, id: full-a3, place: Section 4.3.3, depends: *full}
  - <<: *claim
    id: carrier-block
    place: Section 4.4.3
    printed: The trace and determinant of a block of (62)
    note: They are $-\mu R_0$ and $\mu(\mu + \gamma)(R_0 - 1)$. Here $P = 0$, and the state is stable, as claimed.
    depends: *carrier2-rates
  - <<: *claim
    id: carrier-a2
    place: Equation (64)
    printed: $a_2$
    note: The whole expression has the opposite sign. The example is Example 1.
    depends: *carrier1
  - <<: *claim
    id: carrier-a3
    place: Equation (64), and Example 1
    printed: $a_3$ has $R_0(\mu + \delta) - q\gamma PR_0$ in a numerator
    note: The sign between them is plus. As printed, $a_3$ does not vanish at a fold.
    depends: *carrier1
  - <<: *claim
    id: carrier1-slope
    place: Example 1
    printed: $a_1$ and $a_2$ put $0.9xe^{-0.9x}$ for $q'$, and $S$ puts $q$
    note: $q' = 0.9e^{-0.9x}$. The example is $a_1$ and $S$.
    depends: *carrier1
  - <<: *claim
    id: carrier2-state
    place: Example 2
    printed: $c$ has the denominator $(x^2 + 2)\mu + \delta$
    note: It is $(x^2 + 2)(\mu + \delta)$.
    depends: *carrier2
  - <<: *claim
    id: carrier2-coefficients
    place: Example 2
    printed: $S$, $a_2$ and $a_3$ have $x + 2$, and $a_3$ has $5 + 4x$
    note: They need $x^2 + 2$ and $6 + 4x + x^2$; for $a_2$ use the mended (64). The example is $S$ and $a_3$.
    depends: *carrier2
  - <<: *claim
    id: seir-e2
    place: Section 5.1
    printed: $e_2 = e_1(s_1 + R_{01} - e_1)$
    note: $e_2 = e_1(s_1 + R_{01} - Pe_1)$.
    depends: *seir
