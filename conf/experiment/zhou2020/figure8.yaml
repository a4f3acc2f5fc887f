extends: _molecules.yaml
title: "Zhou, Xiu & Qi (2020), Figure 8: Example 4 by range, s = 6, nf = 0.1"

table:
  rows: {R: "{index_range}"}

cases:
  - label: "R={index_range}"
    problem: lattice
    options: {side: 6}
    grid: {index_range: [36, 38, 40, 42, 44, 46, 48]}

smoke:
  - {label: "small s={side}", problem: lattice, options: {side: 3, index_range: 9}}

figures:
  - {layout: curves, x: index_range, xlabel: range R, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: PPAS and PREEEDM lead before refinement., solver: [ppas, preeedm], metric: rmsd, lowest: true}
  - {says: PPAS is the most accurate before refinement below R = 42., solver: ppas, metric: rmsd, lowest: true, cases: [R=36, R=38, R=40]}
  - {says: PREEEDM is the most accurate before refinement above R = 42., solver: preeedm, metric: rmsd, lowest: true, cases: [R=44, R=46, R=48]}
  - {says: The two refine to about the same error., solver: ppas, metric: rrmsd, near: preeedm}
  - {says: PREEEDM is faster than PPAS., solver: preeedm, metric: time, below: ppas}
