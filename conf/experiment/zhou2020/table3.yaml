extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 3: Example 2, random anchors, R = 0.2, nf = 0.1"

table:
  rows: {m: "{anchors}", n: "{n}"}

cases:
  - &few
    label: "m=10 n={n}"
    problem: snlb
    options: {anchors: 10, radio_range: 0.2}
    grid: {n: [300, 500, 1000]}
  - {<<: *few, grid: {n: [2000]}, without: [arap], solver_instances: {sfsdp: 15}}
  - &many
    label: "m=50 n={n}"
    problem: snlb
    options: {anchors: 50, radio_range: 0.2}
    grid: {n: [300, 500, 1000]}
  - {<<: *many, grid: {n: [2000]}, without: [arap]}

smoke:
  - {label: "small n={n}", problem: snlb, options: {n: 60, anchors: 10, radio_range: 0.4}}

claims:
  - {says: With 10 anchors ADMMSNL and PC fail even after refinement., solver: [admmsnl, pc], metric: rrmsd, above: 0.1, cases: m=10}
  - {says: With 50 anchors PC still fails before refinement., solver: pc, metric: rmsd, above: 0.1, cases: m=50}
  - {says: "With 50 anchors PREEEDM is the most accurate after refinement, or within 1% of it.", solver: preeedm, metric: rrmsd, lowest: true, factor: 1.01, cases: m=50}
  - {says: EVEDM and PREEEDM are the fastest., solver: [evedm, preeedm], metric: time, lowest: true}
