title: "Qi (2016), Figure 2: Torgerson's five points from comparative distances"
instances: 1
metrics: [constant]
notes: ["As in the paper, the comparative distances are read as squared ones, so the shape is not to scale."]

solvers:
  lingoes: {heading: Lingoes}
  ncg: {heading: NCG}

table:
  headings: {constant: c}
  formats: {constant: .4f}
  width: 130  # SIAM Journal on Optimization

cases:
  - {label: torgerson n=5, problem: torgerson}

verdicts:
  # The printed 3 is exact, so it is held to the same digits as 1.2160.
  - {metric: constant, tolerance: 0.00005}

figures:
  - {layout: wheels, hub: 4}
