# What the experiments on molecules share.
instances: 20
metrics: [rmsd, rrmsd, refine_time, time]
bound: true
fit_scale: true
notes:
  - PC starts from classical scaling with zeros for the missing distances, as in Section 6.2. docs/rivals.md shows what a better start does.

_rival: &rival {reimplemented: true, refine: descent}
solvers:
  pc: {<<: *rival, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, options: {original: true}}
  ppas: *rival
  evedm: {<<: *rival, options: {original: true, enlargement: origin}}
  preeedm: {refine: descent, options: {enlargement: origin}}
  mle: {apart: true, metrics: [rrmsd, time]}
