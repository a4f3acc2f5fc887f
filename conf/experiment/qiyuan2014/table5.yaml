extends: _tables.yaml
title: "Qi & Yuan (2014), Table 5: exact distances within 6 Å"
instances: 1
describe: [density, radio_range]
notes:
  - Nothing here is random, so one instance stands for the paper's 20.
  - On exact distances the error is whatever the refinement leaves, so this table uses the paper's steepest descent.
  - "cMDS is a control: classical scaling of shortest paths, with the same refinement as EMBED."

solvers:
  mbo: {heading: MBO, metrics: [time, obj, rmsd]}
  embed: {heading: EMBED, refine: descent}
  cmds: {heading: cMDS, refine: descent, apart: true, metrics: [rrmsd]}
  mle: {apart: true, metrics: [time, rrmsd]}

table:
  formats: {obj: .2e, rmsd: .2f, rrmsd: .2e, density: .2%, radio_range: .0f}

cases:
  - label: "{source} n={atoms}"
    problem: molecule
    options: {noise: 0}
    each:
      - {source: 1GM2, atoms: 166}
      - {source: 1PBM, atoms: 388}
      - {source: 1PTQ, atoms: 402}
      - {source: 1CTF, atoms: 487}
      - {source: 1AU6, atoms: 506}
      - {source: 1HOE, atoms: 558}
      - {source: 1PHT, atoms: 814}
      - {source: 1POA, atoms: 914}
      - {source: 1AX8, atoms: 1003}
      - {source: 1F39, atoms: 1534}
      - {source: 1GPV, atoms: 1842}
      - {source: 1RGS, atoms: 2015}

smoke: [1PTQ n=402]

# Section 6.3(f) calls an RMSD of 2 acceptable, and anything above it a failure.
verdicts:
  - {solver: mbo, metric: rmsd, fails_above: 2}
  - {solver: mbo, metric: obj, differs: "Which folded local minimum MBO ends in depends on its start."}
  - {solver: embed, note: "The descent ends before it converges, so this depends on its start and its step rule."}

claims:
  - {says: "EMBED's RMSD is acceptable, at most 2, except on 1F39.", solver: embed, metric: rrmsd, below: 2, without: 1F39}
  - {says: MBO fails on all but 1AU6 and 1PHT., solver: mbo, metric: rmsd, above: 2, without: [1AU6, 1PHT]}
  - {says: "MBO solves 1AU6 and 1PHT, to an RMSD of about 2.", solver: mbo, metric: rmsd, below: 2.5, cases: [1AU6, 1PHT]}
