extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 7: maps of Example 2, n = 200, m = 4, R = 0.3"
instances: 1

table:
  rows: {nf: "{noise}"}

cases:
  - label: "nf={noise}"
    problem: snlb
    options: {n: 200, anchors: 4, radio_range: 0.3}
    grid: {noise: [0.1, 0.3, 0.5]}

smoke:
  - {label: "small n={n}", problem: snlb, options: {n: 60, anchors: 10, radio_range: 0.4}}

figures:
  - {layout: maps, across: 7}
