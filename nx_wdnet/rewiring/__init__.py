"""Rewiring to chosen assortativity coefficients, with every degree kept."""
