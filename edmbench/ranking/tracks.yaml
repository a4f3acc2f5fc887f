# The leaderboard's tracks. Any change to a track's cases raises its version, and all solvers run again.
# Seeds 73000 to 73999 are kept for the tracks: tune no solver on them. No two cases share a seed, so
# that the instances are independent.

time_limit: 10  # standard seconds for each run

# Every built-in solver is on the board but these.
left_off:
  fits: places points on a sphere
  isomap: unrolls a manifold
  lle: unrolls a manifold
  llemds: unrolls a manifold
  cailliez: repairs a matrix by an additive constant
  lingoes: repairs a matrix by an additive constant
  ncg: repairs a matrix by an additive constant
  sdp_edm: is a slow check on enewton

tracks:
  networks:
    version: 1
    title: Dense, sparse and non-convex sensor networks
    defaults: {problem: snlb, draws: 3}
    cases:
      dense: {seed: 73110, problem: snla, options: {n: 104, radio_range: 0.4, noise: 0.1}}
      dense, additive noise:
        {seed: 73120, options: {n: 100, anchors: 10, radio_range: 0.35, noise: 0.2, noise_model: additive}}
      sparse: {seed: 73130, options: {n: 200, anchors: 10, radio_range: 0.13, noise: 0.1}}
      sparse, no anchors: {seed: 73140, options: {n: 120, anchors: 0, radio_range: 0.18, noise: 0.05}}
      bay: {seed: 73150, problem: shape, options: {region: bay, n: 150, anchors: 6, radio_range: 0.15, noise: 0.1}}
      comb: {seed: 73160, problem: shape, options: {region: comb, n: 150, anchors: 6, radio_range: 0.15, noise: 0.05}}
      letters: {seed: 73170, problem: word, options: {n: 200, anchors: 10, radio_range: 0.1, noise: 0.1}}

  robust:
    version: 1
    title: Outliers, heavy tails, blocked paths and systematic errors
    defaults: {problem: snlb, draws: 3}
    cases:
      10% outliers:
        {seed: 73210, options: {<<: &network {n: 80, anchors: 10, radio_range: 0.4, noise: 0.03}, outliers: 0.1}}
      30% outliers: {seed: 73220, options: {<<: *network, outliers: 0.3}}
      heavy tails: {seed: 73230, options: {<<: *network, student_dof: 1.5}}
      log-normal: {seed: 73240, options: {<<: *network, noise: 0.3, noise_model: lognormal}}
      40% blocked: {seed: 73250, options: {<<: *network, blocked: 0.4}}
      offset and scale: {seed: 73260, options: {<<: *network, offset: 0.02, scale: 1.05}}
      delays: {seed: 73270, options: {<<: *network, delays: 0.015}}

  molecules:
    version: 1
    title: Molecules from distances and from bounds
    defaults: {draws: 3}
    cases:
      1GM2, distances: {seed: 73310, problem: molecule, options: {source: 1GM2, fraction: 0.3, noise: 0.1}}
      1GM2, bounds: {seed: 73320, problem: nmr, options: {source: 1GM2, fraction: 0.5, noise: 0.1}}
      1PTQ, bounds: {seed: 73330, problem: nmr, options: {source: 1PTQ, fraction: 0.5, noise: 0.1}}
      lattice: {seed: 73340, problem: lattice, options: {side: 4, noise: 0.1}}
      lattice, heavy noise: {seed: 73350, problem: lattice, options: {side: 4, noise: 0.4}}

  completion:
    version: 1
    title: Shapes from few exact pairs
    # A few points of so thin a graph have too few pairs to be fixed, hence the floor.
    defaults: {problem: completion, draws: 4, measure: misplaced, floor: 0.05}
    cases:
      3-D, 1.5 pairs per unknown: {seed: 73410, options: {n: 100, dim: 3, oversampling: 1.5}}
      3-D, 2 pairs per unknown: {seed: 73420, options: {n: 100, dim: 3, oversampling: 2}}
      3-D, 3 pairs per unknown: {seed: 73430, options: {n: 100, dim: 3, oversampling: 3}}
      2-D, 2 pairs per unknown: {seed: 73440, options: {n: 100, dim: 2, oversampling: 2}}
      2-D, 3 pairs per unknown: {seed: 73450, options: {n: 100, dim: 2, oversampling: 3}}

  measured:
    version: 1
    title: Real ranging measurements
    defaults: {options: {}}
    cases:
      Michigan: {problem: michigan}
      Michigan, raw: {problem: michigan, options: {raw: true}}
      IDLab: {problem: idlab}
      IDLab, heights: {problem: idlab, options: {heights: true}}
      Lund, ranges: {problem: lund, options: {signal: range}}
      Lund, strength: {problem: lund, options: {signal: strength}}
      Utah: {problem: utah}
      Plaza: {problem: plaza}

  dissimilarities:
    version: 1
    title: Dissimilarities that no points have, scored by stress
    defaults: {options: {}, measure: stress}
    cases:
      Morse signals: {problem: morse}
      kinship terms: {problem: kinship}
      countries: {problem: wish}
      colours: {problem: ekman}
      trade: {problem: trading}
      tree: {seed: 73610, draws: 3, problem: tree, options: {n: 100}}
      tree, 3-D: {seed: 73620, draws: 3, problem: tree, options: {n: 60, dim: 3}}
      Bray–Curtis: {seed: 73630, draws: 3, problem: bray_curtis, options: {n: 60, gradients: 3}}
