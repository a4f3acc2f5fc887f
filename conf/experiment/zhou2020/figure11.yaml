extends: table6.yaml
title: "Zhou, Xiu & Qi (2020), Figure 11: conformations of Example 5"
instances: 1

cases:
  - label: "{source} n={atoms}"
    problem: nmr
    solver_options: {sfsdp: {max_entries: 400000, max_iterations: 500}}
    each: [{source: 1GM2, atoms: 166}, {source: 1AU6, atoms: 506}, {source: 1LFB, atoms: 641}]

smoke:
  - {label: 1LFB n=641, problem: nmr, options: {source: 1LFB, atoms: 641}, without: [pc, sfsdp, ppas, evedm]}

figures:
  - {layout: maps, across: 6}
