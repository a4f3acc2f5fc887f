title: "Beyond the papers: 10% multiplicative noise, and a share of gross outliers"
instances: 20
metrics: [rrmsd, time]
table:
  rows: {points: "{layout}", outliers: "{outliers:.0%}"}
  grouped: true
  headings: {rrmsd: RMSD, outlier_share: found}
  formats: {outlier_share: .1%}
notes:
  - An outlier is drawn uniformly up to twice the longest true distance among the measured pairs.
  - The column "found" has the share of outliers that mle estimates.

solvers:
  embed: {}
  preeedm: {}
  mle: {metrics: [rrmsd, outlier_share, time]}

_shares: &shares {outliers: [0, 0.05, 0.1, 0.2, 0.3]}

cases:
  - {label: "square outliers={outliers}", problem: snla, grid: *shares, tags: {layout: square}}
  - {label: "holes outliers={outliers}", problem: shape, options: {region: holes}, grid: *shares, tags: {layout: holes}}
  - {label: "1PTQ outliers={outliers}", problem: molecule, grid: *shares, tags: {layout: 1PTQ}}

smoke:
  - {label: "small outliers={outliers}", problem: snla, options: {n: 80}, grid: {outliers: [0, 0.1]}, tags: {layout: square}}

figures:
  - {layout: curves, x: outliers, by: layout, metrics: [rrmsd], xlabel: share of outliers, log_y: true, name: robustness}
