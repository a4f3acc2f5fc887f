extends: _completion.yaml
title: "Mishra et al. (2011), Figure 1: a helix from 15% of its distances"
instances: 1
metrics: [rmsd, dimension, iterations, time]
notes:
  - Neither method is told the dimension.

solvers:
  mbo_gd: {heading: gradient descent, options: {find_dimension: true}}
  mbo: {heading: trust region, options: {find_dimension: true}}

cases:
  - {label: "helix n={n}", problem: helix, options: {n: 121, radio_range: null, fraction: 0.15, noise: 0}}

figures:
  - {layout: completion}

claims:
  - {says: "Both methods recover the helix, to an RMSD of 0.01.", solver: [mbo_gd, mbo], metric: rmsd, below: 0.01}
