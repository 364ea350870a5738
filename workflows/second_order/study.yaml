# Curvature corrects FORM. The exact pf is 4.11248e-3, and FORM's is 12 % below it.
# Every later step starts from the design point that the first one finds.
title: Second-order methods on a correlated pair

variables:
  X1: {dist: lognormal, mean: 10, std: 2}
  X2: {dist: gumbel, mean: 20, std: 5}

correlation:
  - [X1, X2, 0.5]         # Pearson, of the variables themselves

limit_state: X1^2 - 2 * X2

steps:
  - method: form
  - {name: breitung, method: sorm, formula: breitung}
  - {name: hohenbichler, method: sorm}                   # the default formula
  - {name: tvedt, method: sorm, formula: tvedt}
  - {name: laplace, method: sorm, formula: laplace}      # meant for large β, and doubtful here
  - method: asymptotic    # expands the joint density itself, in physical space
  - method: integration   # the exact value, to compare
