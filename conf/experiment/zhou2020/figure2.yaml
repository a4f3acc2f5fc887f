title: "Zhou, Xiu & Qi (2020), Figure 2: the word network"
instances: 1
describe: [density]
metrics: [rmsd, rrmsd]
solvers: [preeedm]

cases:
  - {label: "n={n}", problem: word, options: {fixed_points: true, n: 500}}

figures:
  - {layout: true_network}
