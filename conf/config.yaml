defaults:
  - _self_
  - preset: quick
  # These two groups are filled from the registries, so that each default is stated once, in Python.
  - problem: null
  - solver: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

cases: null               # keep the cases whose label contains one of these words
solvers: null             # keep these columns; any other solver named here is added
extra_solvers: []         # add these solvers, by name or file, to all the columns
options: {}               # options.<solver>.<option>=value, within an experiment
seed: 0                   # the first seed
instances: null           # how many seeds; null: as the preset says
refine: null              # least-squares refinement after the solver; null: as the solver declares
largest_component: false  # solve the largest part of a disconnected problem
published: true           # show the published numbers and the verdicts in an experiment's table
stderr: false             # add ± one standard error to each of its means
results_dir: results/local
workers: null             # processes; null: one for each core
threads: 1                # BLAS threads in each of them
time_limit: null          # seconds for each run; null: the experiment's own, or half an hour
memory_limit: null        # gigabytes for each worker; null: a share of the machine's

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${results_dir}/hydra
    subdir: .
  job:
    name: edmbench
    chdir: false
