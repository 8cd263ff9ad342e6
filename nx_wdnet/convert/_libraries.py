"""Which library a graph is from, and which converter serves it."""

from typing import Any, Literal, TypeAlias

import numpy as np

from .._util._pages import ManyObjects
from .._util.checks import is_instance
from .._util.types import Floats
from ._columns import Wanted, plain_values
from ._igraph import from_igraph
from ._matrix import from_dense, from_sparse
from ._pandas import from_pandas, to_series
from ._parts import Arrays, Parts

#: "arrays" is the package's own.
Library: TypeAlias = Literal["arrays", "networkx", "igraph", "pandas", "sparse", "dense"]


def foreign_library(G: object) -> Library | None:
    """None if this is no graph of another library."""
    if is_instance(G, "networkx", "Graph"):
        return "networkx"
    if is_instance(G, "igraph", "Graph"):
        return "igraph"
    if is_instance(G, "pandas", "DataFrame"):
        return "pandas"
    if is_instance(G, "scipy.sparse", "sparray") or is_instance(G, "scipy.sparse", "spmatrix"):
        return "sparse"
    return "dense" if isinstance(G, np.ndarray) else None


def read_parts(G: Any, library: Library, name: str, edge_keys: Wanted, node_keys: Wanted) -> Parts:
    """The argument ``name`` as arrays. Attributes that are not wanted may be skipped."""
    match library:
        case "networkx":
            from ._networkx import from_networkx

            return from_networkx(G, edge_keys, node_keys)
        case "igraph":
            return from_igraph(G, edge_keys, node_keys)
        case "pandas":
            return from_pandas(G, name, edge_keys)
    return from_sparse(G, name) if library == "sparse" else from_dense(G, name)


def per_node(library: Library, graph: Arrays, values: Floats) -> Any:
    """One value per node, in the way of that library."""
    match library:
        case "networkx":
            with ManyObjects(len(values)):
                return dict(zip(graph.labels, plain_values(values), strict=True))
        case "igraph":
            with ManyObjects(len(values)):
                return plain_values(values)
        case "pandas":
            return to_series(graph.labels, values)
    return values
