title: "Zhou, Xiu & Qi (2020), Figure 12: robustness to heavy-tailed noise"
instances: 20
metrics: [rmsd, rrmsd]
bound: true
fit_scale: true
notes:
  - Three settings are fitted to the numbers in the paper's tables. ADMMSNL stops after 50 rounds, PC fits each missing distance as a zero, and PC, ARAP and EVEDM are enlarged as PREEEDM is.
  - The paper shows the unrefined RMSD alone. The refinement here runs until it converges.

table:
  rows: {example and noise: "{panel}", nf: "{noise}"}
  grouped: true
  metrics: down
  headings: {rmsd: RMSD, rrmsd: rRMSD}
  formats: {rmsd: .2e, rrmsd: .2e}

_rival: &rival {reimplemented: true, refine: true}
solvers:
  admmsnl: {<<: *rival, heading: ADMMSNL, options: {original: true, start: origin, max_iterations: 50}}
  pc: {<<: *rival, heading: PC, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, heading: SFSDP, options: {original: true}}
  arap:
    <<: *rival
    heading: ARAP
    options: {original: true, patch_tolerance: 0.05, patch_iterations: 21, max_iterations: 41, tolerance: 0, enlargement: origin}
  ppas: {<<: *rival, heading: PPAS}
  evedm: {<<: *rival, heading: EVEDM, options: {original: true, enlargement: origin}}
  sqredm: {heading: SQREDM}
  preeedm: {heading: PREEEDM}
  mle: {apart: true}

_network: &network {label: "{panel} nf={noise}", problem: snla, without: [ppas]}
_lattice: &lattice {label: "{panel} nf={noise}", problem: lattice, without: [admmsnl, arap]}
cases:
  - <<: *network
    tags: {panel: Example 1 normal}
    options: {n: 100, anchor_offset: 0.2, radio_range: 0.3}
    grid: &normal {noise: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
  - <<: *network
    tags: {panel: Example 1 Student-t}
    options: {n: 100, anchor_offset: 0.2, radio_range: 0.3, student_dof: 1}
    grid: &student {noise: [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09]}
  - {<<: *lattice, tags: {panel: Example 4 normal}, options: {side: 5}, grid: *normal}
  - {<<: *lattice, tags: {panel: Example 4 Student-t}, options: {side: 5, student_dof: 1}, grid: *student}

smoke:
  - <<: *lattice
    tags: {panel: small Student-t}
    options: {side: 3, student_dof: 1, noise: 0.05}

figures:
  - {layout: curves, x: noise, by: panel, metrics: [rmsd]}

claims:
  - {says: "(a) On the network with normal noise, ARAP is the most accurate.", solver: arap, metric: rmsd, lowest: true, cases: Example 1 normal, share: most}
  - {says: "(b) On the network with Student-t noise, PREEEDM and SQREDM lead.", solver: [preeedm, sqredm], metric: rmsd, lowest: true, cases: Example 1 Student-t, share: most}
  - {says: "(c) On the lattice with normal noise, PREEEDM is the most accurate in most cases.", solver: preeedm, metric: rmsd, lowest: true, cases: Example 4 normal, share: most}
  - {says: "(d) On the lattice with Student-t noise, PREEEDM is the most accurate beyond nf = 0.02.", solver: preeedm, metric: rmsd, lowest: true, cases: Example 4 Student-t, without: [nf=0.01, nf=0.02]}
  - {says: PREEEDM beats SQREDM under normal noise., solver: preeedm, metric: rmsd, below: sqredm, cases: normal, share: most}
  - {says: PREEEDM beats SQREDM on the network with Student-t noise., solver: preeedm, metric: rmsd, below: sqredm, cases: Example 1 Student-t, share: most}
  - {says: PREEEDM beats SQREDM on the lattice with Student-t noise., solver: preeedm, metric: rmsd, below: sqredm, cases: Example 4 Student-t, share: most}
