# Two loads that depend on each other, with P(X1 > a, X2 > b) = exp(-a - b - a*b).
# No correlation coefficient describes that, so the second load is written as conditional on the first.
title: Two dependent loads, in both orders of conditioning

variables:
  X1: {dist: exponential, mean: 1}
  # A formula for the CDF, in x. It names X1, which makes X2 conditional and selects the Rosenblatt transform.
  X2: {dist: custom, cdf: "1 - (1 + x) * exp(-x * (1 + X1))", lower: 0}

limit_state: 18 - 3*X1 - 2*X2

steps:
  # FORM's answer depends on the order: beta is 2.7835 one way and 2.649 the other. Each has two design points.
  - {name: first_load_first, method: form}
  - {name: second_load_first, method: form, transform: {type: rosenblatt, order: [X2, X1]}}
  # The true pf, 2.94486e-3, does not depend on it.
  - {method: monte_carlo, samples: 200000}
