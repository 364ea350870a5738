# Problem D, from Fan, Dong and Wu (2017): three families in one non-linear limit state. Exact pf: 0.0436065.
title: Four variables of three families

variables:
  X1: {dist: normal, mean: 60, std: 6}
  X2: {dist: lognormal, mean: 2000, std: 74}
  X3: {dist: lognormal, mean: 24, std: 1.2}
  X4: {dist: gumbel, mean: 50, std: 10}

limit_state: X2 - 8100 * (X1 + X4) / X3^2

steps:
  - method: form
  - {method: monte_carlo, target_cov: 0.01}
