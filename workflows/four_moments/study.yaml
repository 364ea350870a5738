# The second example of Fan, Dong and Wu (2017). Exact pf: 0.0436065.
# These methods reduce g to its mean, standard deviation, skewness and kurtosis, fit a density to the four,
# and read pf off it. They suit a smooth g that fails fairly often, as this one does.
title: Three densities from four moments

variables:
  X1: {dist: normal, mean: 60, std: 6}
  X2: {dist: lognormal, mean: 2000, std: 74}
  X3: {dist: lognormal, mean: 24, std: 1.2}
  X4: {dist: gumbel, mean: 50, std: 10}

limit_state: X2 - 8100 * (X1 + X4) / X3^2

steps:
  # The moments come from point estimates unless a step says otherwise.
  - method: generalized_lambda
  - method: max_entropy
  - method: best_square

  # The paper's way: the moments of a sample of 500.
  - {name: from_sample, method: generalized_lambda, samples: 500}

  # The fewest runs of a model: the moments of its second-order expansion.
  - {name: from_expansion, method: max_entropy, moments: expansion}

  # Moments that are already known need no variables and no limit state.
  - {name: typed_in, method: generalized_lambda, mean: 441.494, std: 239.648, skewness: -0.511782, kurtosis: 3.66035}
