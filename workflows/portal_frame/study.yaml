# A plastic portal frame that collapses when any of three mechanisms forms. Exact pf: 1.211782e-3.
#
#              V
#     H → 2 ───3─── 4      Hinges can form at 1 to 5.
#         │         │      The columns are 5 m high, and the beam spans 10 m.
#         1         5
#
# With `system: parallel`, all three must form, and pf is 7.2007e-9.
title: Portal frame with three mechanisms

variables:
  M1: {dist: normal, mean: 150, std: 20, unit: kNm}   # plastic moments
  M2: {dist: normal, mean: 150, std: 20, unit: kNm}
  M3: {dist: normal, mean: 150, std: 20, unit: kNm}
  M4: {dist: normal, mean: 150, std: 20, unit: kNm}
  M5: {dist: normal, mean: 150, std: 20, unit: kNm}
  H:  {dist: normal, mean: 50, std: 15, unit: kN}     # wind
  V:  {dist: normal, mean: 60, std: 12, unit: kN}     # gravity

limit_state:              # the work that the hinges absorb, less the work that the loads do
  sway:     M1 + M2 + M4 + M5 - 5 * H
  beam:     M2 + 2 * M3 + M4 - 5 * V
  combined: M1 + 2 * M3 + 2 * M4 + M5 - 5 * H - 5 * V

system: series

steps:
  - method: system_form   # each mechanism's β and share, their correlations, and the bounds
  - {method: importance_sampling, target_cov: 0.01}   # confirms it, around the same design points
