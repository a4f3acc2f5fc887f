extends: _networks.yaml
title: "Zhou, Xiu & Qi (2020), Table 1: Example 1, four fixed anchors, nf = 0.1"

table:
  rows: {R: "{range}", n: "{n}"}

cases:
  - &complete
    label: "R=sqrt(2) n={n}"
    problem: snla
    tags: {range: √2}
    options: {anchor_offset: 0.2, radio_range: 1.4142135623730951}
    grid: {n: [300]}
  - {<<: *complete, grid: {n: [500]}, without: [admmsnl]}
  - {<<: *complete, grid: {n: [1000, 2000]}, without: [admmsnl, arap]}
  - &sparse
    label: "R=0.2 n={n}"
    problem: snla
    tags: {range: 0.2}
    options: {anchor_offset: 0.2, radio_range: 0.2}
    grid: {n: [300, 500, 1000]}
  - {<<: *sparse, grid: {n: [2000]}, without: [arap], solver_instances: {sfsdp: 12}}

smoke:
  - {label: "small n={n}", problem: snla, options: {n: 60, anchor_offset: 0.2, radio_range: 0.4}}

claims:
  - {says: "On complete data PC, ARAP and PREEEDM lead before refinement.", solver: [pc, arap, preeedm], metric: rmsd, lowest: true, cases: sqrt}
  - {says: On complete data refinement brings every method close to PREEEDM., solver: [admmsnl, pc, sfsdp, arap, evedm], metric: rrmsd, near: preeedm, cases: sqrt}
  - {says: On complete data PREEEDM is the fastest., solver: preeedm, metric: time, lowest: true, cases: sqrt}
  - {says: "At R = 0.2 ADMMSNL, PC and SFSDP fail even after refinement.", solver: [admmsnl, pc, sfsdp], metric: rrmsd, above: 0.1, cases: R=0.2}
  - {says: At R = 0.2 ARAP and PREEEDM lead before refinement., solver: [arap, preeedm], metric: rmsd, lowest: true, cases: R=0.2}
