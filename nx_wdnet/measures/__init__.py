"""Centrality, assortativity and clustering."""
