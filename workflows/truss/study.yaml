# The limit state here is implicit: relflow sees only a function that assembles and solves the truss.
title: Sag of a 24 m plane truss
target_beta: 1.5          # a usual target for serviceability

variables:
  E1: {dist: lognormal, mean: 2.1e11, cov: 0.1, unit: Pa}   # chords
  A1: {dist: lognormal, mean: 2.0e-3, cov: 0.1, unit: m²}
  E2: {dist: lognormal, mean: 2.1e11, cov: 0.1, unit: Pa}   # diagonals
  A2: {dist: lognormal, mean: 1.0e-3, cov: 0.1, unit: m²}
  P1: &load {dist: gumbel, mean: 5.0e4, cov: 0.15, unit: N}  # six independent loads, all alike
  P2: *load
  P3: *load
  P4: *load
  P5: *load
  P6: *load

parameters:
  allowed: 0.12           # m, the span over 200

model:
  type: python
  function: truss.py:deflection

limit_state: allowed - sag

steps:
  - method: auto          # learns a surrogate from about a hundred runs, and gives an error bar
  - method: form          # the classical estimate. Here it is half the true pf, and warns of that.
