title: "Qi (2016), Table 1: recovering a constant c that was taken off noisy squared distances"
instances: 10
metrics: [constant, edm_error, time]
notes:
  - Cailliez's method needs real distances, so it runs on the absolute values of the squared ones.

solvers:
  cailliez:
    heading: Cailliez
    options: {negative: absolute, keep_edm: true}
    metrics: [constant, edm_error]
    headings: {constant: c̄}
  lingoes: {heading: Lingoes, options: {keep_edm: true}, metrics: [constant, edm_error], headings: {constant: cL}}
  enewton: {heading: ENewton, options: {keep_edm: true}, metrics: [edm_error, time]}
  ncg: {heading: NCG, options: {keep_edm: true}, headings: {constant: cN}}

table:
  rows: {n: "{n}", c: "{constant}"}
  headings: {edm_error: ‖Y−D‖, time: cpu}
  formats: {constant: .1f, edm_error: .2e}
  width: 130  # SIAM Journal on Optimization

cases:
  - label: "n={n} c={constant}"
    problem: comparative
    grid: {n: [200, 400, 800, 1000, 2000], constant: [0.3, 0.5, 1]}

claims:
  - says: NCG recovers the size of the constant c, within a factor of 2.5.
    solver: ncg
    metric: constant
    near: case.constant
    factor: 2.5
  - {says: NCG comes nearest to the true distances., solver: ncg, metric: edm_error, lowest: true}
