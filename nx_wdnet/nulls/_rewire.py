"""TRANSITION: import from nulls.assortativity."""

from .assortativity._classes import DegreeClasses as DegreeClasses  # TRANSITION
from .assortativity._result import Rewiring as Rewiring  # TRANSITION
