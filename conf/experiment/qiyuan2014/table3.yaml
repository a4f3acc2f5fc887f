extends: _tables.yaml
title: "Qi & Yuan (2014), Table 3: a random 15% of the distances, 10% additive noise"

_survey: &survey {radio_range: null, fraction: 0.15, noise_model: additive}

cases:
  - {label: "helix n={n}", problem: helix, options: {<<: *survey, n: 501}}
  - &network
    label: "{name} n={n}"
    problem: snla
    options: *survey
    tags: {name: SNLa}
    grid: {n: [504, 1004, 1504]}
    without: [mbo]
  - {<<: *network, problem: snlb, tags: {name: SNLb}, grid: {n: [500, 1000, 1500]}}
  - label: "{source} n={atoms}"
    problem: molecule
    options: *survey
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

verdicts:
  - case: SNL
    metric: obj
    differs: Here the paper prints the sum of squared errors in the distances, and not the obj that it defines.
  - {case: SNL, metric: rrmsd, note: "The cause is not known. The paper's own refinement gives our error too."}

claims:
  - says: On the molecules, the errors of MBO and EMBED are comparable, within a factor of 2.
    solver: mbo
    metric: rmsd
    near: embed.rrmsd
    factor: 2
    without: [helix, SNL]
  - says: On the molecules, MBO is much faster than EMBED, by a factor of 2 or more.
    solver: mbo
    metric: time
    below: embed
    factor: 0.5
    without: [helix, SNL]
  - says: EMBED places the sensors accurately, to a hundredth of the square's side.
    solver: embed
    metric: rrmsd
    below: 0.01
    cases: SNL
