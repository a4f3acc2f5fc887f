extends: _spheres.yaml
title: "Bai, Qi & Xiu (2015), Figure 3: 30 world cities from their air distances"
metrics: [radius, procrustes_error]
notes:
  - FITS gives the centre's distances no weight here, since model (5) as printed misses the published radii.
  - The paper turns the air distances into chords with the Earth's radius. The second row fits the arcs without it.

cases:
  - {label: ha30, problem: ha30}
  - label: ha30 radius unknown
    problem: ha30
    options: {great_circle: true}
    solver_options: {fits: {great_circle: true}, fits_printed: {great_circle: true}}

figures:
  # Two cities of known latitude and longitude turn the globe upright, and a third undoes any reflection.
  - {layout: globe, landmarks: {London: [51.5, 0], Tokyo: [35.7, 139.7], Capetown: [-33.9, 18.4]}}

claims:
  - says: FITS recovers the Earth's radius, to 0.1%.
    solver: fits
    metric: radius
    near: 39.59
    factor: 1.001
