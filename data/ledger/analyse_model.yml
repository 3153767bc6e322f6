title: Your own model
parameters: {model: data/models/leaky_vaccine.yml, vary: "", low: 0, high: 0, cycles: false}
ranges: {low: "(-inf, inf)", high: "(-inf, inf)"}
