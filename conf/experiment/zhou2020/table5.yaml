extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 5: Example 1, four fixed anchors, R = 0.3"

table:
  rows: {nf: "{noise}", n: "{n}"}

cases:
  - &light
    label: "nf=0.1 n={n}"
    problem: snla
    options: {anchor_offset: 0.2, radio_range: 0.3, noise: 0.1}
    grid: {n: [300, 500, 1000]}
  - {<<: *light, grid: {n: [2000]}, without: [admmsnl, arap], solver_instances: {sfsdp: 15}}
  - &heavy
    label: "nf=0.7 n={n}"
    problem: snla
    options: {anchor_offset: 0.2, radio_range: 0.3, noise: 0.7}
    grid: {n: [300]}
  - {<<: *heavy, grid: {n: [500, 1000]}, without: [sfsdp]}
  - {<<: *heavy, grid: {n: [2000]}, without: [admmsnl, sfsdp, arap], solver_instances: {preeedm: 10}}

smoke:
  - {label: "small n={n}", problem: snla, options: {n: 60, anchor_offset: 0.2, radio_range: 0.4}}

claims:
  - {says: ADMMSNL and PC fail at both levels of noise., solver: [admmsnl, pc], metric: rmsd, above: 0.1}
  - {says: "At nf = 0.1 SFSDP is less accurate than ARAP, EVEDM and PREEEDM after refinement.", solver: sfsdp, metric: rrmsd, highest: [arap, evedm, preeedm], cases: nf=0.1}
  - {says: At nf = 0.7 ARAP and PREEEDM lead before refinement., solver: [arap, preeedm], metric: rmsd, lowest: true, cases: nf=0.7}
  - {says: At nf = 0.7 PREEEDM is faster than ARAP., solver: preeedm, metric: time, below: arap, cases: nf=0.7}
