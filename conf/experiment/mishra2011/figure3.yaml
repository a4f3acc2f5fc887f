extends: _completion.yaml
title: "Mishra et al. (2011), Figure 3: growth with n, from 10% of the distances in 4 dimensions"
instances: 10
describe: [pairs]
metrics: [rmsd, iterations, time]

solvers:
  mbo_gd: {heading: gradient descent, options: {increments: false}}
  mbo: {heading: trust region, options: {increments: false}}

cases:
  - label: "gaussian n={n}"
    problem: gaussian
    options: {dim: 4, fraction: 0.1}
    grid: {n: [1000, 2000, 4000, 6000, 8000, 10000]}

smoke: [gaussian n=1000, gaussian n=2000]

figures:
  - {layout: curves, x: n, metrics: [time, iterations], log_y: false}

claims:
  - {says: "Both methods solve problems of up to 10,000 points, to an RMSD of 0.01.", solver: [mbo_gd, mbo], metric: rmsd, below: 0.01}
  - {says: The trust region takes fewer steps than gradient descent., solver: mbo, metric: iterations, below: mbo_gd}
  - {says: "It also takes less time at n = 10,000.", solver: mbo, metric: time, below: mbo_gd, cases: n=10000}
