"""The way out, to the graph type that the caller asks for."""

from collections.abc import Collection, Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._util.memory import require_memory
from ..convert._igraph import is_igraph, to_igraph
from ..convert._libraries import foreign
from ..convert._parts import Parts, parts_of
from ._merge import merge_parallel_edges
from ._selection import Attrs, Selection

if TYPE_CHECKING:
    from ._array_graph import ArrayGraph

_KNOWN_CLASSES = {
    "igraph.Graph",
    "nx_wdnet.ArrayGraph",
    *(
        f"networkx.classes.{x.lower()}.{x}"
        for x in ("Graph", "DiGraph", "MultiGraph", "MultiDiGraph")
    ),
}


class Output:
    """Checked ``create_using``, ``edge_attrs`` and ``node_attrs``, to price and build a result.

    ``simple`` promises a graph without parallel edges, and makes a simple class the default.
    ``like`` names an argument whose own class this is; it must read back as it was written.
    ``weight`` names the attribute that adds up where parallel edges merge, if it is not "weight".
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
        like: str = "",
        weight: Hashable | None = None,
    ) -> None:
        self._weight = "weight" if weight is None else weight
        self.edge_attrs = Selection("edge_attrs", edge_attrs)
        self.node_attrs = Selection("node_attrs", node_attrs)
        self._class, self._directed, self._simple = create_using, directed, simple
        kind = create_using if isinstance(create_using, type) else type(create_using)
        if not networkx_only and "_trusted" in vars(kind):
            self._library = "arrays"  # ArrayGraph, which is built on this module
        elif not networkx_only and is_igraph(create_using):
            self._library = "igraph"
        else:
            from ..convert._networkx import check_class

            others = "" if networkx_only else ", igraph.Graph or wd.ArrayGraph"
            self._class, self._multi = check_class(create_using, directed, simple, others)
            self._library = "networkx"
        if self._class is create_using is not kind and create_using.is_directed() != directed:
            raise ValueError(
                f"create_using is {'un' * directed}directed, and the graph is not; pass a class, "
                "or an instance of the right direction"
            )
        if create_using is kind and f"{kind.__module__}.{kind.__name__}" not in _KNOWN_CLASSES:
            self._try_subclass(like)

    def _try_subclass(self, like: str) -> None:
        """Refuse, before any long work, a class that cannot be made."""
        name = f"the class of {like}" if like else "create_using"
        ends = np.array([[0], [1]], dtype=np.int32)
        try:
            G = self.convert(Parts(ends[0], ends[1], range(3), self._directed, {}, {}, {}))
            read = foreign(G, name).read({}, {}) if like else None
            if read and (read.source.tolist(), read.target.tolist()) != ([0], [1]):
                raise ValueError("it does not show the edges that it is given")
        except Exception as error:
            raise TypeError(
                f"{name}, {self._class.__name__}, cannot be built as its base class is "
                f"({type(error).__name__}: {error}); use the base class"
            ) from error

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

    def build(self, graph: "ArrayGraph") -> Any:
        """The graph in the class that was asked for."""
        counts = graph.number_of_nodes(), graph.number_of_edges()
        size = self.size(*counts, graph.node_data, graph.edge_data)
        require_memory(size, {"create_using": self._class, "the graph": graph})
        return self.convert(self.chosen(graph))

    def convert(self, graph: Any) -> Any:
        """What `build` does, for a graph that is priced already and has the chosen attributes."""
        if self._library == "arrays":
            result = self._class._from_parts(parts_of(graph))
            if isinstance(self._class, type):
                return result
            vars(self._class).update(vars(result))
            return self._class
        if self._library == "igraph":
            return to_igraph(graph, self._class)
        from ..convert._networkx import to_networkx

        if not (self._multi or self._simple):
            keys = [self._weight]
            if self._weight != "weight" and "weight" in graph.edge_data:
                keys.append("weight")
            graph = self.chosen(merge_parallel_edges(graph, keys))  # merging adds a weight
        return to_networkx(graph, self._class)

    def chosen(self, graph: Any) -> "ArrayGraph":
        """The graph with only the attributes that were asked for."""
        edge_data, node_data = (
            self.edge_attrs.of(graph.edge_data),
            self.node_attrs.of(graph.node_data),
        )
        return graph._replace(edge_data=edge_data, node_data=node_data)
