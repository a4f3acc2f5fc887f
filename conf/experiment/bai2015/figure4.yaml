extends: _spheres.yaml
title: "Bai, Qi & Xiu (2015), Figure 4: a circle through six points"
metrics: [radius, circle_error]

cases:
  - {label: circle n=6, problem: circle_fit}

verdicts:
  - metric: [radius, circle_error]
    tolerance: 0.0003
    differs: The published circle lies between the minimisers of the two models, as if its iteration had stopped early.

figures:
  - {layout: fitted_circles}

claims:
  - {says: "f₁ is not far from the best known, 3.1724.", solver: fits, metric: circle_error, near: 3.1724}
