"""Figures. Each function draws on ``ax``, by default matplotlib's current axes, and returns it."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "nx_wdnet.plotting needs matplotlib: run 'pip install matplotlib', or install the package "
        "with its extra, 'pip install \".[plot]\"'"
    ) from error

from ._attachment import attachment_function
from ._distributions import clustering_by_degree, degree_distribution, strength_distribution
from ._drawing import draw
from ._goodness import goodness_of_fit
from ._rewiring import rewiring_trace
from ._rich_club import rich_club

__all__ = [
    "attachment_function",
    "clustering_by_degree",
    "degree_distribution",
    "draw",
    "goodness_of_fit",
    "rewiring_trace",
    "rich_club",
    "strength_distribution",
]

# Pickles of these functions name the public path, which never moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
