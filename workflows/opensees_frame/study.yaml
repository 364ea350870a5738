# A nonlinear analysis that stops converging when the frame collapses. It needs OpenSeesPy, which comes with
# relflow's `opensees` extra.
title: Collapse of a steel portal frame, by OpenSees

variables:
  Mc: {dist: normal, mean: 150, cov: 0.1, unit: kN·m}   # plastic moment of the columns
  Mb: {dist: normal, mean: 200, cov: 0.1, unit: kN·m}   # and of the beam
  H: {dist: normal, mean: 90, cov: 0.25, unit: kN}      # wind, at the eaves
  V: {dist: normal, mean: 110, cov: 0.15, unit: kN}     # gravity, at midspan

model:
  type: python
  function: frame.py:sway
  on_failure: fail        # the function raises an error if it finds no equilibrium, and that means collapse
  timeout: 60

limit_state: 0.5 - drift  # m. A frame that stands sways far less, so collapse is what governs.

steps:
  # g jumps at collapse, so its slope says nothing about where that is. Sampling needs no slope.
  - {method: monte_carlo, samples: 2000}
