title: "Beyond the papers: the stress of dissimilarities that are not distances"
instances: 5
metrics: [stress]
table:
  rows: {data: "{data}", dim: "{dim}"}
  grouped: true
  headings: {stress: ""}
  formats: {stress: .4f}
notes:
  - The stress is √(Σ(d − δ)² / Σδ²), where δ is a dissimilarity and d the distance on the map.

solvers:
  mle: {}
  stress: {}
  smacof: {}
  cmds: {}
  embed: {}
  sqredm: {}
  sklearn_mds: {}
  sgd2: {}

_case: &case {label: "{data} dim={dim}", grid: {dim: [2, 3]}}

cases:
  - {<<: *case, problem: morse, tags: {data: Morse}, instances: 1}
  - {<<: *case, problem: kinship, tags: {data: kinship}, instances: 1}
  - {<<: *case, problem: wish, tags: {data: Wish}, instances: 1}
  - {<<: *case, problem: tree, tags: {data: tree}}
  - {<<: *case, problem: bray_curtis, tags: {data: Bray–Curtis}}

smoke:
  - {<<: *case, problem: tree, options: {n: 20}, tags: {data: small tree}, without: [sklearn_mds, sgd2]}

figures:
  - {layout: ratios, metrics: [stress], title: stress over the lowest, worst: 1.5, name: stress}
