extends: _spheres.yaml
title: "Bai, Qi & Xiu (2015), Figure 1: Ekman's colours on a circle"
metrics: [radius, stress, circular_order]

_opposed: &opposed {poles: [[0, 7], [1, 8], [2, 9], [3, 10], [4, 11], [5, 12], [6, 13]]}

cases:
  - {label: ekman, problem: ekman}
  - {label: ekman poles, problem: ekman, solver_options: {fits: *opposed, fits_printed: *opposed}}

smoke: [ekman, ekman poles]

figures:
  - {layout: colour_wheel}

claims:
  - says: The colours lie around the circle in the order of their wavelengths, with or without poles.
    solver: fits
    metric: circular_order
    above: 1
