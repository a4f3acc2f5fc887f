# What Tables 2 to 5 share. The paper's "rmsd" is after refinement for EMBED and SDP, and without for MBO.
instances: 20
metrics: [time, obj, rrmsd]
notes: ["cMDS is a control: classical scaling of shortest paths, with the same refinement as EMBED."]

solvers:
  mbo: {heading: MBO, metrics: [time, obj, rmsd]}
  embed: {heading: EMBED}
  cmds: {heading: cMDS, refine: true, apart: true, metrics: [rrmsd]}
  mle: {apart: true, metrics: [time, rrmsd]}

table:
  heading: Problems
  rows: {Name: ["{source}", "{name}", "{problem}"], n: ["{atoms}", "{n}"]}
  headings: {time: cpu, rrmsd: rmsd, density: Density, radio_range: R}
  formats: {obj: .2f, rmsd: .2e, rrmsd: .2e, density: .2%, radio_range: .1f}
  width: 119  # Mathematical Programming
