"""The way in from the caller's graph type, and the way back out."""

import sys
from collections.abc import Collection, Hashable
from typing import Any, Literal, TypeAlias

import numpy as np

from .._util.checks import is_instance, show
from .._util.memory import require_memory
from ._array_graph import ArrayGraph
from ._columns import Wanted
from ._igraph import from_igraph, to_igraph
from ._matrix import from_dense, from_sparse
from ._merge import merge_parallel_edges
from ._pandas import from_pandas
from ._selection import Attrs, Selection

Library: TypeAlias = Literal["arrays", "networkx", "igraph", "pandas", "sparse", "dense"]


def library_of(G: object, name: str = "G") -> Library:
    """Which kind of graph the caller passed as the argument ``name``."""
    if isinstance(G, ArrayGraph):
        return "arrays"
    if is_instance(G, "networkx", "Graph"):
        return "networkx"
    if is_instance(G, "igraph", "Graph"):
        return "igraph"
    if is_instance(G, "pandas", "DataFrame"):
        return "pandas"
    if is_instance(G, "scipy.sparse", "sparray") or is_instance(G, "scipy.sparse", "spmatrix"):
        return "sparse"
    if isinstance(G, np.ndarray):
        return "dense"
    raise TypeError(
        f"{name} must be a NetworkX graph, an igraph.Graph, an ArrayGraph, a square NumPy or "
        f"SciPy matrix, or a pandas DataFrame, got {show(G)}"
    )


def read_graph(
    G: Any,
    name: str = "G",
    *,
    edge_keys: Wanted = None,
    node_keys: Wanted = None,
) -> ArrayGraph:
    """`as_array_graph`, free to skip the attributes outside ``edge_keys`` and ``node_keys``."""
    match library_of(G, name):
        case "arrays":
            return G._checked()
        case "networkx":
            from ._networkx import from_networkx

            return from_networkx(G, edge_keys, node_keys)
        case "igraph":
            return from_igraph(G, edge_keys, node_keys)
        case "pandas":
            return from_pandas(G, name, edge_keys)
        case "sparse":
            return from_sparse(G, name)
        case "dense":
            return from_dense(G, name)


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


class Output:
    """Checked ``create_using``, ``edge_attrs`` and ``node_attrs``, to price and build a result.

    ``simple`` promises a graph without parallel edges, and makes a simple class the default.
    """

    def __init__(
        self,
        create_using: Any,
        directed: bool,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
        *,
        simple: bool = False,
        networkx_only: bool = False,
    ) -> None:
        self.edge_attrs = Selection("edge_attrs", edge_attrs)
        self.node_attrs = Selection("node_attrs", node_attrs)
        self._class = create_using
        self._directed = directed
        self._simple = simple
        self._library: Library = "networkx"
        igraph_class = getattr(sys.modules.get("igraph"), "Graph", ())
        is_class = isinstance(create_using, type)
        if create_using is ArrayGraph and not networkx_only:
            self._library = "arrays"
        elif is_class and issubclass(create_using, igraph_class) and not networkx_only:
            self._library = "igraph"
        else:
            self._check_networkx_class("" if networkx_only else ", igraph.Graph or wd.ArrayGraph")

    def _check_networkx_class(self, others: str) -> None:
        import networkx as nx

        plain, multi = (
            (nx.DiGraph, nx.MultiDiGraph) if self._directed else (nx.Graph, nx.MultiGraph)
        )
        wanted = f"nx.{multi.__name__}, nx.{plain.__name__}{others}"
        if self._class is None:
            self._class = plain if self._simple else multi
        elif not (isinstance(self._class, type) and issubclass(self._class, nx.Graph)):
            raise TypeError(
                f"create_using must be one of the classes {wanted}, got {show(self._class)}"
            )
        elif issubclass(self._class, nx.DiGraph) != self._directed:
            raise ValueError(
                f"create_using={self._class.__name__} does not fit, because the graph is "
                f"{'directed' if self._directed else 'undirected'}; use one of {wanted}"
            )
        self._multi = issubclass(self._class, nx.MultiGraph)

    def size(
        self,
        nodes: float,
        edges: float,
        node_keys: Collection[Hashable],
        edge_keys: Collection[Hashable],
    ) -> float:
        """Roughly the bytes that the result takes beyond its arrays, if it offers these attributes.

        Asking for an attribute that is not among them is an error.
        """
        node_columns = self.node_attrs.count(node_keys)
        edge_columns = self.edge_attrs.count(edge_keys)
        if self._library == "arrays":
            return 0
        values = 24 * (nodes * node_columns + edges * edge_columns)
        if self._library == "igraph":
            return values + 16 * nodes + 56 * edges
        per_edge = 150 + 120 * bool(edge_columns) + 224 * self._multi
        return values + (400 + 250 * self._directed) * nodes + per_edge * edges

    def build(self, graph: ArrayGraph) -> Any:
        """The graph in the class that was asked for."""
        counts = graph.number_of_nodes(), graph.number_of_edges()
        size = self.size(*counts, graph.node_data, graph.edge_data)
        require_memory(size, {"create_using": self._class, "the graph": graph})
        return self.convert(self.chosen(graph))

    def convert(self, graph: ArrayGraph) -> Any:
        """What `build` does, for a graph that is priced already and has the chosen attributes."""
        if self._library == "arrays":
            return graph
        if self._library == "igraph":
            return to_igraph(graph, self._class)
        from ._networkx import to_networkx

        if not (self._multi or self._simple):
            graph = self.chosen(merge_parallel_edges(graph))  # merging adds a weight
        return to_networkx(graph, self._class)

    def chosen(self, graph: ArrayGraph) -> ArrayGraph:
        """The graph with only the attributes that were asked for."""
        edge_data = self.edge_attrs.of(graph.edge_data)
        node_data = self.node_attrs.of(graph.node_data)
        if len(edge_data) + len(node_data) == len(graph.edge_data) + len(graph.node_data):
            return graph
        ends = graph.source, graph.target
        return ArrayGraph._trusted(
            *ends, graph.labels, graph.directed, edge_data, node_data, graph.graph_data
        )
