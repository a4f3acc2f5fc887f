title: "Qi (2016), Figure 1: a wheel of 15 points with one wrong distance"
instances: 1
metrics: [constant, rmsd]

solvers:
  cmds: {heading: cMDS, metrics: [rmsd]}
  cailliez: {heading: Cailliez}
  lingoes: {heading: Lingoes}
  ncg: {heading: NCG}

table:
  headings: {constant: c, rmsd: RMSD}
  formats: {constant: .4f, rmsd: .3f}
  width: 130  # SIAM Journal on Optimization

cases:
  - {label: circle n=15, problem: outlier_circle}

verdicts:
  - {metric: constant, tolerance: printed}

figures:
  - {layout: wheels, hub: 0}

claims:
  - {says: NCG adds the smallest constant., solver: ncg, metric: constant, lowest: [cailliez, lingoes]}
  - {says: NCG distorts the network least., solver: ncg, metric: rmsd, lowest: true}
