title: "Qi & Yuan (2014), Table 1: round-trip times between Internet hosts, in 7 dimensions"
instances: 1
describe: [n, density]
metrics: [time, obj, stress]
notes:
  - As in the paper, EMBED is not refined here.

solvers:
  mbo: {heading: MBO}
  embed: {heading: EMBED, refine: false}

table:
  heading: Problems
  rows: {Name: "{source}"}
  headings: {time: cpu}
  formats: {obj: .2e, stress: .3f, density: .2%}
  width: 119  # Mathematical Programming

cases:
  - {label: "{source}", problem: latency, grid: {source: [Ng19, King1740, Meridian2500, PlanetLab, Seattle]}}

smoke: [Seattle]

verdicts:
  - {metric: obj, not_judged: "obj depends on the unit of time, which the paper does not state."}
