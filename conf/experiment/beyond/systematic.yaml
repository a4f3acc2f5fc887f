title: "Beyond the papers: systematic errors, on 100 points with 10 anchors"
instances: 10
describe: [oracle_rmsd]
metrics: [rrmsd]
table:
  rows: {error: "{fault}", size: "{size}"}
  grouped: true
  headings: {rrmsd: RMSD, oracle_rmsd: oracle, oracle_ratio: ratio}
  formats: {rrmsd: .4f, oracle_rmsd: .4f, oracle_ratio: .2f, cover: .0%}
notes:
  - >-
    The points lie in the unit square and range to those within 0.4. The noise is 3% of each distance,
    except where it is log-normal.
  - >-
    The oracle is a fit that knows the form of the errors and which paths are blocked, and that starts at the
    truth. The ratio is that of the RMSD to the oracle's, and the cover is the share of the true positions
    inside the 95% ellipses.

solvers:
  mle: {options: {uncertainty: true}, metrics: [rrmsd, oracle_ratio, cover]}
  embed: {}
  preeedm: {}
  smacof: {}
  scipy_lsq: {}

_network: &network {n: 100, anchors: 10, noise: 0.03}
_case: &case {label: "{fault} {size}", problem: snlb, options: *network}

cases:
  - <<: *case
    tags: {fault: offset}
    each: [{offset: 0.01, tags.size: 0.01}, {offset: 0.05, tags.size: 0.05}, {offset: 0.2, tags.size: 0.2}]
  - <<: *case
    tags: {fault: scale}
    each: [{scale: 0.9, tags.size: 0.9}, {scale: 1.02, tags.size: 1.02}, {scale: 1.1, tags.size: 1.1}]
  - <<: *case
    tags: {fault: delays}
    each: [{delays: 0.005, tags.size: 0.005}, {delays: 0.015, tags.size: 0.015}, {delays: 0.04, tags.size: 0.04}]
  - <<: *case
    tags: {fault: blocked}
    each: [{blocked: 0.1, tags.size: 0.1}, {blocked: 0.3, tags.size: 0.3}, {blocked: 0.6, tags.size: 0.6}]
  - <<: *case
    options: {<<: *network, noise_model: lognormal}
    tags: {fault: log-normal}
    each: [{noise: 0.1, tags.size: 0.1}, {noise: 0.25, tags.size: 0.25}, {noise: 0.5, tags.size: 0.5}]
  - <<: *case
    options: {<<: *network, offset: 0.05, scale: 1.1, delays: 0.015, blocked: 0.3}
    label: the first four
    tags: {fault: the first four, size: middling}

smoke:
  - {<<: *case, label: "small {fault} {size}", options: {n: 30, anchors: 5, radio_range: 0.6, noise: 0.03, offset: 0.05}, tags: {fault: offset, size: 0.05}}

figures:
  - {layout: ratios, metrics: [oracle_ratio], relative: false, title: RMSD over the oracle's, name: systematic}
