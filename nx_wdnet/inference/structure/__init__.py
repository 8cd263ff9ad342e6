"""Fitting by a search for the model whose graphs have the observed structure."""
