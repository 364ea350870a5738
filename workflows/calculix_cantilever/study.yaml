# A finite-element solver as the model. It needs CalculiX: `apt install calculix-ccx` on Debian or Ubuntu.
title: Tip deflection of a steel cantilever, by CalculiX

variables:
  P: {dist: lognormal, mean: 1000, cov: 0.2, unit: N}        # load at the tip
  E: {dist: lognormal, mean: 210000, cov: 0.05, unit: MPa}
  b: {dist: lognormal, mean: 30, cov: 0.03, unit: mm}        # width
  h: {dist: lognormal, mean: 40, cov: 0.03, unit: mm}        # depth

parameters:
  L: 1000                 # mm
  allowed: 20             # mm

model:
  type: command
  command: ccx -i beam    # run in a fresh folder each time
  templates:
    beam.inp: beam.inp.j2 # written there, with every {{ name }} filled in
  outputs:
    # The line of node 21 in beam.dat holds its three displacements. The brackets pick the second.
    tip: {file: beam.dat, regex: '^\s*21\s+\S+\s+(\S+)'}
  timeout: 60

limit_state: allowed + tip  # the tip moves down, so it is negative

steps:
  - method: form
