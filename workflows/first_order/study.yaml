# The methods of hand calculation on one member, beside the exact answer, 5.98509e-4.
# The report and results.json give each iteration under `history`, to check against your own working.
title: First-order methods by hand

variables:
  R: {dist: lognormal, mean: 100, std: 12, unit: kN}   # resistance
  S: {dist: gumbel, mean: 50, std: 7.5, unit: kN}      # largest load effect

limit_state: R - S

steps:
  - method: integration   # exact to the digits shown
  - method: form          # β = 3.2466
  - method: jc            # the same β, by equivalent normals at each trial point
  - method: practical     # β = 3.1752, by equivalent normals at fixed fractiles: doubtful, as pf is 25 % high
  - method: mean_value    # β = 50 / √(12² + 7.5²) = 3.5333, blind to the Gumbel tail: doubtful
