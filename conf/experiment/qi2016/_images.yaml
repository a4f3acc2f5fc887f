# What the experiments on pictures share.
metrics: [trustworthiness, agreement, circular_order]

solvers:
  llemds: {heading: LLEMDS}
  lle: {heading: LLE}
  lle_mean: {heading: LLE(mean), solver: lle, options: {gaps: mean}, apart: true}

table:
  headings: {trustworthiness: trust, agreement: agr., circular_order: order}
  formats: {trustworthiness: .3f, agreement: .3f, circular_order: .2f}
  width: 130  # SIAM Journal on Optimization

smoke:
  - {label: digit1 n=150, problem: mnist, options: {digits: [1], n: 150, gappy_rows: 0.2}}
