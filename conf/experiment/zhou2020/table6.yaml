extends: _molecules.yaml
title: "Zhou, Xiu & Qi (2020), Table 6: Example 5, bounds on half of the distances below 6 Å, nf = 0.1"
notes:
  - The paper's methods are refined by at most 500 steps of steepest descent, as in PREEEDM's program. One setting is fitted to the published numbers, which is that PC fits each missing distance as a zero.
  - The published RMSDs of PC, SFSDP and EVEDM are the molecules' radii of gyration, which any total failure gives. We stop SFSDP's conic solver after 500 iterations.
bound: false  # Bounds with a floor have no density to take the information from.

table:
  rows: {molecule: "{source}", n: "{atoms}"}

cases:
  - &molecule
    label: "{source} n={atoms}"
    problem: nmr
    solver_options: {sfsdp: {max_entries: 400000, max_iterations: 500}}  # The cones are large.
    each:
      - {source: 1GM2, atoms: 166, instances.sfsdp: 15}
      - {source: 304D, atoms: 237}
      - {source: 1PBM, atoms: 388}
      - {source: 2MSJ, atoms: 480}
      - {source: 1AU6, atoms: 506}
      - {source: 1LFB, atoms: 641, instances.sfsdp: 12, instances.ppas: 8}
      - {source: 104D, atoms: 766, instances.sfsdp: 8, instances.ppas: 4}
      - {source: 1PHT, atoms: 814, instances.sfsdp: 8, instances.ppas: 4}
      - {source: 1POA, atoms: 914, instances.sfsdp: 7, instances.ppas: 4}
  - {<<: *molecule, each: [{source: 1AX8, atoms: 1003, instances.sfsdp: 6}], without: [ppas]}
  - <<: *molecule
    each: [{source: 1RGS, atoms: 2015}, {source: 2CLJ, atoms: 4189}]
    without: [sfsdp, ppas]

smoke:
  - {label: 1LFB n=641, problem: nmr, options: {source: 1LFB, atoms: 641}, without: [pc, sfsdp, ppas, evedm]}

verdicts:
  # The paper's successes end within 4.3 Å of the truth, and its failures at least 6.5 Å from it.
  - {metric: [rmsd, rrmsd], fails_above: 5}
  - case: 1GM2
    solver: sfsdp
    note: The published figure records a total failure. Our relaxation of this small molecule keeps enough of the shape for the refinement to succeed.
  - solver: ppas
    note: The weights and the reward for spread are ours, as the paper states neither, and the refinement stops short of its minimum.

claims:
  - {says: PPAS and PREEEDM lead before refinement., solver: [ppas, preeedm], metric: rmsd, lowest: true}
  - {says: PPAS and PREEEDM lead after refinement., solver: [ppas, preeedm], metric: rrmsd, lowest: true}
  - {says: "PC, SFSDP and EVEDM fail.", solver: [pc, sfsdp, evedm], metric: rrmsd, above: 5}
  - {says: "PREEEDM takes a small fraction of PPAS's time, here a tenth at most.", solver: preeedm, metric: time, below: ppas, factor: 0.1}
