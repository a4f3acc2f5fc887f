extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 5: maps of Example 3, n = 500, R = 0.1, nf = 0.1"
instances: 1

table:
  rows: {m: "{anchors}"}

cases:
  - label: "m={anchors}"
    problem: word
    options: {fixed_points: true, n: 500, radio_range: 0.1}
    grid: {anchors: [10, 30, 50]}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3}}

figures:
  - {layout: maps, across: 7}
