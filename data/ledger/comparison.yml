title: The models side by side
parameters: {mu: 0.02, gamma: 0.5, phi: 0.1, theta: 0.01, sigma: 0.3, rho: 2, R0: 0.95}
ranges: {sigma: "(0, 1]", theta: "[0, inf)"}
