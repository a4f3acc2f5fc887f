# What the three figures share.
table:
  rows: {n: "{n}"}
  headings: {iterations: steps, dimension: rank, rmsd: RMSD}
  formats: {iterations: .0f, rmsd: .1e}
  width: 86  # one column of the IEEE's proceedings

verdicts:
  - metric: iterations
    note: The count depends on the start, the step rule and the stopping test, which the paper leaves open.
