# Failure is not always a sharp line: a member with a small positive margin is already somewhat unfit, and one
# just past its nominal strength may still stand. `membership` says how failed each value of g counts as, and pf
# is its mean. Each result gives the ordinary pf beside it, under `details.crisp`.
title: A resistance and a load, with fuzzy failure

variables:
  R: {dist: lognormal, mean: 100, std: 12, unit: kN}
  S: {dist: gumbel, mean: 50, std: 7.5, unit: kN}
parameters:
  width: 1     # scales the band; 0 is ordinary failure

limit_state: R - S
# Wholly failed at g = -5 kN, wholly safe at 10 kN, and a straight line between. Try `ridge` and `normal` too.
membership: {shape: linear, failed: -5 * width, safe: 10 * width}

steps:
  - method: form
  - {method: importance_sampling, target_cov: 0.01}

# As the band shrinks, the fuzzy pf comes down to the ordinary one.
sweep:
  width: [0, 0.25, 0.5, 1, 2]
