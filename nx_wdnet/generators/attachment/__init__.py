"""Preferential attachment: the growth loop, and the models on it."""
