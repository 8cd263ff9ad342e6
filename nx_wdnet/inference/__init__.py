"""Fitting models to observed networks, and testing the fits on ensembles."""
