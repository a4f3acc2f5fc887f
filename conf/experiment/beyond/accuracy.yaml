title: "Beyond the papers: the error beside the Cramér–Rao bound"
instances: 20
metrics: [rrmsd, time]
bound: true
table:
  headings: {rrmsd: RMSD}
notes:
  - The bound counts the measured distances alone. mle also uses the radio range, so it can lie below the bound.

solvers:
  embed: {}
  preeedm: {}
  mle: {}

cases:
  - {label: "square, 4 anchors n={n}", problem: snla, grid: {n: [504, 1004]}}
  - {label: "square, 50 anchors n={n}", problem: snlb, options: {n: 500}}
  - {label: "square, additive n={n}", problem: snla, options: {n: 504, noise_model: additive}}
  - {label: "word n={n}", problem: word, options: {n: 300}}
  - {label: "{region} n={n}", problem: shape, grid: {region: [ring, holes, bay, comb, spiral]}, options: {n: 1000}}
  - {label: "molecule {source}", problem: molecule, grid: {source: [1PTQ, 1AX8]}}

smoke:
  - {label: "small {region} n={n}", problem: shape, grid: {region: [ring, spiral]}, options: {n: 150, radio_range: 0.22}}

figures:
  - {layout: maps, cases: [ring, comb], name: maps}
  - {layout: maps, cases: [spiral], name: spiral}
