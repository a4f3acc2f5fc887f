title: "Qi & Yuan (2014), Figure 1: EMBED before and after refinement"
instances: 1
metrics: [rmsd, rrmsd]

solvers:
  embed: {heading: EMBED}

table:
  headings: {rmsd: RMSD before, rrmsd: RMSD after}

_network: &network {label: "SNLa n={n}", problem: snla}

cases:
  - {<<: *network, options: {n: 1000}}

smoke:
  - {<<: *network, options: {n: 104}}

figures:
  - {layout: before_and_after}

claims:
  - says: Refinement brings the sensors much nearer to their true positions, by a factor of 2 or more.
    solver: embed
    metric: rrmsd
    below: embed.rmsd
    factor: 0.5
