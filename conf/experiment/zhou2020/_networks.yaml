# What the experiments on sensor networks share. A case leaves out the rivals that the paper omits there.
instances: 20
metrics: [rmsd, rrmsd, refine_time, time]
bound: true
notes:
  - PREEEDM's points are enlarged by a factor fitted on the anchors, as in the authors' program. The truth plays no part in that.
  - PC starts from classical scaling with zeros for the missing distances, as in Section 6.2, and ADMMSNL from the centre of the anchors. docs/rivals.md shows what a better start does.

_rival: &rival {reimplemented: true, refine: descent}
solvers:
  admmsnl: {<<: *rival, options: {original: true, start: origin, max_iterations: 50}}
  pc: {<<: *rival, options: {start: zeros, full_matrix: true, enlargement: origin}}
  sfsdp: {<<: *rival, options: {original: true}}
  arap:
    <<: *rival
    options: {original: true, patch_tolerance: 0.05, patch_iterations: 21, max_iterations: 41, tolerance: 0, enlargement: origin}
  evedm: {<<: *rival, options: {original: true, enlargement: origin}}
  preeedm: {refine: descent, options: {enlargement: origin}}
  mle: {apart: true, metrics: [rrmsd, time]}
