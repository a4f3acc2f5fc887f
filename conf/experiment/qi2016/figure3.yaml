extends: _images.yaml
title: "Qi (2016), Figure 3: pictures with a run of missing pixels in each of the first few"
instances: 1
notes:
  - On pictures with gaps, LLE uses the same distances as LLEMDS, and LLE(mean) fills each gap with that pixel's mean.
  - The measures are trustworthiness, agreement with LLE on the complete pictures, and circular order. Each is 1 at best.

_k4: &k4 {llemds: {neighbours: 4}, lle: {neighbours: 4}, lle_mean: {neighbours: 4}}
_k6: &k6 {llemds: {neighbours: 6}, lle: {neighbours: 6}, lle_mean: {neighbours: 6}}
_k12: &k12 {llemds: {neighbours: 12}, lle: {neighbours: 12}, lle_mean: {neighbours: 12}}
_complete: &complete {options: {gappy_rows: 0}, without: [llemds, lle_mean]}

cases:
  - {label: teapots complete K=4, problem: teapots, solver_options: *k4, <<: *complete}
  - {label: teapots L=250 K=4, problem: teapots, solver_options: *k4, options: {gap_run: 250}}
  - {label: digit1 complete K=6, problem: mnist, solver_options: *k6, <<: *complete}
  - {label: digit1 L=80 K=6, problem: mnist, solver_options: *k6, options: {gap_run: 80}}
  - {label: face698 complete K=12, problem: face698, solver_options: *k12, <<: *complete}
  - {label: face698 L=50 K=12, problem: face698, solver_options: *k12, options: {gap_run: 50}}

figures:
  - {layout: thumbnails}

claims:
  - says: LLEMDS keeps the structure that LLE finds in the complete pictures, with an agreement of 0.9 or more.
    solver: llemds
    metric: agreement
    above: 0.9
    without: complete
