# What the experiments on molecules share. docs/rivals.md gives the source of each setting.
instances: 20
metrics: [rmsd, rrmsd, refine_time, time]
bound: true
fit_scale: true
notes:
  - The paper's methods are refined by at most 500 steps of steepest descent, as in PREEEDM's program. One setting is fitted to the published numbers, which is that PC fits each missing distance as a zero.

table:
  metrics: down
  headings: {rmsd: RMSD, rrmsd: rRMSD, refine_time: rTime, time: Time}
  formats: {rmsd: .2e, rrmsd: .2e}

_rival: &rival {reimplemented: true, refine: descent}
solvers:
  pc: {<<: *rival, heading: PC, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, heading: SFSDP, options: {original: true}}
  ppas: {<<: *rival, heading: PPAS}
  evedm: {<<: *rival, heading: EVEDM, options: {original: true, enlargement: origin}}
  preeedm: {heading: PREEEDM, refine: descent, options: {enlargement: origin}}
  mle: {apart: true, metrics: [rrmsd, time]}
