title: "Zhou, Xiu & Qi (2020), Figure 12: robustness to heavy-tailed noise"
instances: 20
metrics: [rmsd, rrmsd]
bound: true
fit_scale: true
notes:
  - PC starts from classical scaling with zeros for the missing distances, as in Section 6.2, and ADMMSNL from the centre of the anchors. docs/rivals.md shows what a better start does.

_rival: &rival {reimplemented: true, refine: true}
solvers:
  admmsnl: {<<: *rival, options: {original: true, start: origin, max_iterations: 50}}
  pc: {<<: *rival, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, options: {original: true}}
  arap:
    <<: *rival
    options: {original: true, patch_tolerance: 0.05, patch_iterations: 21, max_iterations: 41, tolerance: 0, enlargement: origin}
  ppas: *rival
  evedm: {<<: *rival, options: {original: true, enlargement: origin}}
  sqredm: {}
  preeedm: {}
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
