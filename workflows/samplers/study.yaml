# Seven samplers on one problem, each asked for the same precision. Compare their `calls`.
#
# A tie fails if it yields or if its anchor pulls out. The numbers are made up so that the answer is known:
# the two modes have β = 3.0 and 3.2 and are independent, so pf = 1 − Φ(3.0)·Φ(3.2) = 2.03611e-3.
title: Seven samplers on a tie with two failure modes

variables:
  fy: {dist: normal, mean: 400, std: 32, unit: MPa}
  stress: {dist: normal, mean: 280, std: 24, unit: MPa}
  grip: {dist: lognormal, mu_log: 13.6, sigma_log: 0.3, unit: N}
  pull: {dist: lognormal, mu_log: 12.0, sigma_log: 0.4, unit: N}

# The two margins have different units and sizes. That does not matter to any sampler.
limit_state:
  yielding: fy - stress
  pull_out: grip - pull
system: series

steps:
  # Assumes nothing, and pays for it: about 200,000 calls.
  - {method: monte_carlo, target_cov: 0.05}
  # These four first find the design points, and then look all round for failure that those miss.
  - {method: importance_sampling, target_cov: 0.05}
  - {method: asymptotic_importance_sampling, target_cov: 0.05}
  - {method: line_sampling, target_cov: 0.05}
  - {method: directional_sampling, target_cov: 0.05}
  # These two need no design point: they work down to failure through likelier events.
  - {method: cross_entropy, target_cov: 0.05}
  - {method: subset_simulation, target_cov: 0.05}
