"""The way in from the caller's graph type."""

from typing import Any

from .._util.checks import show
from ..convert._columns import Wanted
from ..convert._libraries import Library, foreign_library, read_parts
from ._array_graph import ArrayGraph


def library_of(G: object, name: str = "G") -> Library:
    """Which kind of graph the caller passed as the argument ``name``."""
    library = "arrays" if isinstance(G, ArrayGraph) else foreign_library(G)
    if library is None:
        raise TypeError(
            f"{name} must be a NetworkX graph, an igraph.Graph, an ArrayGraph, a square NumPy or "
            f"SciPy matrix, or a pandas DataFrame, got {show(G)}"
        )
    return library


def read_graph(
    G: Any,
    name: str = "G",
    *,
    edge_keys: Wanted = None,
    node_keys: Wanted = None,
) -> ArrayGraph:
    """`as_array_graph`, free to skip the attributes outside ``edge_keys`` and ``node_keys``."""
    library = library_of(G, name)
    if library != "arrays":
        G = ArrayGraph._trusted(*read_parts(G, library, name, edge_keys, node_keys))
    return G._checked()


def as_array_graph(G: Any) -> ArrayGraph:
    """Convert any supported graph to an `ArrayGraph`, keeping its labels and attributes.

    Every function of the package does this itself. Do it once to save the cost over many calls.

    Parameters
    ----------
    G : graph
        - A NetworkX graph or view. Multigraph keys are not kept.
        - An ``igraph.Graph``. Distinct vertex names become the labels.
        - A square NumPy or SciPy matrix: directed, the row is the source, an entry is a ``weight``.
        - A DataFrame, read as directed: a table with the columns ``source`` and ``target``, whose
          other columns become edge attributes, or a square matrix with labelled rows and columns.
        - An `ArrayGraph`, which is returned itself.

    Returns
    -------
    ArrayGraph

    Examples
    --------
    >>> A = wd.as_array_graph(nx.DiGraph([("a", "b"), ("c", "a")]))
    >>> A.labels, A.source.tolist(), A.target.tolist()
    (('a', 'b', 'c'), [0, 2], [1, 0])
    """
    return read_graph(G)
