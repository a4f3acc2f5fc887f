title: "Beyond the papers: the share of shapes recovered from exact distances of random pairs"
instances: 10
metrics: [success]
table:
  rows: {points: "{points}", pairs per unknown: "{oversampling}"}
  grouped: true
  headings: {success: ""}
  formats: {success: .0%}
notes:
  - A shape is recovered if 90% of the points lie within 1% of its radius of their true places.
  - The semidefinite methods and gtsam are left out, for their cost.

solvers:
  mle: {}
  lifted: {}
  mbo: &few {instances: 5}
  mbo_gd: *few
  embed: *few
  preeedm: *few
  sqredm: *few
  smacof: *few
  pc: *few
  arap: *few
  admmsnl: *few
  evedm: *few
  scipy_lsq: *few
  sgd2: *few

_case: &case {label: "{points} oversampling={oversampling}", problem: completion}
_large: &large
  <<: *case
  without: [mbo_gd, embed, preeedm, sqredm, smacof, pc, arap, admmsnl, evedm, scipy_lsq, sgd2]

cases:
  - {<<: *case, options: {n: 200, dim: 2}, tags: {points: 200 in 2-D}, grid: {oversampling: [1.5, 2, 3, 4, 6]}}
  - {<<: *case, options: {n: 200, dim: 3}, tags: {points: 200 in 3-D}, grid: {oversampling: [1.25, 1.5, 2, 3, 5]}}
  - {<<: *large, options: {n: 500, dim: 2}, tags: {points: 500 in 2-D}, grid: {oversampling: [1.5, 2, 3]}}
  - {<<: *large, options: {n: 500, dim: 3}, tags: {points: 500 in 3-D}, grid: {oversampling: [1.25, 1.5, 2]}}

smoke:
  - {<<: *large, options: {n: 30}, tags: {points: 30 in 3-D}, grid: {oversampling: [2, 4]}}

figures:
  - {layout: curves, x: oversampling, by: points, metrics: [success], xlabel: pairs per unknown, log_y: false, name: completion}
