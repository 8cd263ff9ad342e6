"""TRANSITION: for benchmarks/rewiring.py."""

from .assortativity._classes import DegreeClasses as DegreeClasses  # TRANSITION
