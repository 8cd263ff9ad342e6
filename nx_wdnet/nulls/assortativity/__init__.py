"""The range of the assortativity coefficients, and rewiring to chosen ones."""
