"""The direct way to and from NetworkX, for the backend, which has checked its own arguments."""

from typing import Any

from ..convert._networkx import from_networkx, overrides_adjacency, to_networkx
from ..convert.tables._names import Wanted
from ._array_graph import ArrayGraph

__all__ = ["overrides_adjacency", "read_networkx", "to_networkx"]


def read_networkx(G: Any, *, edge_keys: Wanted, node_keys: Wanted) -> ArrayGraph:
    """Read a NetworkX graph with the attributes of exactly these names, and with no warnings.

    The keys map each name to the value that stands in where it is not set. None reads them all.
    """
    return ArrayGraph._from_parts(from_networkx(G, edge_keys=edge_keys, node_keys=node_keys))
