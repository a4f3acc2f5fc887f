extends: _molecules.yaml
title: "Zhou, Xiu & Qi (2020), Figure 10: Example 4 by size, R = s², nf = 0.1"

table:
  rows: {s: "{side}"}

cases:
  - {label: "s={side}", problem: lattice, grid: {side: [7]}, solver_instances: {sfsdp: 10, ppas: 15}}
  - {label: "s={side}", problem: lattice, grid: {side: [8, 9, 10]}, solver_instances: {sfsdp: 3, ppas: 3}}
  - {label: "s={side}", problem: lattice, grid: {side: [11, 12, 13]}, without: [ppas]}

smoke:
  - {label: "small s={side}", problem: lattice, options: {side: 3}}

figures:
  - {layout: curves, x: side, xlabel: atoms along an edge s, metrics: [rmsd, rrmsd, refine_time, time]}

claims:
  - {says: "PC, SFSDP and EVEDM fail, with errors above the lattice's spacing.", solver: [pc, sfsdp, evedm], metric: rmsd, above: 1}
  - {says: PPAS is the most accurate before refinement up to s = 10., solver: ppas, metric: rmsd, lowest: true, cases: [s=7, s=8, s=9, s=10]}
  - {says: PREEEDM is the most accurate before refinement beyond s = 10., solver: preeedm, metric: rmsd, lowest: true, cases: [s=11, s=12, s=13]}
  - {says: "PREEEDM is the most accurate after refinement, or within 1% of it.", solver: preeedm, metric: rrmsd, lowest: true, factor: 1.01}
