extends: _tables.yaml
title: "Qi & Yuan (2014), Table 2: all distances, 10% additive noise"

solvers:
  sdp: {heading: SDP}
  mbo: {heading: MBO, metrics: [time, obj, rmsd]}
  embed: {heading: EMBED}
  cmds: {heading: cMDS, refine: true, apart: true, metrics: [rrmsd]}
  mle: {apart: true, metrics: [time, rrmsd]}

table:
  formats: {obj: .2e, rmsd: .2e, rrmsd: .2e}

_survey: &survey {radio_range: null, noise_model: additive}

cases:
  - {label: "helix n={n}", problem: helix, options: {<<: *survey, n: 121}}
  - label: "{source} n={n}"
    problem: cities
    options: *survey
    each: [{source: uscap, tags.n: 50}, {source: kn57, tags.n: 57}, {source: wg59, tags.n: 59}]
  - {label: "SNLa n={n}", problem: snla, options: {<<: *survey, n: 104}, tags: {name: SNLa}, without: [mbo]}
  - {label: "SNLb n={n}", problem: snlb, options: {<<: *survey, n: 100}, tags: {name: SNLb}, without: [mbo]}

smoke: [helix n=121, uscap n=50]

claims:
  - {says: SDP and EMBED are about equally accurate., solver: embed, metric: rrmsd, near: sdp}
  - says: EMBED takes a fraction of SDP's time, a tenth at most.
    solver: embed
    metric: time
    below: sdp
    factor: 0.1
  - says: MBO is much less accurate than EMBED on uscap and kn57, by half or more.
    solver: mbo
    metric: rmsd
    above: embed.rrmsd
    factor: 1.5
    cases: [uscap, kn57]
