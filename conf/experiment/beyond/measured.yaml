title: "Beyond the papers: real measurements"
instances: 1
metrics: [rrmsd, cover, gap_mm, error_ratio, titre_stress]
table:
  rows: {set: "{set}", given: "{given}"}
  grouped: true
  metrics: down
  headings: {rrmsd: RMSD (m), gap_mm: gap (mm), error_ratio: errors, titre_stress: stress}
  formats: {rrmsd: .2f, cover: .0%, gap_mm: .2f, error_ratio: .3f, titre_stress: .0f}
notes:
  - The cover is the share of the true positions inside the 95% ellipses.
  - >-
    A survey has no truth. Its gap is the largest distance from the published adjustment, and "errors" is the
    ratio to the published standard errors that is farthest from 1.
  - The published map of the titres has a stress of 3524.
  - All of these sets guided the defaults of mle, so they are no independent test of it.
  - >-
    The semidefinite methods are left out of the two sets with over 300 points, for their cost. The solver
    stress takes no anchors.

solvers:
  mle: {options: {uncertainty: true}}
  stress: &plain {metrics: [rrmsd, gap_mm, titre_stress]}
  smacof: *plain
  cmds: *plain
  lifted: *plain
  embed: *plain
  mbo: *plain
  sdp: *plain
  preeedm: *plain
  sqredm: *plain
  pc: *plain
  arap: *plain
  admmsnl: *plain
  evedm: *plain
  sfsdp: *plain
  ppas: *plain
  scipy_lsq: *plain
  gtsam: *plain
  sgd2: *plain
  sgd2_gtsam: *plain
  sklearn_mds: *plain

cases:
  - {label: Michigan, problem: michigan, tags: {set: Michigan, given: ranges}}
  - {label: "Michigan, raw", problem: michigan, options: {raw: true}, tags: {set: Michigan, given: raw times}}
  - {label: IDLab, problem: idlab, tags: {set: IDLab, given: ranges}, without: [stress]}
  - {label: "IDLab, heights", problem: idlab, options: {heights: true}, tags: {set: IDLab, given: heights too}, without: [stress]}
  - {label: Lund, problem: lund, tags: {set: Lund, given: ranges}, without: [stress]}
  - {label: "Lund, strength", problem: lund, options: {signal: strength}, tags: {set: Lund, given: strength}, without: [stress]}
  - {label: Utah, problem: utah, tags: {set: Utah, given: strength}, without: [stress]}
  - {label: Plaza, problem: plaza, tags: {set: Plaza, given: ranges}, without: [stress, sdp, sfsdp, ppas]}
  - {label: Höpke survey, problem: survey, options: {source: hoepke}, tags: {set: surveys, given: Höpke}}
  - {label: Weiss survey, problem: survey, options: {source: weiss}, tags: {set: surveys, given: Weiss}, without: [stress]}
  - {label: H3N2 titres, problem: h3n2, tags: {set: H3N2, given: titres}, without: [sdp, sfsdp, ppas]}

smoke:
  - label: simulated
    problem: snlb
    options: {n: 20, anchors: 5, radio_range: null, noise: 0.05, scale: 1.07}
    tags: {set: simulated, given: ranges}
    without: [stress, mbo, sdp, sqredm, pc, arap, admmsnl, evedm, sfsdp, ppas, scipy_lsq, gtsam, sgd2, sgd2_gtsam, sklearn_mds]

figures:
  - {layout: ellipses, solver: mle, name: maps}
  - {layout: ratios, metrics: [rrmsd, titre_stress], name: ratios}
