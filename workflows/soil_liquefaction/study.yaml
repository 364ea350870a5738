# Will a saturated sand liquefy in an earthquake? The criterion is a line fitted to case histories, so its two
# coefficients are themselves uncertain. This study draws β against the mean stress ratio, with the band of
# ± one standard deviation that this lack of knowledge causes.
#
# The model and its coefficients are from Lü, Song and Wang (2011), J. Harbin Institute of Technology 43(10), 1–5.
title: Soil liquefaction with an uncertain criterion

# Scatter in nature, which more data would not reduce.
variables:
  N: {dist: lognormal, mean: 20, cov: 0.2}     # penetration resistance, in blows
  S: {dist: gumbel, mean: 0.2, cov: 0.3}       # cyclic stress ratio
  gamma: {dist: normal, mean: 0, std: 5.72}    # all that the criterion leaves out

# Lack of knowledge, which more data would reduce.
parameters:
  theta1: {dist: normal, mean: 18.5, std: 2.68}
  theta2: {dist: normal, mean: 48.4, std: 5.01}
correlation:
  - [theta1, theta2, 0.97]

limit_state: N - theta1 * ln(S) - theta2 + gamma

steps:
  # FORM at the mean coefficients, and the slope of β there. `details.beta_band` is the band in the report.
  - {name: band, method: predictive, approach: approximate, using: form}
  # The coefficients sampled along with the variables: no linearisation, and an error bar.
  - {name: sampled, method: predictive, approach: joint, using: {method: monte_carlo, target_cov: 0.01}}

sweep:
  S.mean: {from: 0.1, to: 0.4, count: 7}
