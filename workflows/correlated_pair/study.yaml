# Problem E, from Lü, Song and Wang (2011): two correlated variables, neither normal. Exact pf: 4.11248e-3.
title: A correlated pair

variables:
  X1: {dist: lognormal, mean: 10, std: 2}
  X2: {dist: gumbel, mean: 20, std: 5}

correlation:
  - [X1, X2, 0.5]         # Pearson's coefficient of the variables themselves

limit_state: X1^2 - 2 * X2

steps:
  - method: form
  - {method: monte_carlo, target_cov: 0.02}
