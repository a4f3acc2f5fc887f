extends: _molecules.yaml
title: "Zhou, Xiu & Qi (2020), Figure 9: Example 4 by noise, s = 6, R = s²"

table:
  rows: {nf: "{noise}"}

cases:
  - label: "nf={noise}"
    problem: lattice
    options: {side: 6}
    grid: {noise: [0.1, 0.2, 0.3, 0.4, 0.5]}

smoke:
  - {label: "small s={side}", problem: lattice, options: {side: 3, noise: 0.1}}

figures:
  - {layout: curves, x: noise, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: PPAS and PREEEDM are the joint winners before refinement., solver: [ppas, preeedm], metric: rmsd, lowest: true}
  - {says: PREEEDM is the most accurate before refinement from nf = 0.2., solver: preeedm, metric: rmsd, lowest: true, without: nf=0.1}
