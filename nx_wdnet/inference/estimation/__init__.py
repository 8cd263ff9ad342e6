"""What all fits share: the solver, estimates, intervals, tables and comparison."""
