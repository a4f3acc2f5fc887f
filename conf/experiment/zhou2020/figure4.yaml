extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 4: Example 2 by number of anchors, n = 200, R = 0.2, nf = 0.1"

table:
  rows: {m: "{anchors}"}

cases:
  - label: "m={anchors}"
    problem: snlb
    options: {n: 200, radio_range: 0.2}
    grid: {anchors: [5, 10, 15, 20, 25, 30, 35, 40]}

smoke:
  - {label: "small n={n}", problem: snlb, options: {n: 60, anchors: 10, radio_range: 0.4}}

figures:
  - {layout: curves, x: anchors, xlabel: anchors m, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: ARAP and PREEEDM are the joint winners before refinement., solver: [arap, preeedm], metric: rmsd, lowest: true}
  - {says: ARAP and PREEEDM are the joint winners after refinement., solver: [arap, preeedm], metric: rrmsd, lowest: true}
  - {says: The other methods' refined errors fall as anchors are added., solver: [admmsnl, pc, sfsdp, evedm], metric: rrmsd, falls: anchors}
  - {says: PREEEDM is the fastest., solver: preeedm, metric: time, lowest: true}
