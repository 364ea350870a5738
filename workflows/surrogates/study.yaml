# When each run of the model takes minutes, sampling it is out of the question. These steps run it a few dozen
# times, fit a cheap stand-in to the runs, and solve on that. `calls` counts the runs of the true model alone.
# The exact pf is 0.0436, and the design point lies at β = 1.762.
title: A costly model, by response surface and by surrogates

variables:
  X1: {dist: normal, mean: 60, std: 6}
  X2: {dist: lognormal, mean: 2000, std: 74}
  X3: {dist: lognormal, mean: 24, std: 1.2}
  X4: {dist: gumbel, mean: 50, std: 10}

model: {type: python, function: model.py:margin}

steps:
  # First order, so its pf is about 10 % low here. Its runs are not wasted: the later steps learn from them.
  - method: response_surface
  # Add `surrogate` to any step. The network's own derivatives give SORM its curvatures.
  - {name: sorm_on_network, method: sorm, surrogate: neural_network, max_calls: 200}
  # Samples of a surrogate cost nothing. The interval allows for the sampling and for the fit.
  - {name: sampled_polynomial, method: monte_carlo, samples: 1000000, surrogate: polynomial, max_calls: 200}
