# Which steel section is enough? The variables and the cases are kept in tables, as saved from a spreadsheet.
# The loads and their scatter are made up for this example.
title: Choosing a section for a floor beam

# A row for each variable. This one has a title, semicolons, decimal commas and percentages.
# `relflow check study.yaml` shows how it was read.
variables: variables.csv

# The table of cases gives each of these a new value. Units: N and mm.
parameters:
  L: 6000     # span
  W: 628.4    # plastic modulus, in cm^3

limit_state: model_error * fy * W * 1000 - q * L^2 / 8

# The column `target` of the results says which cases reach this.
target_beta: 3.8

steps:
  - method: form
  - {method: importance_sampling, target_cov: 0.03}

# A row for each case. The column `case` only names it; `q.mean` changes one parameter of a variable.
# For every combination of some values instead, write: sweep: {L: [5000, 6000], W: [484, 628.4]}
sweep: cases.csv
