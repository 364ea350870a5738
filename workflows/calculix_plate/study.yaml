# A solid part with a stress limit. The hole's size is random, so the template builds a new mesh for every run.
# It needs CalculiX: `apt install calculix-ccx` on Debian or Ubuntu.
title: First yield at a hole in a steel strap, by CalculiX
target_beta: 2.5

variables:
  F: {dist: gumbel, mean: 70000, cov: 0.12, unit: N}        # pull on the strap
  fy: {dist: lognormal, mean: 400, cov: 0.07, unit: MPa}    # not in the template: only the limit state uses it
  t: {dist: normal, mean: 10, std: 0.3, unit: mm}           # thickness
  d: {dist: normal, mean: 30, std: 1, unit: mm}             # diameter of the hole

parameters:
  w: 100                  # mm, the strap's width

model:
  type: command
  command: ccx -i plate
  templates:
    plate.inp: plate.inp.j2
  outputs:
    # The .frd file has fixed columns: " -1", the node in 10 characters, then each stress in 12.
    # Of the nodes listed after the heading STRESS, this takes the greatest stress along the strap.
    peak: {file: plate.frd, after: '-4  STRESS', regex: '^ -1.{10}(.{12})', take: max}
  timeout: 60

limit_state: fy - peak    # at the edge of the hole the stress is uniaxial

steps:
  - method: form
