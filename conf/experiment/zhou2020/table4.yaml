extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 4: Example 3, the word network, R = 0.1, nf = 0.1"

table:
  rows: {m: "{anchors}", n: "{n}"}

cases:
  - &few
    label: "m=10 n={n}"
    problem: word
    options: {fixed_points: true, anchors: 10, radio_range: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *few, grid: {n: [2000]}, without: [arap], solver_instances: {sfsdp: 15}}
  - &many
    label: "m=50 n={n}"
    problem: word
    options: {fixed_points: true, anchors: 50, radio_range: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *many, grid: {n: [2000]}, without: [arap]}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3}}

claims:
  - {says: With 10 anchors ADMMSNL and PC fail before refinement., solver: [admmsnl, pc], metric: rmsd, above: 0.1, cases: m=10}
  - {says: "PREEEDM is the most accurate after refinement, or within 1% of it.", solver: preeedm, metric: rrmsd, lowest: true, factor: 1.01}
