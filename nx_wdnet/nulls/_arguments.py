"""TRANSITION: for benchmarks/rewiring.py."""

from .assortativity._arguments import check_bounds as check_bounds  # TRANSITION
