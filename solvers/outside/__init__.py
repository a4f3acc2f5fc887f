"""What the adapters of outside libraries share. docs/solvers.md says how each is configured, and why."""
