extends: _completion.yaml
title: "Mishra et al. (2011), Figure 2: the cost as dimensions are added, from 15% of the distances"
instances: 10
metrics: [dimension, rmsd, iterations, time]
notes:
  - Neither method is told the dimension. The paper reports one instance, and the figure shows the first.

_search: &search {find_dimension: true, tolerance: 1.0e-6}

solvers:
  mbo_gd: {heading: gradient descent, options: *search}
  mbo: {heading: trust region, options: *search}

cases:
  - {label: "gaussian n={n}", problem: gaussian, options: {n: 500, dim: 3, fraction: 0.15}}

figures:
  - {layout: cost_histories}

claims:
  - {says: "Both methods recover the points, to an RMSD of 0.01.", solver: [mbo_gd, mbo], metric: rmsd, below: 0.01}
  - {says: Both find the dimension., solver: [mbo_gd, mbo], metric: dimension, near: 3, factor: 1}
  - {says: The trust region takes fewer steps than gradient descent., solver: mbo, metric: iterations, below: mbo_gd}
