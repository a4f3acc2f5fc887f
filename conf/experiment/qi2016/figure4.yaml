extends: _images.yaml
title: "Qi (2016), Figure 4: pictures that lack a random tenth of their pixels"
instances: 10
notes:
  - LLE uses the same distances as LLEMDS, and LLE(mean) fills each gap with that pixel's mean.
  - The measures are trustworthiness, agreement with LLE on the complete pictures, and circular order. Each is 1 at best.

cases:
  - label: teapots pD=0.1 K=4
    problem: teapots
    options: {gappy_rows: 0.1}
    solver_options: {llemds: {neighbours: 4}, lle: {neighbours: 4}, lle_mean: {neighbours: 4}}
  - label: digit1 pD=0.2 K=6
    problem: mnist
    options: {gappy_rows: 0.2}
    solver_options: {llemds: {neighbours: 6}, lle: {neighbours: 6}, lle_mean: {neighbours: 6}}

figures:
  - {layout: thumbnails, across: 3}

claims:
  - says: LLEMDS keeps the structure that LLE finds in the complete pictures, with an agreement of 0.9 or more.
    solver: llemds
    metric: agreement
    above: 0.9
  - {says: LLEMDS puts the teapots in their true order., solver: llemds, metric: circular_order, above: 1, cases: teapots}
