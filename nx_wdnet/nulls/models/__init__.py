"""Null models: random graphs to compare a given graph with."""
