# Made the store and the files beside it:
#   python -m edmbench +experiment=sample.yaml instances=2 results_dir=. && mv sample/*.csv sample/*.json .
solvers: {embed: {heading: EMBED}, lle: {}}
cases:
  - {label: "n={n}", problem: snla, options: {n: 12, radio_range: 0.9}}
  - {label: absent, problem: molecule, options: {source: 1PBM}}
table: {metrics: down, formats: {rmsd: .1e}}
claims: [{says: embed is the more accurate., solver: embed, metric: rrmsd, lowest: true}]
