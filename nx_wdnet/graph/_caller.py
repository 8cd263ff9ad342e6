"""A caller's graph, with the conventions for per-node arguments and results."""

import copy
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np

from .._util.checks import LABELS_SHOWN, as_floats, first_invalid, is_instance, is_real, show
from .._util.memory import require_memory
from .._util.types import Column, Floats, Indices
from .._util.warn import warn_ambiguous
from ..convert._edge_table import TableAdapter
from ..convert._node_table import table_mapping
from ..convert.tables._columns import (
    as_sequence,
    column_from_values,
    is_blank,
    is_missing,
    is_pair_view,
    is_unset,
    object_column,
    padded,
    plain_values,
)
from ..convert.tables._labels import encode, is_category, positions_among
from ..convert.tables._look_alikes import warn_of_look_alikes
from ..convert.tables._names import AnySpelling, check_name, plain_name
from ._adjacency import adjacency
from ._read import origin_of, read_graph
from ._types import SparseMatrix
from ._weights import edge_weights, warn_of_unused_weights, weight_key

#: A node attribute's name, a mapping or Series keyed by node, or a sequence in node order.
PerNode: TypeAlias = Any

_LARGEST_TOTAL_WEIGHT = 1e290  # This leaves room to multiply a strength by a degree.
_BYTES_PER_NODE_OR_EDGE = 80  # A typical measure needs this much for its own arrays.


def is_name(argument: object) -> bool:
    """Return whether a per-node or per-edge argument names an attribute or else holds values."""
    if isinstance(argument, str | bytes):
        return True
    return isinstance(argument, Hashable) and not np.iterable(argument)


class CallerGraph:
    """The argument ``G`` as an ArrayGraph, read with only the attributes that a call needs.

    Parameters
    ----------
    weight : hashable or None
        The edge attribute behind `weights`.
    *per_node
        The per-node arguments that `values` and `categories` will be asked for.
    name : str
        What messages call the graph.
    edge_keys : sequence of hashables
        Further edge attributes to read.
    """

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
        self._given = G
        self._weight = weight
        self._name = name
        self._is_igraph = self.origin is not None and self.origin.kind == "igraph"
        self._has_warned_of_order = False

        node_keys = [key for key in per_node if key is not None and is_name(key)]
        if self._is_igraph and any(hasattr(argument, "items") for argument in per_node):
            node_keys.append("name")  # A mapping or a Series may be keyed by vertex name.
        wanted_edge_keys = [key for key in (weight, *edge_keys) if key is not None]
        self.graph = read_graph(
            G,
            self.origin,
            edge_keys=AnySpelling.fromkeys(wanted_edge_keys),
            node_keys=AnySpelling.fromkeys(node_keys),
        )
        warn_of_unused_weights(self.graph, weight, name=name, in_use=edge_keys)
        self.size = self.graph.number_of_nodes()
        num_items = self.size + self.graph.number_of_edges()
        require_memory(_BYTES_PER_NODE_OR_EDGE * num_items, {name: self.graph})

    @cached_property
    def weights(self) -> Floats:
        """The checked weight of each edge. Do not write to it."""
        weights = edge_weights(self.graph, self._weight, name=self._name)
        largest = float(weights.max(initial=0))
        if largest * len(weights) > _LARGEST_TOTAL_WEIGHT:
            raise ValueError(
                f"weight={show(self._weight)} has values up to {largest:g}, whose sums "
                "could overflow; scale them down"
            )
        return weights

    @cached_property
    def given_weights(self) -> Floats | None:
        """The same as `weights`, or None if every edge weighs 1 for lack of the attribute."""
        if self._weight is None:
            return None
        if self._weight == "weight" and weight_key(self.graph, "weight") is None:
            return None
        return self.weights

    def adjacency(self) -> SparseMatrix:
        """Return the weighted adjacency matrix, in CSR form."""
        return adjacency(self.graph, self.weights)

    def values(self, name: str, argument: PerNode, *, strict: bool = False) -> Column:
        """Return a per-node argument in node order, with None for the nodes that it leaves out.

        With ``strict``, a key that is no node is an error.
        """
        if is_name(argument):
            return self._from_attribute(name, argument)
        mapping = self._as_mapping(name, argument)
        if mapping is not None:
            return self._from_mapping(name, mapping, strict=strict)

        column = as_sequence(name, argument)
        if len(column) != self.size:
            raise ValueError(
                f"{name} must have one value per node ({self.size}), got {len(column)}"
            )
        self._warn_of_order(name)
        return column

    def _as_mapping(self, name: str, argument: PerNode) -> dict[Hashable, Any] | None:
        """Return a per-node argument as a dict, or None if it is not keyed by node."""
        may_be_table = hasattr(argument, "shape") and not isinstance(argument, np.ndarray)
        if may_be_table:
            mapping = table_mapping(argument, name, self.graph.labels)
            return None if mapping is None else self._keyed_as_labels(mapping)
        if isinstance(argument, Mapping) and isinstance(self.origin, TableAdapter):
            return self._keyed_as_labels(dict(argument))
        if isinstance(argument, Mapping) or is_pair_view(argument):
            return dict(argument)
        return None

    @property
    def lists_only_edges(self) -> bool:
        """Whether ``G`` is a table or a list of edges, which cannot show a node without any."""
        return self.origin is not None and self.origin.kind in ("table", "list")

    def other_nodes(self, name: str, argument: PerNode) -> list[Hashable]:
        """Return the labels to which a per-node argument gives a value, and which ``G`` lacks."""
        mapping = None if is_name(argument) else self._as_mapping(name, argument)
        if mapping is None:
            return []
        keys = list(mapping)
        is_other = np.ones(len(keys), dtype=bool)
        positions = positions_among(self.graph.labels, keys)
        is_other[positions[positions >= 0]] = False
        has_value = ~is_blank(object_column(list(mapping.values())))
        others = [keys[position] for position in np.flatnonzero(is_other & has_value).tolist()]
        return [label for label in others if is_category(label)]

    def with_nodes(self, labels: Sequence[Hashable]) -> Self:
        """Return the same with further nodes, which have no edges and come after the others."""
        if not labels:
            return self
        extended = copy.copy(self)
        extended.size = self.size + len(labels)
        node_data = self.graph.node_data
        extended.graph = self.graph._replace(
            labels=(*self.graph.labels, *labels),
            node_data={key: padded(column, extended.size) for key, column in node_data.items()},
        )
        return extended

    def _keyed_as_labels(self, mapping: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """Respell the keys as the graph's labels are spelt, in place.

        A file of nodes may have had text where that of edges had numbers, or the reverse.
        """
        if self._is_igraph:
            return mapping
        keys = list(mapping)
        labels = self.graph.labels
        for node, position in enumerate(positions_among(labels, keys).tolist()):
            if position >= 0:
                mapping[labels[node]] = mapping.pop(keys[position])
        return mapping

    def _warn_of_order(self, name: str) -> None:
        """Warn if the nodes are integers out of order, which a sequence may be meant to follow."""
        if self.graph._order == "chosen" or self._has_warned_of_order:
            return
        labels = self.graph.labels
        if isinstance(labels, range):
            return
        numbers = column_from_values(labels)
        if numbers.dtype.kind != "i" or (numbers[:-1] <= numbers[1:]).all():
            return
        # The user of a graph object can see its order, and is misled only by labels 0 to n - 1.
        could_be_indices = numbers.min() == 0 and numbers.max() == len(labels) - 1
        if self.graph._order == "lists" and not could_be_indices:
            return
        self._has_warned_of_order = True
        warn_ambiguous(
            f"{name} is a sequence, so it follows the order in which the nodes of {self._name} "
            f"appear, {show(list(labels[:LABELS_SHOWN]))}, and not that of their numbers; pass a "
            "mapping or a Series keyed by node, or fix the order by as_array_graph(..., nodes=)"
        )

    def _from_attribute(self, name: str, key: Hashable) -> Column:
        column = self.graph._node_column(key, argument=name)
        if column is not None and not is_unset(column).all():
            return column
        # The vertex names of igraph have become the labels, and are no longer an attribute.
        is_vertex_name = self._is_igraph and plain_name(key) == "name"
        if self.size == 0 or (is_vertex_name and not isinstance(self.graph.labels, range)):
            return object_column(self.graph.labels)
        raise ValueError(
            f"{name}={show(key)} is an attribute of no node of {self._name}; name one that is, "
            "or give a mapping or a sequence of values"
        )

    def _from_mapping(self, name: str, mapping: Mapping[Any, Any], *, strict: bool) -> Column:
        nodes = self.graph.labels
        if self._is_igraph and mapping.keys() <= set(range(self.size)):
            # igraph knows a vertex by its index as well as by its name.
            self._refuse_ambiguous_indices(name, mapping)
            nodes = range(self.size)
        if strict:
            unknown = mapping.keys() - set(nodes)
            if unknown:
                raise self._unknown_node_error(name, next(iter(unknown)))
        return column_from_values([mapping.get(node) for node in nodes])

    def _refuse_ambiguous_indices(self, name: str, mapping: Mapping[Any, Any]) -> None:
        """Refuse vertex indices as keys if some of them are also the names of other vertices."""
        labels = self.graph.labels
        also_names = mapping.keys() & set(labels)
        # A key for every vertex, not all of which are names, can only mean indices.
        if len(also_names) < len(mapping) == self.size:
            return
        if any(labels[int(key)] != key for key in also_names):
            raise ValueError(
                f"the keys of {name} could be vertex indices or vertex names, which differ in "
                f"{self._name}; give a sequence in vertex order or an attribute's name"
            )

    def _unknown_node_error(self, name: str, key: Hashable) -> ValueError:
        message = f"{name} names {show(key)}, which is no node of {self._name}"
        has_names = self._is_igraph and "name" in self._given.vertex_attributes()
        if has_names and isinstance(self.graph.labels, range):
            message += "; vertex names count only if all are there and distinct"
        return ValueError(message)

    def refuse(self, name: str, node: int, value: object, wanted: str) -> Exception:
        """Return the error for a node's missing or unusable value."""
        label = show(self.graph.labels[node])
        if value is None:
            return ValueError(f"{name} has no value for node {label}; every node needs {wanted}")
        message = f"{name} is {show(value)} for node {label}; it must be {wanted}"
        if is_real(value) or isinstance(value, np.datetime64):
            return ValueError(message)
        return TypeError(message)

    def numbers(self, name: str, column: Column, low: float = -np.inf) -> Floats:
        """Return a per-node column as finite floats of at least ``low``."""
        numbers = as_floats(column)
        wrong = first_invalid(numbers, low=low)
        if wrong is not None:
            wanted = "a finite number"
            if low > -np.inf:
                wanted += f" of at least {low:g}"
            raise self.refuse(name, node=wrong, value=column[wrong], wanted=wanted)
        return numbers

    def categories(
        self, name: str, argument: PerNode, *, required: bool = False
    ) -> tuple[Indices, list[Hashable]]:
        """Return a per-node argument as codes from 0, and the value behind each code.

        A node without a value is an error if a value is ``required``. Otherwise it has the code
        -1, and a warning says that its edges are left out.
        """
        values = plain_values(self.values(name, argument))
        for node, value in enumerate(values):
            if is_category(value):
                continue
            if not is_missing(value):
                raise self.refuse(name, node=node, value=value, wanted="a hashable value")
            values[node] = None

        # Codes follow first appearance, so a leading None has the code 0, which then becomes -1.
        codes, distinct = encode([None, *values])
        codes = codes[1:] - 1
        distinct = distinct[1:]
        warn_of_look_alikes(distinct, f"the values of {name}", "mend them, or give codes instead")

        missing = np.flatnonzero(codes < 0)
        if missing.size == 0:
            return codes, distinct
        first = int(missing[0])
        if required or not distinct:
            wanted = "a hashable value other than NaN"
            raise self.refuse(name, node=first, value=None, wanted=wanted)
        is_left_out = (codes[self.graph.source] < 0) | (codes[self.graph.target] < 0)
        warn_ambiguous(
            f"{name} has no value for {missing.size:,} node(s) of {self._name}, such as "
            f"{show(self.graph.labels[first])}, so their {np.count_nonzero(is_left_out):,} edge(s) "
            "are left out of the assortativity; give them a value to count them as a category"
        )
        return codes, distinct

    @property
    def is_networkx(self) -> bool:
        """Whether ``G`` is a NetworkX graph, which lists its edges in an order of its own."""
        return self.origin is not None and self.origin.kind == "networkx"

    @property
    def num_rows(self) -> int | None:
        """The number of rows, empty ones included, if ``G`` is a table of edges."""
        return len(self._given) if isinstance(self.origin, TableAdapter) else None

    def is_column(self, series: Any) -> bool:
        """Return whether a Series is a column of ``G``, by its name and its index."""
        if not is_instance(self._given, "pandas", "DataFrame"):
            return False
        return series.name in self._given.columns and bool(series.index.equals(self._given.index))

    def edge_values(self, name: str, values: Any) -> Column:
        """Return a sequence or Series with a value per edge, or per row of a table, in edge order.

        The length of the result is not checked.
        """
        if is_instance(values, "pandas", "Series"):
            values = self._matched_to_rows(name, values)
        column = as_sequence(name, values)
        if isinstance(self.origin, TableAdapter) and len(column) == self.num_rows:
            return column[self.origin.edges.rows]
        return column

    def _matched_to_rows(self, name: str, series: Any) -> Any:
        """Order a Series by the index of the edge table, if ``G`` is a table of pandas."""
        if self.is_networkx:
            raise TypeError(
                f"{name} cannot be a Series, as NetworkX lists edges in an order of its own; name "
                f"an edge attribute, or pass the edge table as G, got {show(series)}"
            )
        if not isinstance(self.origin, TableAdapter) or not hasattr(self._given, "index"):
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
        """Return one value per node, in the way of the caller's library."""
        if self.origin is None:
            return values
        return self.origin.per_node(self.graph, values)
