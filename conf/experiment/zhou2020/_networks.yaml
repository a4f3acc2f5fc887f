# What the experiments on sensor networks share. A case leaves out the rivals that the paper omits there.
# docs/rivals.md gives the source of each setting. A cell has as many instances as fit in about two CPU minutes.
instances: 20
metrics: [rmsd, rrmsd, refine_time, time]
bound: true
notes:
  - The paper's methods are refined by at most 500 steps of steepest descent. PC, ARAP, EVEDM and PREEEDM are first enlarged about the origin, by a factor fitted on the anchors. Both steps are those of PREEEDM's program; that the rivals were enlarged too is inferred from the published numbers.
  - Two more settings are fitted to the published numbers. ADMMSNL stops after 50 rounds, and PC fits each missing distance as a zero. ADMMSNL's penalties are ours, as its program has no defaults.

table:
  metrics: down
  grouped: true
  headings: {rmsd: RMSD, rrmsd: rRMSD, refine_time: rTime, time: Time}
  formats: {rmsd: .2e, rrmsd: .2e}

_rival: &rival {reimplemented: true, refine: descent}
solvers:
  admmsnl: {<<: *rival, heading: ADMMSNL, options: {original: true, start: origin, max_iterations: 50}}
  pc: {<<: *rival, heading: PC, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, heading: SFSDP, options: {original: true}}
  arap:
    <<: *rival
    heading: ARAP
    options: {original: true, patch_tolerance: 0.05, patch_iterations: 21, max_iterations: 41, tolerance: 0, enlargement: origin}
  evedm: {<<: *rival, heading: EVEDM, options: {original: true, enlargement: origin}}
  preeedm: {heading: PREEEDM, refine: descent, options: {enlargement: origin}}
  mle: {apart: true, metrics: [rrmsd, time]}

verdicts:
  # Section 6.3.1 calls an error in the order of 10⁻¹ a failure to localise.
  - {metric: [rmsd, rrmsd], fails_above: 0.1}
  - case: nf=0.7 n=2000
    solver: preeedm
    metric: rrmsd
    note: At this noise the distances are 5% too long on average, and least squares enlarges the network to suit. The published figure is below the minimum's 2.4e-2, so that refinement stopped early.
  - solver: evedm
    note: EVEDM's error turns on which cliques it takes, and so on the program's version and its numbering of the points. The paper states neither.
  - solver: admmsnl
    note: ADMMSNL stops long before it converges, so its error turns on penalties and a count of rounds that the paper does not state.
  - solver: arap
    note: ARAP's error comes mostly from patches that stop after a few sweeps. How the paper passed and aligned its anchors is not known.
  - solver: [pc, sfsdp]
    metric: rrmsd
    note: From so poor a start the refinement often stops short or ends folded, and a few instances decide the mean.
