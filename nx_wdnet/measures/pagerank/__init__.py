"""PageRank, and the solver behind it."""
