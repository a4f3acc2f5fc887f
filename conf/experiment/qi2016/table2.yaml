extends: _images.yaml
title: "Qi (2016), Table 2: LLE and LLEMDS when a share pD of the pictures lack a tenth of their pixels"
instances: 10
metrics: [time, agreement]
notes:
  - LLE uses the same distances as LLEMDS, and the column mean is LLE after each gap is filled with that pixel's mean.
  - agr. is the agreement with LLE on the complete pictures, 1 at best. The paper gives times alone.
  - The paper times LLE on complete pictures, as in our rows pD = 0. Our cpu includes the distances; for LLEMDS the paper's leaves out cpu(D̂).
  - The paper swaps the sizes of digits 1 to 5 and 6 to 9. The rows here are named by their true digits.

solvers:
  lle: {heading: LLE}
  llemds: {heading: LLEMDS, metrics: [time, distance_time, agreement]}
  lle_mean: {heading: mean, solver: lle, options: {gaps: mean}, apart: true, metrics: [agreement]}

table:
  rows: {Data: "{data}", pD: "{gappy_rows}"}
  grouped: true
  columns: "K = {neighbours}"
  headings: {time: cpu, distance_time: cpu(D̂), agreement: agr.}
  formats: {agreement: .2f}

_gaps: &gaps
  label: "{name} pD={gappy_rows} K={neighbours}"
  each:
    - {gappy_rows: 0.05, llemds.neighbours: 8, lle.neighbours: 8, lle_mean.neighbours: 8}
    - {gappy_rows: 0.05, llemds.neighbours: 16, lle.neighbours: 16, lle_mean.neighbours: 16}
    - {gappy_rows: 0.1, llemds.neighbours: 8, lle.neighbours: 8, lle_mean.neighbours: 8}
    - {gappy_rows: 0.1, llemds.neighbours: 16, lle.neighbours: 16, lle_mean.neighbours: 16}
    - {gappy_rows: 0.2, llemds.neighbours: 8, lle.neighbours: 8, lle_mean.neighbours: 8}
    - {gappy_rows: 0.2, llemds.neighbours: 16, lle.neighbours: 16, lle_mean.neighbours: 16}
_complete: &complete
  label: "{name} pD=0 K={neighbours}"
  grid: {gappy_rows: [0], lle.neighbours: [8, 16]}
  without: [llemds, lle_mean]
  instances: 1

cases:
  - {<<: [*complete, &teapots {problem: teapots, tags: {name: teapots n=400, data: Teapots}}]}
  - {<<: [*gaps, *teapots]}
  - {<<: [*complete, &face698 {problem: face698, tags: {name: face698 n=698, data: Face698}}]}
  - {<<: [*gaps, *face698]}
  - {<<: [*complete, &face1965 {problem: face1965, tags: {name: face1965 n=1965, data: Face1965}}]}
  - {<<: [*gaps, *face1965]}
  - {<<: [*complete, &one {problem: mnist, options: {digits: [1]}, tags: {name: digit1 n=1135, data: Digit 1}}]}
  - {<<: [*gaps, *one]}
  - {<<: [*complete, &nine {problem: mnist, options: {digits: [9]}, tags: {name: digit9 n=1009, data: Digit 9}}]}
  - {<<: [*gaps, *nine]}
  - {<<: [*complete, &both {problem: mnist, options: {digits: [1, 9]}, tags: {name: digits1and9 n=2144, data: "Digits 1, 9"}}]}
  - {<<: [*gaps, *both]}
  - {<<: [*complete, &high {problem: mnist, options: {digits: [6, 7, 8, 9]}, tags: {name: digits6to9 n=3969, data: Digits 6–9}}]}
  - {<<: [*gaps, *high]}
  - {<<: [*complete, &low {problem: mnist, options: {digits: [1, 2, 3, 4, 5]}, tags: {name: digits1to5 n=5051, data: Digits 1–5}}]}
  - {<<: [*gaps, *low]}

claims:
  - says: LLEMDS takes at most three times as long as LLE, which here gets the same distances.
    solver: llemds
    metric: time
    below: lle
    factor: 3
    without: "pD=0 "
  - says: LLEMDS reveals the structure even with many gaps, to an agreement of 0.9 or more at pD = 0.2.
    solver: llemds
    metric: agreement
    above: 0.9
    cases: pD=0.2
