"""Node fitness: a hidden factor on each score, which follows a Gamma law of mean 1."""
