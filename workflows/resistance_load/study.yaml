# Problem A: the simplest reliability problem, a resistance against a load. Exact pf: 5.98509e-4.
title: Resistance against load

variables:
  R: {dist: lognormal, mean: 100, std: 12, unit: kN}
  S: {dist: gumbel, mean: 50, std: 7.5, unit: kN}   # Gumbel suits the largest load in a period

limit_state: R - S        # zero or less is failure

steps:
  - method: form
  - {method: monte_carlo, target_cov: 0.02}
