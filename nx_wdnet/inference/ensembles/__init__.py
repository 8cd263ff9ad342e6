"""Ensembles of generated graphs, and goodness of fit."""
