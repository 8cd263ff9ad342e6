"""Benchmarks: ratios to a peer, in one run. Start them with ``python -m benchmarks``."""
