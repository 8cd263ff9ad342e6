"""Answers that take another library to make: tables, layouts and NetworkX's errors.

Each library is imported only when an answer needs it.
"""

from .._util.types import Floats
from ..convert._dask import lazy_table
from ..convert._pandas import to_frame
from ._array_graph import ArrayGraph

__all__ = ["convergence_error", "lazy_table", "spring_positions", "to_frame"]


def convergence_error(iterations: int) -> Exception:
    """Return the error that NetworkX raises when a power iteration fails."""
    from ..convert import _networkx

    return _networkx.convergence_error(iterations)


def spring_positions(graph: ArrayGraph, seed: int) -> Floats:
    """Return a row (x, y) for each node, by NetworkX's force-directed layout."""
    from ..convert import _layout

    return _layout.spring_positions(graph, seed)
