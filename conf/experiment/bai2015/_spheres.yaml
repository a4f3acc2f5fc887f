# What the four examples share. Nothing in them is random.
instances: 1
metrics: [radius, stress]
notes:
  - FITS gives the centre's distances no weight here, since model (5) as printed misses the published radii.

solvers:
  fits: {heading: FITS}
  fits_printed: {heading: model (5) as printed, solver: fits, options: {model: printed}}

table:
  rows: {Example: "{label}"}
  headings: {radius: R, procrustes_error: f, circle_error: f₁, circular_order: in order}
  formats: {radius: .4f, stress: .4f, procrustes_error: .4f, circle_error: .4f, circular_order: .0%}
  width: 130  # SIAM Journal on Optimization

verdicts:
  - {metric: radius, tolerance: 0.0003}
