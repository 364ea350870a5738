# Size a member for a target β, then see what the result hangs on and which partial factors it implies.
title: Design for a target reliability

variables:
  R: {dist: lognormal, mean: 100, cov: 0.12, unit: kN}   # written with `cov`, so the c.o.v. stays as the mean moves
  S: {dist: gumbel, mean: 50, std: 7.5, unit: kN}

limit_state: R - S

steps:
  - {name: as_drawn, method: form}                          # β = 3.2466, short of the target
  - {method: design, solve_for: R.mean, target_beta: 3.8}   # 115.2276 kN, which every later step uses
  - method: sensitivity
  - method: partial_factors
    characteristic: {R: 0.05, S: 0.98}                      # the fractiles that your code of practice names
  - {name: exact, method: integration}                      # what FORM's design really achieves
