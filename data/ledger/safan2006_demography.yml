title: "Safan (2006): demography"
parameters:
  {b: 0.025, mu: 0.0125, alpha: 365, gamma: 365, kappa: 3650, s: 1, c: 0.3,
   smallpox_kappa: 500, smallpox_gamma: 52,
   smallpox_mu0: 0.0012, smallpox_alpha0: 0.0552, smallpox_mu1: 1.0963, smallpox_delta: 0.4146,
   smallpox_delta0: 0.3223, smallpox_mu2: 0.0049, smallpox_sigma: 0.3373, smallpox_A1: 32.5314,
   smallpox_d0: 0.5083, smallpox_alpha2: 0.3097, smallpox_d1: 0.6262, smallpox_alpha3: 0.0244,
   smallpox_lambda0: 0.0324, smallpox_A: 9,
   smallpox_beta0: 4, smallpox_birth_mu: 3.26, smallpox_birth_sigma: 0.13,
   conjecture_flat_force: false, conjecture_coarse_rule: false, conjecture_fewer_deaths: false,
   conjecture_printed_equation: false}
ranges:
  c: "[0, 1]"
  smallpox_mu1: "[0, inf)"
  smallpox_delta: "[0.1, inf)"
  smallpox_delta0: "(-inf, inf)"
  smallpox_mu2: "[0, inf)"
  smallpox_d0: "(0, 1]"
  smallpox_d1: "[0, 1]"
items:
  - id: fig-1.1
    kind: figure
    place: Figure 1.1
    printed: The map between $(c, \gamma)$ and $(\delta, \alpha)$
    verdict: assumed
    assumed: $\delta_0 = 1$ and $c_0 = 0.4$, since the sketch has no values
    depends: []
  - id: fig-1.2
    kind: figure
    place: Figure 1.2
    printed: The growth rate falls and then recovers as differential mortality rises
    verdict: reproduced
    depends: [b, mu, alpha, kappa]
  - id: fig-1.3
    kind: figure
    place: Figure 1.3
    printed: The growth rate falls as case fatality rises; $c^*$ exists if $b\beta > (\beta - \gamma)(\mu + \gamma)$
    verdict: differs
    note: The curves behave as described, but two of the caption's inequalities are reversed.
    assumed: the susceptibilities of Figure 1.2 on the left, and $b$ times 1, 40, 400 and 4000 on the right
    depends: [b, mu, gamma, kappa]
  - id: fig-1.4
    kind: figure
    place: Figure 1.4
    printed: The critical case fatality falls with $R_0$ and rises with the demographic reproduction number
    verdict: assumed
    assumed: demographic reproduction numbers of 0.75, 1 and 2 times $b/\mu$
    depends: [b, mu]
  - id: fig-2.1
    kind: figure
    place: Figure 2.1
    printed: The four age profiles
    verdict: reproduced
    depends:
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_d0, smallpox_alpha2, smallpox_d1, smallpox_alpha3,
       smallpox_lambda0, smallpox_A, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       conjecture_flat_force, conjecture_fewer_deaths]
  - id: fig-2.2
    kind: figure
    place: Figure 2.2
    printed: The susceptibility $\lambda(a)/0.3199$
    verdict: differs
    note: The shape follows, but the printed scale does not.
    depends: &example
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_d0, smallpox_alpha2, smallpox_d1, smallpox_alpha3,
       smallpox_lambda0, smallpox_A, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       conjecture_flat_force, conjecture_fewer_deaths, smallpox_gamma, smallpox_kappa]
  - id: fig-2.3
    kind: figure
    place: Figure 2.3
    printed: The stable age distribution of the three classes
    verdict: assumed
    assumed: the scale $X(0) = 1$
    # Given the force of infection, kappa only rescales the susceptibility.
    depends: &cohort
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_d0, smallpox_alpha2, smallpox_d1, smallpox_alpha3,
       smallpox_lambda0, smallpox_A, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       conjecture_flat_force, conjecture_fewer_deaths, smallpox_gamma]
  - id: fig-2.4
    kind: figure
    place: Figure 2.4
    printed: Life expectancy at every age, with and without smallpox
    verdict: reproduced
    depends: *cohort
  - id: fig-2.5
    kind: figure
    place: Figure 2.5
    printed: The critical case fatality $2.1222\,c_0(a)$ exceeds 1 at some ages
    verdict: differs
    note: The factor $q$ is smaller than printed, but the curve still exceeds 1.
    depends: *cohort
  - id: fig-2.6
    kind: figure
    place: Figure 2.6
    printed: The immune share at every age falls as case fatality rises
    verdict: assumed
    assumed: that the force of infection stays fixed as the fatality changes
    depends: *cohort

  - &differs
    id: rho-1
    kind: number
    place: Section 2.14
    what: Growth rate $\rho_1$
    printed: "0.0177"
    verdict: differs
    depends: *cohort
  - <<: *differs
    id: lambda-bar
    what: Level of the force $\bar\lambda$
    printed: "0.3199"
    depends: &coarse
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_d0, smallpox_alpha2, smallpox_d1, smallpox_alpha3,
       smallpox_lambda0, smallpox_A, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       conjecture_flat_force, conjecture_fewer_deaths, smallpox_gamma, smallpox_kappa,
       conjecture_coarse_rule]
  - <<: *differs
    id: rho-0
    what: Growth rate $\rho_0$
    printed: "0.0220"
    verdict: close
    close: 0.0001
    note: &rounding The gaps in $\rho_0$ and $L_0$ are within the rounding of the inputs, since $\mu_0 = 0.0012$ has only two digits.
    depends: &demography
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma]
  - <<: *differs
    id: r0
    what: $R_0$
    printed: "8.63"
    note: The printed $R_0$ is about twice what the printed profiles give. It is near the value for a force of infection that stays level after age 9.
    matters: true
  - {<<: *differs, id: r-d, what: $R_D$, printed: "1.77", verdict: reproduced, depends: *demography}
  - {<<: *differs, id: x-bar, what: Susceptible share $\bar x$, printed: "0.2295"}
  - {<<: *differs, id: y-bar, what: Infected share $\bar y$, printed: "0.0006", verdict: reproduced}
  - <<: *differs
    id: l-0
    what: Life expectancy $L_0$
    printed: "28.483"
    verdict: close
    close: 0.3
    note: *rounding
    depends:
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1]
  - {<<: *differs, id: l, what: Life expectancy $L$, printed: "25.89"}
  - {<<: *differs, id: s-0, what: Mean susceptibility $\bar s_0$, printed: "0.904", depends: *example}
  - {<<: *differs, id: s-lambda, what: Mean susceptibility $\bar s_\lambda$, printed: "0.402", depends: *example}
  - <<: *differs
    id: d-0
    what: Mean duration $\bar D_0$
    printed: "0.0192"
    verdict: reproduced
    depends: &duration
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       smallpox_gamma]
  - <<: *differs
    id: d-lambda
    what: Mean duration $\bar D_\lambda$
    printed: "0.0218"
    note: In a growing population $\bar D_\lambda$ cannot exceed $1/\gamma$, but the printed value does.
    depends: *coarse
  - {<<: *differs, id: l-u, what: Years susceptible $L_u$, printed: "3.881"}
  - {<<: *differs, id: l-v, what: Years infected $L_v$, printed: "0.0114", depends: *coarse}
  - <<: *differs
    id: c-1
    what: Critical fatality $c_1^*$
    printed: "0.5040"
    depends:
      [smallpox_mu0, smallpox_alpha0, smallpox_mu1, smallpox_delta, smallpox_delta0, smallpox_mu2,
       smallpox_sigma, smallpox_A1, smallpox_d0, smallpox_alpha2, smallpox_d1, smallpox_alpha3,
       smallpox_lambda0, smallpox_A, smallpox_beta0, smallpox_birth_mu, smallpox_birth_sigma,
       conjecture_flat_force, conjecture_fewer_deaths, smallpox_gamma, conjecture_printed_equation]
  - {<<: *differs, id: q, what: Critical factor $q$, printed: "2.1222"}
  - {<<: *differs, id: a-lambda, what: Mean age $\bar A_\lambda$, printed: "6.003"}
  - {<<: *differs, id: a-mu, what: Mean age $\bar A_\mu$, printed: "4.4703"}
  - {<<: *differs, id: c-bar, place: Section 2.16, what: Mean fatality $\bar c$, printed: "0.105"}
  - <<: *differs
    id: r0-x-bar
    place: Section 2.16
    what: $R_0\bar x$
    printed: "1.98"
    note: With the printed profiles the rule $R_0\bar x = 1$ is out by a few per cent, not by a factor of two.
    matters: true
  - <<: *differs
    id: d-0-days
    what: $\bar D_0$ in days
    printed: "7.008"
    verdict: close
    close: 0.018
    note: The printed days are 365 times the rounded years.
    depends: *duration
  - {<<: *differs, id: d-lambda-days, what: $\bar D_\lambda$ in days, printed: "7.957", depends: *coarse}
  - {<<: *differs, id: l-v-days, what: $L_v$ in days, printed: "4.161", depends: *coarse}

  # The counterexamples use fixed values, so they depend on no parameter.
  - &formula
    id: jacobian
    kind: formula
    place: Before (1.33)
    printed: The Jacobian's last entry ends in $-2\gamma v$
    verdict: differs
    note: It ends in $+2\gamma v$, as $J_1$ has it. At $(u_1, v_1)$ with $c = 1$.
    depends: []
  - <<: *formula
    id: scenario-2-sign
    place: Section 1.8.1, scenario 2
    printed: $\beta b/(\beta - \gamma) - \gamma$ is negative
    note: It is positive. At $b = 1.4$.
  - <<: *formula
    id: scenario-2-exponent
    place: Section 1.8.1, scenario 2
    printed: The solution $(x_1, y_1, 0)$ has exponent $-\mu$
    note: Its exponent is $\nu_1$. At $b = 1.4$, $c = 1$.
  - <<: *formula
    id: uninfected
    place: Proposition 1.6
    printed: The solution with rate $\rho_1$ is uninfected
    note: It is infected. The values are its prevalence.
  - <<: *formula
    id: second-solution
    place: Proposition 1.6, section 1.8.2
    printed: For $c = 1$ a second infected solution is feasible when $\rho_1 > -\mu$
    note: It is feasible when $\rho_1 = -\mu$. The values count infected solutions at $b = 1.4$.
  - <<: *formula
    id: proposition-1.7
    place: Proposition 1.7 (i)
    printed: $\rho_1(1) < -\mu$
    note: $\rho_1(1) = -\mu$, as the same line says; it is $\rho_-$ that is lower. At $b = 1$.
  - <<: *formula
    id: caption-exists
    place: Caption of Figure 1.3
    printed: $c^*$ exists just when $b\beta > (\beta - \gamma)(\mu + \gamma)$
    note: The inequality is reversed. Does $c^*$ exist at the caption's values, with $s = 1$?
  - <<: *formula
    id: caption-impossible
    place: Caption of Figure 1.3
    printed: Growth cannot stop if $I_p R_D/L_0 \le 1 - 1/R_0^\infty$, that is, if $b/(\mu + \gamma) \le 1 - \gamma/\beta$
    note: The inequality is reversed. Can growth stop at the caption's values, with $s = 1$?
  - <<: *formula
    id: caption-feasible
    place: Caption of Figure 1.3
    printed: For $c = 1$ and large $R_0$, only the solution with rate $\rho_-$ is feasible
    note: Both are, and $\rho_+$ attracts if anyone is immune. The values are the final growth rate at $b = 1$.
  - <<: *formula
    id: plain-r0
    place: (1.39), (1.41), (1.45), (1.59)
    printed: $R_0$, which section 1.12 defines as $\beta/(b + \gamma)$
    note: Here it must be $\beta/\gamma$. The values are (1.59).
  - <<: *formula
    id: remainder
    place: (1.42)
    printed: The remainder is $o(\mu/\gamma)$
    note: It is of order $1/\gamma$. The values are the remainder times $\gamma/\mu$ at $\gamma = 10^6$, $\beta = 3\gamma$.
  - <<: *formula
    id: small-fatality
    place: (1.45)
    printed: $\rho_1 \approx \rho_0 - (b/R_0)(R_0^{\text{homog}} - 1)$
    note: The last term needs a factor $c$. At $c = 0.01$.
  - <<: *formula
    id: newborns
    place: Section 1.10
    printed: $U(0) = 1$, where $X = U(a)N(t)$
    note: In that scaling $U(0) = b$. The values are the integral of $U + V + W$.
  - <<: *formula
    id: r0-exponent
    place: (2.16)
    printed: The inner exponent has $(\rho_0 + \gamma)(a - \tau)$
    note: It has $\tau - a$, as in (2.22). The values are the integrand at $a = 20$, $\tau = 21$.
  - <<: *formula
    id: dies-out
    place: Section 2.6
    printed: If $R_0 \le 1$, the infection dies out
    note: That holds for small outbreaks, but some age profiles allow endemic solutions with $R_0 < 1$. The values count them in our example.
  - <<: *formula
    id: lost-brackets
    place: After (2.43); section 2.12
    printed: $\exp(-M + \Lambda)$ and the like
    note: The minus sign covers the whole sum; brackets are probably lost in our copy. The values are $p_{\text{susc}}$ under the observed force.
  - <<: *formula
    id: critical-equation
    place: (2.45)
    printed: The left side is $L_0\,p_{\text{rec}}$
    note: It is $(L_0 - \kappa L_{v_0}/\bar\lambda_1)\,p_{\text{rec}}$. At the solution of (2.42).
  - <<: *formula
    id: stationary-share
    place: After (2.51)
    printed: In a stationary population the susceptible share is $L_v/L$
    note: That is the infected share. At $c = c_1^*$.
  - <<: *formula
    id: undefined-ratio
    place: (2.63)
    printed: $\tilde r_1$ appears, but is not defined
    note: It is the mean of $e^{-\tilde\rho a}$ over the years spent susceptible.
  - <<: *formula
    id: immune-survivors
    place: (2.67)
    printed: $W_a = 1 - U_a - V_a$
    note: $W_a = l_a - U_a - V_a$, as the next line has it. At $a = 0$, $\tau = 10$.
  - <<: *formula
    id: source-term
    place: (2.73)
    printed: New infections are $\lambda$
    note: They are $\lambda X$, as in (2.1). Per newborn, at age 9.
  - <<: *formula
    id: complex-roots
    place: After (2.97)
    printed: $\operatorname{Re}\sigma < \rho_0$ makes the left integral exceed the right
    note: Only for real $\sigma$; the threshold stands, as the real root leads. Constant rates, $\sigma = \rho_0 - 0.1 + 10i$.
  - <<: *formula
    id: immune-share
    place: Section 2.16, last paragraph
    printed: A higher case fatality raises the immune share
    note: It lowers it, as the caption of Figure 2.6 says. At age 5, for 1.7 times the fatality.
