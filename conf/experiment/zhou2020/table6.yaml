extends: _molecules.yaml
title: "Zhou, Xiu & Qi (2020), Table 6: Example 5, bounds on half of the distances below 6 Å, nf = 0.1"
bound: false  # Bounds with a floor have no density to take the information from.

_rival: &rival {reimplemented: true, refine: descent}
solvers:
  pc: {<<: *rival, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, options: {original: true, max_entries: 400000, max_iterations: 500}}
  ppas: *rival
  evedm: {<<: *rival, options: {original: true, enlargement: origin}}
  preeedm: {refine: descent, options: {enlargement: origin}}
  mle: {apart: true, metrics: [rrmsd, time]}

cases:
  - &molecule
    label: "{source} n={atoms}"
    problem: nmr
    each:
      - {source: 1GM2, atoms: 166}
      - {source: 304D, atoms: 237}
      - {source: 1PBM, atoms: 388}
      - {source: 2MSJ, atoms: 480}
      - {source: 1AU6, atoms: 506}
      - {source: 1LFB, atoms: 641}
      - {source: 104D, atoms: 766}
      - {source: 1PHT, atoms: 814}
      - {source: 1POA, atoms: 914}
  - {<<: *molecule, each: [{source: 1AX8, atoms: 1003}], without: [ppas]}
  - <<: *molecule
    each: [{source: 1RGS, atoms: 2015}, {source: 2CLJ, atoms: 4189}]
    without: [sfsdp, ppas]

smoke:
  - {label: 1LFB n=641, problem: nmr, options: {source: 1LFB, atoms: 641}, without: [pc, sfsdp, ppas, evedm]}

verdicts:
  - solver: [pc, sfsdp, evedm]
    metric: [rmsd, rrmsd]
    not_judged: the published figure is the molecule's radius of gyration, which records a total failure
