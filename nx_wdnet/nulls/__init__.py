"""Null models, and rewiring to chosen assortativity coefficients."""
