# The oscillator of He (2007): x'' + 2ζωx' + ω²x = Q + Q², where Q is Gaussian noise between 0.5 and 1.5 rad/s.
# The square skews the response, so a Gaussian model finds too few crossings of a high threshold.
# The report of the last step draws all three curves of pf against duration on one plot.
title: First passage of a non-Gaussian oscillator

steps:
  # The paper's formula, from the four moments that it tabulates.
  - &response
    name: non_gaussian
    method: first_passage
    mean: 1
    std: 3.24
    skewness: 0.34
    excess_kurtosis: 1.01
    omega: 1                # rad/s
    damping: 0.1
    threshold: 9.72         # the response at which the structure fails
    duration: 100           # s

  # The usual baseline. It comes out doubtful, because it is well below the step above.
  - <<: *response           # repeats the keys of the first step
    name: gaussian
    approach: gaussian

  # The check on both: the oscillator itself, under its load.
  - <<: *response
    name: simulation
    approach: simulation
    load: {band: [0.5, 1.5], spectrum: 0.5, quadratic: 1}
    samples: 10000
