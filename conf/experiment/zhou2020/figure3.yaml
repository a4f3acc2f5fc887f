extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 3: Example 1 by radio range, n = 200, nf = 0.1"

table:
  rows: {R: "{radio_range}"}

cases:
  - label: "R={radio_range}"
    problem: snla
    options: {n: 200, anchor_offset: 0.2}
    grid: {radio_range: [0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4]}

smoke:
  - {label: "small n={n}", problem: snla, options: {n: 60, anchor_offset: 0.2, radio_range: 0.4}}

figures:
  - {layout: curves, x: radio_range, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: ARAP and PREEEDM are the joint winners before refinement., solver: [arap, preeedm], metric: rmsd, lowest: true}
  - {says: "Beyond R = 0.6 ADMMSNL, SFSDP and EVEDM refine to about PREEEDM's error.", solver: [admmsnl, sfsdp, evedm], metric: rrmsd, near: preeedm, cases: [R=0.8, R=1]}
  - {says: PC fails before refinement up to R = 0.6., solver: pc, metric: rmsd, above: 0.1, cases: [R=0.2, R=0.4, R=0.6]}
  - {says: PC works from R = 1., solver: pc, metric: rmsd, below: 0.1, cases: R=1}
