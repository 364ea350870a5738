# Problem C: a serviceability limit that is often passed. FORM comes out a tenth low. Exact pf: 0.126663.
title: A limit that is often passed

variables:
  R: {dist: normal, mean: 20, std: 4}
  S: {dist: gumbel, mean: 14, std: 3.5}

limit_state: R - S

steps:
  - method: form
  - {method: monte_carlo, target_cov: 0.01}
