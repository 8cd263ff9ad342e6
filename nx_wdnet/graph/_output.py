"""The way out, to the graph type that the caller asks for."""

from collections.abc import Collection, Hashable, Iterable
from typing import Any, Literal, Protocol, TypeVar

import numpy as np

from .._util.memory import require_memory
from .._util.types import Column
from ..convert._choose import adapter_for
from ..convert._igraph import is_igraph, to_igraph
from ..convert._parts import Arrays, Parts
from ._selection import Attrs, Selection

# ArrayGraph is built on this module, and the libraries are slow to import, so classes go by name.
_BASE_CLASSES = {
    "nx_wdnet.graph._array_graph.ArrayGraph",
    "igraph.Graph",
    "networkx.classes.graph.Graph",
    "networkx.classes.digraph.DiGraph",
    "networkx.classes.multigraph.MultiGraph",
    "networkx.classes.multidigraph.MultiDiGraph",
}

# These are the bytes, roughly, that each library takes to hold a graph.
_BYTES_PER_VALUE = 24
_IGRAPH_BYTES_PER_NODE = 16
_IGRAPH_BYTES_PER_EDGE = 56
_NETWORKX_BYTES_PER_NODE = 400
_NETWORKX_BYTES_PER_DIRECTED_NODE = 650
_NETWORKX_BYTES_PER_EDGE = 150
_NETWORKX_BYTES_FOR_EDGE_ATTRIBUTES = 120
_NETWORKX_BYTES_FOR_EDGE_KEYS = 224


class _Graph(Arrays, Protocol):
    """What this module needs of ArrayGraph, which it cannot import."""

    def _replace(
        self, *, edge_data: dict[Hashable, Column], node_data: dict[Hashable, Column]
    ) -> Any: ...

    def _merged(self, weights: Iterable[Hashable]) -> Any: ...


_GraphT = TypeVar("_GraphT", bound=_Graph)


def _full_name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__name__}"


class Output:
    """Checked ``create_using``, ``edge_attrs`` and ``node_attrs``, to price and build a result.

    Parameters
    ----------
    simple : bool
        Promises a graph without parallel edges, and makes a simple class the default.
    networkx_only : bool
        Refuses the classes of igraph and of this package.
    like : str
        Names an argument whose own class this is. It must read back as it was written.
    weight : hashable, optional
        Names the attribute that adds up where parallel edges merge, if it is not "weight".
    """

    _library: Literal["arrays", "igraph", "networkx"]

    def __init__(
        self,
        create_using: Any,
        *,
        directed: bool,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
        simple: bool = False,
        networkx_only: bool = False,
        like: str = "",
        weight: Hashable | None = None,
    ) -> None:
        self.edge_attrs = Selection("edge_attrs", edge_attrs)
        self.node_attrs = Selection("node_attrs", node_attrs)
        self._weight = "weight" if weight is None else weight
        self._directed = directed
        self._simple = simple
        self._create_using = create_using
        self._holds_parallel_edges = True

        is_class = isinstance(create_using, type)
        kind = create_using if is_class else type(create_using)
        if not networkx_only and hasattr(kind, "_from_parts"):
            self._library = "arrays"
        elif not networkx_only and is_igraph(create_using):
            self._library = "igraph"
        else:
            from ..convert._networkx import networkx_class

            self._library = "networkx"
            others = "" if networkx_only else ", igraph.Graph or wd.ArrayGraph"
            self._create_using, self._holds_parallel_edges = networkx_class(
                create_using, directed=directed, simple=simple, others=others
            )

        self._is_subclass = is_class and _full_name(kind) not in _BASE_CLASSES
        if self._is_subclass:
            self._try_subclass(like)
        elif not is_class and create_using is not None and create_using.is_directed() != directed:
            direction = "undirected" if directed else "directed"
            raise ValueError(
                f"create_using is {direction}, and the graph is not; pass a class, "
                "or an instance of the right direction"
            )

    def _try_subclass(self, like: str) -> None:
        """Build a graph of one edge, to refuse a class that cannot be made before any long work."""
        name = f"the class of {like}" if like else "create_using"
        sample = Parts(
            source=np.array([0], dtype=np.int32),
            target=np.array([1], dtype=np.int32),
            labels=range(3),
            directed=self._directed,
            edge_data={},
            node_data={},
            graph_data={},
        )
        try:
            G = self._construct(sample)
            if like:
                read = adapter_for(G, name).read(edge_keys={}, node_keys={})
                if read.source.tolist() != [0] or read.target.tolist() != [1]:
                    raise ValueError("it does not show the edges that it is given")
        except Exception as error:
            raise TypeError(
                f"{name}, {self._create_using.__name__}, cannot be built as its base class is "
                f"({type(error).__name__}: {error}); use the base class"
            ) from error

    def size(
        self,
        nodes: float,
        edges: float,
        node_keys: Collection[Hashable],
        edge_keys: Collection[Hashable],
    ) -> float:
        """Estimate the bytes that the result takes beyond its arrays.

        The keys are the attributes that the graph will offer. Asking for another one is an error.
        """
        node_columns = self.node_attrs.count(node_keys)
        edge_columns = self.edge_attrs.count(edge_keys)
        if self._library == "arrays":
            return 0
        values = _BYTES_PER_VALUE * (nodes * node_columns + edges * edge_columns)
        if self._library == "igraph":
            return values + _IGRAPH_BYTES_PER_NODE * nodes + _IGRAPH_BYTES_PER_EDGE * edges

        per_node = _NETWORKX_BYTES_PER_DIRECTED_NODE if self._directed else _NETWORKX_BYTES_PER_NODE
        per_edge = _NETWORKX_BYTES_PER_EDGE
        if edge_columns > 0:
            per_edge += _NETWORKX_BYTES_FOR_EDGE_ATTRIBUTES
        if self._holds_parallel_edges:
            per_edge += _NETWORKX_BYTES_FOR_EDGE_KEYS
        return values + per_node * nodes + per_edge * edges

    def chosen(self, graph: _GraphT) -> _GraphT:
        """Return a new graph with only the attributes that were asked for."""
        return graph._replace(
            edge_data=self.edge_attrs.of(graph.edge_data),
            node_data=self.node_attrs.of(graph.node_data),
        )

    def build(self, graph: _Graph) -> Any:
        """Return the graph in the type, and with the attributes, that were asked for."""
        size = self.size(
            nodes=graph.number_of_nodes(),
            edges=graph.number_of_edges(),
            node_keys=graph.node_data,
            edge_keys=graph.edge_data,
        )
        require_memory(size, {"create_using": self._create_using, "the graph": graph})
        if self.edge_attrs.is_all and self.node_attrs.is_all and self._library != "arrays":
            return self.convert(graph)
        return self.convert(self.chosen(graph))

    def convert(self, graph: _Graph) -> Any:
        """Do the rest of `build`, for a graph that is priced and has only the chosen attributes.

        The result may be ``graph`` itself, so nothing else may hold on to that.
        """
        if self._library == "arrays" and not self._is_subclass:
            if isinstance(self._create_using, type):
                return graph
            self._create_using._become(graph)
            return self._create_using
        if not (self._holds_parallel_edges or self._simple):
            weights = [self._weight]
            if self._weight != "weight" and "weight" in graph.edge_data:
                weights.append("weight")
            # Merging adds a weight to a graph that has none, which may not have been asked for.
            graph = self.chosen(graph._merged(weights=weights))
        return self._construct(graph)

    def _construct(self, graph: Arrays) -> Any:
        """Hand the graph to igraph, to NetworkX or to a subclass of ArrayGraph."""
        if self._library == "igraph":
            return to_igraph(graph, self._create_using)
        if self._library == "networkx":
            from ..convert._networkx import to_networkx

            return to_networkx(graph, self._create_using)
        # A subclass may keep attributes of its own, so its constructor has to run.
        return self._create_using(
            graph.source,
            graph.target,
            directed=graph.directed,
            labels=graph.labels,
            edge_data=graph.edge_data,
            node_data=graph.node_data,
            graph_data=graph.graph_data,
        )
