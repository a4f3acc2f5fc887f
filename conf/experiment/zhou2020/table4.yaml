extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 4: Example 3, the word network, R = 0.1, nf = 0.1"

cases:
  - &few
    label: "m=10 n={n}"
    problem: word
    options: {fixed_points: true, anchors: 10, radio_range: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *few, grid: {n: [2000]}, without: [arap]}
  - &many
    label: "m=50 n={n}"
    problem: word
    options: {fixed_points: true, anchors: 50, radio_range: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *many, grid: {n: [2000]}, without: [arap]}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3}}
