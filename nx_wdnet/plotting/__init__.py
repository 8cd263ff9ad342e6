"""Figures. Each function draws on ``ax`` and returns it.

Without ``ax``, a plot goes on matplotlib's current axes, so two plots of one kind overlay. If those
hold another kind of plot of ours, it opens a new figure.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "nx_wdnet.plotting needs matplotlib: run 'pip install matplotlib', or install the package "
        "with its extra, 'pip install \".[plot]\"'"
    ) from error

from ._aging import aging
from ._attachment import attachment_function
from ._distributions import clustering_by_degree, degree_distribution, strength_distribution
from ._drawing import draw
from ._estimates import estimates
from ._fitness import fitness
from ._goodness import goodness_of_fit
from ._memory import memory
from ._rewiring import rewiring_trace
from ._rich_club import rich_club

__all__ = [
    "aging",
    "attachment_function",
    "clustering_by_degree",
    "degree_distribution",
    "draw",
    "estimates",
    "fitness",
    "goodness_of_fit",
    "memory",
    "rewiring_trace",
    "rich_club",
    "strength_distribution",
]

# Pickles of these functions name the public path, which never moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
