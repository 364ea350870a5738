# Problem B: a round rod under a fixed pull. Exact pf: 2.18382e-3.
title: Rod in tension

variables:
  fy: {dist: normal, mean: 290, std: 25, unit: MPa}
  d:  {dist: normal, mean: 30, std: 3, unit: mm}

parameters:
  P: 1e5                  # N

define:
  area: pi * d^2 / 4

limit_state: area * fy - P

steps:
  - method: form
  - {method: monte_carlo, target_cov: 0.02}
