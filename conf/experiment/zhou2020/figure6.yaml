extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 6: Example 3 by noise, n = 200, m = 10, R = 0.3"

table:
  rows: {nf: "{noise}"}

cases:
  - label: "nf={noise}"
    problem: word
    options: {fixed_points: true, n: 200, anchors: 10, radio_range: 0.3}
    grid: {noise: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3, noise: 0.1}}

figures:
  - {layout: curves, x: noise, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: ARAP is the most accurate before refinement., solver: arap, metric: rmsd, lowest: true}
  - {says: EVEDM and PC are the least accurate before refinement., solver: [evedm, pc], metric: rmsd, highest: true}
  - {says: ARAP and SFSDP refine to about PREEEDM's error., solver: [arap, sfsdp], metric: rrmsd, near: preeedm}
