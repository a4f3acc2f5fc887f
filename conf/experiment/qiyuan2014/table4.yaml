extends: _tables.yaml
title: "Qi & Yuan (2014), Table 4: distances within a radio range, 10% multiplicative noise"
describe: [density, radio_range]

table:
  formats: {obj: .2f, rmsd: .2f, rrmsd: .2e, density: .2%, radio_range: .1f}

cases:
  - {label: "helix n={n}", problem: helix, options: {n: 501}}
  - {label: "SNLa n={n}", problem: snla, tags: {name: SNLa}, grid: {n: [504, 1004, 1504]}, without: [mbo]}
  - {label: "SNLb n={n}", problem: snlb, tags: {name: SNLb}, grid: {n: [500, 1000, 1500]}, without: [mbo]}
  - label: "{source} n={atoms}"
    problem: molecule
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

smoke: [helix n=501, SNLa n=504, 1PTQ n=402]

# Section 6.3(f) calls an RMSD of 2 acceptable, and anything above it a failure.
verdicts:
  - {solver: mbo, metric: rmsd, fails_above: 2}
  - {case: SNL, metric: obj, differs: "Neither the paper's formula for obj nor the one behind its Table 3 gives this."}
  - case: 1HOE
    solver: embed
    metric: rrmsd
    not_judged: This is a tenth of its neighbours, and probably a misprint.
  - {solver: embed, metric: rrmsd, note: "Our refinement converges, and the paper's steepest descent can stop short."}

claims:
  - {says: "EMBED's RMSD is acceptable, at most 2, except on 1F39.", solver: embed, metric: rrmsd, below: 2, without: 1F39}
  - {says: MBO fails on every problem., solver: mbo, metric: rmsd, above: 2, without: SNL}
