title: "Qi & Yuan (2014), Figure 2: time and RMSD against the radio range, 10% multiplicative noise"
instances: 10
metrics: [time, rrmsd]
notes:
  - EMBED(o) starts without shortest paths. MBO is not refined, as in the paper.
  - The paper has 1GM2 alone. On the larger 1PTQ, SDP runs at four ranges only, and for at most 2000 iterations.

solvers:
  sdp: {heading: SDP, instances: 3, time_limit: 300}
  mbo: {heading: MBO}
  embed: {heading: EMBED}
  embed_o: {heading: EMBED(o), solver: embed, options: {shortest_paths: false, rank_tolerance: 1.0e-8}}
  mle: {apart: true}

table:
  rows: {Name: "{source}", R: "{radio_range}"}
  grouped: true
  headings: {rrmsd: RMSD}
  formats: {rrmsd: .3f}
  width: 119  # Mathematical Programming

cases:
  - &sweep
    label: "{source} R={radio_range}"
    problem: molecule
    options: {source: 1GM2, atoms: 166}
    grid: {radio_range: [4, 5, 6, 7, 8, 10, 12]}
  - {<<: *sweep, options: {source: 1PTQ}, grid: {radio_range: [4, 6, 8, 10]}, solver_options: {sdp: {max_iterations: 2000}}}
  - {<<: *sweep, options: {source: 1PTQ}, grid: {radio_range: [5, 7, 12]}, without: [sdp]}

smoke:
  - {<<: *sweep, grid: {radio_range: [6, 10]}, without: [sdp]}

figures:
  - {layout: curves, x: radio_range, by: source, metrics: [time, rrmsd], xlabel: radio range R (Å)}

# Section 6.3(f) calls an RMSD of 2 acceptable.
_works: &works {metric: rrmsd, below: 2, cases: 1GM2}
claims:
  - says: SDP takes far longer than MBO and EMBED, ten times or more.
    solver: [mbo, embed]
    metric: time
    below: sdp
    factor: 0.1
    cases: 1GM2
  - {says: "EMBED is the most accurate, or within 5% of it.", solver: embed, metric: rrmsd, lowest: [sdp, mbo], factor: 1.05, cases: 1GM2}
  - {says: All three improve as the range grows., solver: [sdp, mbo, embed], metric: rrmsd, falls: radio_range, cases: 1GM2}
  - {says: "At R = 4, SDP and MBO fail, with an RMSD of 5 or more.", solver: [sdp, mbo], metric: rrmsd, above: 5, cases: 1GM2 R=4}
  - {<<: *works, says: EMBED works from R = 4., solver: embed}
  - {<<: *works, says: SDP works from R = 5., solver: sdp, without: R=4}
  - {<<: *works, says: EMBED(o) works from R = 6., solver: embed_o, without: [R=4, R=5]}
  - {<<: *works, says: MBO works from R = 7., solver: mbo, without: [R=4, R=5, R=6]}
  - says: "EMBED needs its shortest paths: without them it fails below R = 6."
    solver: embed_o
    metric: rrmsd
    above: 2
    cases: [1GM2 R=4, 1GM2 R=5]
  - {says: EMBED(o) takes longer than EMBED., solver: embed_o, metric: time, above: embed, cases: 1GM2}
