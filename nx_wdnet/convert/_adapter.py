"""What every adapter does: read a caller's graph, and answer in the caller's type."""

from typing import Any, ClassVar

from .._util._pages import PausedCollector
from .._util.types import Floats
from ._parts import Arrays, Parts
from .tables._columns import plain_values
from .tables._names import Wanted


class Adapter:
    """The graph ``G`` of another library, which was passed as the argument ``name``."""

    #: One of "networkx", "igraph", "matrix", "table" and "list".
    kind: ClassVar[str]

    def __init__(self, G: Any, name: str) -> None:
        self.G = G
        self.name = name

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        """Read the graph as arrays. Attributes that are not wanted may be skipped."""
        raise NotImplementedError

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        """Return one value per node as the library's users expect it; by default, as a dict."""
        with PausedCollector():
            return dict(zip(graph.labels, plain_values(values), strict=True))
