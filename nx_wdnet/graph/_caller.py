"""A caller's graph, with the conventions for per-node arguments and results."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import as_floats, first_invalid, is_instance, is_real, show
from .._util.memory import require_memory
from .._util.types import Column, Floats, Indices
from .._util.warn import warn_ambiguous
from ..convert._columns import (
    as_sequence,
    column_from_values,
    is_missing,
    is_pair_view,
    is_unset,
    object_column,
    plain_values,
)
from ..convert._labels import encode, is_category, positions_among, warn_of_look_alikes
from ..convert._libraries import Tabular
from ..convert._names import Loosely, check_name, find_name, plain_name
from ..convert._node_table import table_mapping
from ._adjacency import adjacency
from ._read import origin_of, read_graph
from ._weights import edge_weights, warn_of_unused_weights, weight_key

#: A node attribute's name, a mapping or Series keyed by node, or a sequence in node order.
PerNode: TypeAlias = Any

_LARGEST_TOTAL_WEIGHT = 1e290  # leaves room to multiply a strength by a degree


def is_name(argument: object) -> bool:
    """Whether a per-node or per-edge argument names an attribute, rather than holds values."""
    return isinstance(argument, str | bytes) or (
        isinstance(argument, Hashable) and not np.iterable(argument)
    )


class CallerGraph:
    """The argument ``G`` as an ArrayGraph, read with only the attributes that a call needs."""

    def __init__(
        self,
        G: Any,
        weight: Hashable | None = None,
        *per_node: PerNode,
        name: str = "G",
        edge_keys: Sequence[Hashable] = (),
    ) -> None:
        check_name("weight", weight, "an edge attribute")
        self.origin = origin_of(G, name)
        self._is_igraph = self.origin is not None and self.origin.kind == "igraph"
        self._given, self._weight, self._name = G, weight, name
        node_keys = [key for key in per_node if key is not None and is_name(key)]
        if self._is_igraph and any(hasattr(argument, "items") for argument in per_node):
            node_keys.append("name")
        self.graph = read_graph(
            G,
            self.origin,
            edge_keys=Loosely((key, None) for key in (weight, *edge_keys) if key is not None),
            node_keys=Loosely.fromkeys(node_keys),
        )
        warn_of_unused_weights(self.graph, weight, name)
        self._has_warned_of_order = False
        self.size = self.graph.number_of_nodes()
        require_memory(80 * (self.size + self.graph.number_of_edges()), {name: self.graph})

    @cached_property
    def weights(self) -> Floats:
        """The checked weight of each edge. Do not write to it."""
        weights = edge_weights(self.graph, self._weight, self._name)
        if float(weights.max(initial=0)) * len(weights) > _LARGEST_TOTAL_WEIGHT:
            raise ValueError(
                f"weight={show(self._weight)} has values up to {weights.max():g}, whose sums "
                "could overflow; scale them down"
            )
        return weights

    @cached_property
    def given_weights(self) -> Floats | None:
        """`weights`, or None if every edge weighs 1 for lack of the attribute."""
        absent = self._weight == "weight" and weight_key(self.graph, "weight") is None
        return None if self._weight is None or absent else self.weights

    def adjacency(self) -> Any:
        """The weighted adjacency matrix, in CSR form."""
        return adjacency(self.graph, self.weights)

    def values(self, name: str, argument: PerNode, *, strict: bool = False) -> Column:
        """A per-node argument in node order, with None for the nodes that it leaves out.

        With ``strict``, a key that is no node is an error.
        """
        if is_name(argument):
            return self._attribute(name, argument)
        if hasattr(argument, "shape") and not isinstance(argument, np.ndarray):
            mapping = table_mapping(argument, name, self.graph.labels)
            argument = argument if mapping is None else self._respelt(mapping)
        elif isinstance(argument, Mapping) and self.origin and self.origin.kind == "table":
            argument = self._respelt(dict(argument))
        if isinstance(argument, Mapping) or is_pair_view(argument):
            return self._keyed(name, dict(argument), strict)
        column = as_sequence(name, argument)
        if len(column) != self.size:
            raise ValueError(
                f"{name} must have one value per node ({self.size}), got {len(column)}"
            )
        self._warn_of_order(name)
        return column

    def _respelt(self, mapping: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """A file of nodes may have had text where that of edges had numbers, or the reverse."""
        keys = list(mapping)
        for node, place in enumerate(positions_among(self.graph.labels, keys).tolist()):
            if place >= 0 and not self._is_igraph:
                mapping[self.graph.labels[node]] = mapping.pop(keys[place])
        return mapping

    def _warn_of_order(self, name: str) -> None:
        """A sequence follows the order of the nodes, which may not be the one that was meant."""
        if self.graph._order == "chosen" or self._has_warned_of_order:
            return
        labels = self.graph.labels
        if isinstance(labels, range) or (numbers := column_from_values(labels)).dtype.kind != "i":
            return
        could_index = numbers.min() == 0 and numbers.max() == len(labels) - 1
        if (numbers[1:] < numbers[:-1]).any() and (could_index or self.graph._order != "lists"):
            self._has_warned_of_order = True
            warn_ambiguous(
                f"{name} is a sequence, so it follows the order in which the nodes of {self._name} "
                f"appear, {show(list(labels[:7]))}, and not that of their numbers; pass a mapping "
                "or a Series keyed by node, or fix the order by as_array_graph(..., nodes=)"
            )

    def _attribute(self, name: str, key: Hashable) -> Column:
        column = self.graph.node_data.get(find_name(name, key, self.graph.node_data))
        if column is not None and not is_unset(column).all():
            return column
        is_label = self._is_igraph and plain_name(key) == "name"
        if self.size == 0 or (is_label and not isinstance(self.graph.labels, range)):
            return object_column(self.graph.labels)
        raise ValueError(
            f"{name}={show(key)} is an attribute of no node of {self._name}; name one that is, "
            "or give a mapping or a sequence of values"
        )

    def _keyed(self, name: str, mapping: Mapping[Any, Any], strict: bool) -> Column:
        nodes = self.graph.labels
        if self._is_igraph and mapping.keys() <= set(range(self.size)):
            # igraph knows a vertex by its index as well as by its name.
            names = mapping.keys() & set(nodes)
            is_every_index = len(names) < len(mapping) == self.size
            if not is_every_index and any(nodes[int(key)] != key for key in names):
                raise ValueError(
                    f"the keys of {name} could be vertex indices or vertex names, which differ in "
                    f"{self._name}; give a sequence in vertex order or an attribute's name"
                )
            nodes = range(self.size)
        for key in mapping.keys() - set(nodes) if strict else ():
            has_names = self._is_igraph and "name" in self._given.vertex_attributes()
            unnamed = has_names and isinstance(self.graph.labels, range)
            hint = "; vertex names count only if all are there and distinct" if unnamed else ""
            raise ValueError(f"{name} names {show(key)}, which is no node of {self._name}{hint}")
        return column_from_values([mapping.get(node) for node in nodes])

    def refuse(self, name: str, node: int, value: object, wanted: str) -> Exception:
        """The error for a node's missing or unusable value."""
        label = show(self.graph.labels[node])
        if value is None:
            return ValueError(f"{name} has no value for node {label}; every node needs {wanted}")
        kind = ValueError if is_real(value) or isinstance(value, np.datetime64) else TypeError
        return kind(f"{name} is {show(value)} for node {label}; it must be {wanted}")

    def numbers(self, name: str, column: Column, low: float = -np.inf) -> Floats:
        """A per-node column as finite floats of at least ``low``."""
        numbers = as_floats(column)
        if (wrong := first_invalid(numbers, low)) is not None:
            wanted = "a finite number" + (f" of at least {low:g}" if low > -np.inf else "")
            raise self.refuse(name, wrong, column[wrong], wanted)
        return numbers

    def categories(
        self, name: str, argument: PerNode, *, required: bool = False
    ) -> tuple[Indices, list[Hashable]]:
        """A per-node argument as codes from 0, and the value behind each code.

        A node without a value has the code -1, and a warning says that its edges are left out;
        unless a value is ``required``.
        """
        values = plain_values(self.values(name, argument))
        for node, value in enumerate(values):
            if not is_category(value):
                if not is_missing(value):
                    raise self.refuse(name, node, value, "a hashable value")
                values[node] = None
        codes, distinct = encode([None, *values])
        codes, distinct = codes[1:] - 1, distinct[1:]
        warn_of_look_alikes(distinct, f"the values of {name}", "mend them, or give codes instead")
        if (missing := np.flatnonzero(codes < 0)).size:
            if required or not distinct:
                raise self.refuse(name, int(missing[0]), None, "a hashable value other than NaN")
            edges = np.count_nonzero(
                np.minimum(codes[self.graph.source], codes[self.graph.target]) < 0
            )
            warn_ambiguous(
                f"{name} has no value for {missing.size:,} node(s) of {self._name}, such as "
                f"{show(self.graph.labels[missing[0]])}, so their {edges:,} edge(s) are left out "
                "of the assortativity; give them a value to count them as a category"
            )
        return codes, distinct

    @property
    def is_networkx(self) -> bool:
        """Whether ``G`` is a NetworkX graph, which lists its edges in an order of its own."""
        return self.origin is not None and self.origin.kind == "networkx"

    @property
    def num_rows(self) -> int | None:
        """The number of rows, empty ones included, if ``G`` is a table of edges."""
        return len(self._given) if isinstance(self.origin, Tabular) else None

    def edge_values(self, name: str, values: Any) -> Column:
        """Return a sequence or Series with a value per edge, or per row of a table, in edge order.

        The length of the result is not checked.
        """
        if is_instance(values, "pandas", "Series"):
            values = self._matched_to_rows(name, values)
        column = as_sequence(name, values)
        if isinstance(self.origin, Tabular) and len(column) == self.num_rows:
            return column[self.origin.edges.rows]
        return column

    def _matched_to_rows(self, name: str, series: Any) -> Any:
        """Order a Series by the index of the edge table, if ``G`` is a table of pandas."""
        if self.is_networkx:
            raise TypeError(
                f"{name} cannot be a Series, as NetworkX lists edges in an order of its own; name "
                f"an edge attribute, or pass the edge table as G, got {show(series)}"
            )
        if not isinstance(self.origin, Tabular) or not hasattr(self._given, "index"):
            return series
        if series.index.equals(self._given.index):
            return series
        rows = self._given.index[self.origin.edges.rows]
        if not (series.index.is_unique and rows.isin(series.index).all()):
            raise ValueError(
                f"{name} must have one value for each row label of G, "
                f"got the index {show(series.index)}"
            )
        return series.reindex(rows)

    def per_node(self, values: Floats) -> Any:
        """One value per node, in the way of the caller's library."""
        return values if self.origin is None else self.origin.per_node(self.graph, values)
