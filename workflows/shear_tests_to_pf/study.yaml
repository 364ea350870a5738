# From laboratory tests to a failure probability. A simple formula for the shear strength of a concrete beam is
# biased and ignores the size effect. Tests correct it, and pf then allows for what 40 tests leave unknown.
#
# The tests in synthetic_tests.csv are SYNTHETIC. They were drawn from `strength` below with bias = 0.25,
# size_effect = -0.3 and sigma = 0.15, so you can see how closely the update recovers those.
title: Shear strength, from synthetic tests to a predictive pf

variables:
  fc: {dist: lognormal, mean: 38, cov: 0.15, unit: MPa}
  V: {dist: gumbel, mean: 110, cov: 0.15, unit: kN}   # the shear force
  scatter: {dist: normal, mean: 0, std: 1}            # this beam's own deviation from the formula

parameters:
  b: 300            # width in mm; in the update, the table's columns replace b, d and fc
  d: 700            # effective depth in mm
  bias: 0           # these three have flat priors, so their values only start the search
  size_effect: 0
  sigma: 0.1

define:
  formula: 0.17 * sqrt(fc) * b * d / 1000
  strength: formula * exp(bias + size_effect * ln(d / 500) + sigma * scatter)
limit_state: strength - V

steps:
  # ln(V_test) = ln(formula) + bias + size_effect * ln(d / 500) + a normal error of size sigma.
  - name: update
    method: bayes_update
    observations: synthetic_tests.csv
    observed: ln(V_test)
    prediction: ln(formula)
    correction: {bias: 1, size_effect: ln(d / 500)}
    sigma: sigma
    flat: [bias, size_effect, sigma]
  # From here on, the three parameters have their posterior. This step holds them at its mean.
  - {name: at_mean, method: importance_sampling, target_cov: 0.01}
  # The number to report: pf averaged over the posterior.
  - {name: predictive, method: predictive, using: {method: importance_sampling, target_cov: 0.01}}
  # How much β could still change with more tests.
  - {name: spread, method: predictive, approach: separated}
