"""Fitting attachment by maximum likelihood."""
