title: "Beyond the papers: square networks of growing size, at 30 neighbours a point"
instances: 3
describe: [pairs]
metrics: [rrmsd, time]
bound: true
table:
  rows: {n: "{n:,}"}
  headings: {rrmsd: RMSD}
  formats: {pairs: .0f}
notes:
  - The methods that hold n×n arrays run on the small cases only.

solvers:
  embed: {}
  preeedm: {}
  mle: {}

# The radio range is √(30/πn).
cases:
  - &square {label: "n={n}", problem: snla, each: [{n: 300, radio_range: 0.1784}, {n: 1000, radio_range: 0.0977}]}
  - {<<: *square, each: [{n: 3000, radio_range: 0.0564}], without: [embed]}
  - <<: *square
    each: [{n: 10000, radio_range: 0.0309}, {n: 30000, radio_range: 0.01784}, {n: 100000, radio_range: 0.00977}]
    without: [embed, preeedm]

smoke:
  - {<<: *square, label: "small n={n}", each: [{n: 60, radio_range: 0.4}, {n: 120, radio_range: 0.28}]}

figures:
  - {layout: curves, x: n, metrics: [time, rrmsd], xlabel: points, log_x: true, log_y: true, name: scaling}
