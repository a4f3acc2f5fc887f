extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 2: Example 3, the word network, m = 10, nf = 0.1"

table:
  rows: {R: "{range}", n: "{n}"}

cases:
  - &complete
    label: "R=sqrt(1.25) n={n}"
    problem: word
    tags: {range: √1.25}
    options: {fixed_points: true, anchors: 10, radio_range: 1.118033988749895}
    grid: {n: [300]}
  - {<<: *complete, grid: {n: [500]}, without: [admmsnl]}
  - {<<: *complete, grid: {n: [1000, 2000]}, without: [admmsnl, arap]}
  - &sparse
    label: "R=0.1 n={n}"
    problem: word
    tags: {range: 0.1}
    options: {fixed_points: true, anchors: 10, radio_range: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *sparse, grid: {n: [2000]}, without: [arap], solver_instances: {sfsdp: 15}}

smoke:
  - {label: "small n={n}", problem: word, options: {n: 60, anchors: 10, radio_range: 0.3}}

claims:
  - {says: On complete data SFSDP and EVEDM fail before refinement., solver: [sfsdp, evedm], metric: rmsd, above: 0.1, cases: sqrt}
  - {says: At R = 0.1 PREEEDM is the most accurate before refinement., solver: preeedm, metric: rmsd, lowest: true, cases: R=0.1}
  - {says: At R = 0.1 PREEEDM is the most accurate after refinement., solver: preeedm, metric: rrmsd, lowest: true, cases: R=0.1}
