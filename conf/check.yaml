# The cases of `python -m edmbench check`. Every built-in solver runs on each one that it takes.
# They are well conditioned, so that another BLAS leads to the same minimum.
network:
  problem: snlb
  options: {n: 40, anchors: 6, radio_range: 0.6, noise: 0.05}
sparse cloud:
  problem: gaussian
  options: {n: 30, fraction: 0.7, noise: 0.05}
complete helix:
  problem: helix
  options: {n: 30, radio_range: null, noise: 0.05}

# A sparse network in a region far from convex. Only the solvers named here run on it.
# embed folds, and leaves the refinement hundreds of steps to go.
folded spiral:
  problem: shape
  options: &spiral {region: spiral, n: 400, radio_range: 0.08, noise: 0.05}
  solvers: [embed]
# Without growth mle folds too, at 30 times the error. The arm sways, so rounding alone moves the error by 6%.
spiral:
  problem: shape
  options: *spiral
  solvers: [mle]
  tolerance: 0.3
