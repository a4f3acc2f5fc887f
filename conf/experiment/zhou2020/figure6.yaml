extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Figure 6: Example 3 by noise, n = 200, m = 10, R = 0.3"

cases:
  - label: "nf={noise}"
    problem: word
    options: {fixed_points: true, n: 200, anchors: 10, radio_range: 0.3}
    grid: {noise: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3, noise: 0.1}}

figures:
  - {layout: curves, x: noise, metrics: [rmsd, rrmsd, refine_time, time]}
