title: A primer on the methods
parameters: {beta: 1.2, mu: 0.25, gamma: 0.25, tau: 0.9, kappa: 0.04, slow_mu: 0.05}
ranges: {gamma: "[0, inf)", tau: "[0, inf)"}
