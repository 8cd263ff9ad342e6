"""A caller's graph, with the conventions for per-node arguments and results."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import as_floats, first_invalid, is_instance, is_real, show
from .._util.memory import require_memory
from .._util.types import Column, Floats, Indices
from ..convert._columns import (
    as_sequence,
    column_from_values,
    is_pair_view,
    is_unset,
    object_column,
    plain_values,
)
from ..convert._libraries import per_node
from ..convert._pandas import series_column
from ._adjacency import adjacency
from ._read import library_of, read_graph
from ._weights import check_weight_name, edge_weights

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
        check_weight_name(weight)
        self._library = library_of(G, name)
        self._given, self._weight, self._name = G, weight, name
        self.graph = read_graph(
            G,
            name,
            edge_keys={key: None for key in (weight, *edge_keys) if key is not None},
            node_keys={key: None for key in per_node if key is not None and is_name(key)},
        )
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
        absent = self._weight == "weight" and "weight" not in self.graph.edge_data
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
        if is_instance(argument, "pandas", "Series"):
            if not argument.index.is_unique:
                repeated = argument.index[argument.index.duplicated()][0]
                raise ValueError(f"{name} has more than one value for node {show(repeated)}")
            argument = dict(zip(argument.index, plain_values(series_column(argument)), strict=True))
        if isinstance(argument, Mapping) or is_pair_view(argument):
            return self._keyed(name, dict(argument), strict)
        column = as_sequence(name, argument)
        if len(column) != self.size:
            raise ValueError(
                f"{name} must have one value per node ({self.size}), got {len(column)}"
            )
        return column

    def _attribute(self, name: str, key: Hashable) -> Column:
        column = self.graph.node_data.get(key)
        if column is not None and not is_unset(column).all():
            return column
        is_label = self._library == "igraph" and key == "name"
        if self.size == 0 or (is_label and not isinstance(self.graph.labels, range)):
            return object_column(self.graph.labels)
        raise ValueError(
            f"{name}={show(key)} is an attribute of no node of {self._name}; name one that is, "
            "or give a mapping or a sequence of values"
        )

    def _keyed(self, name: str, mapping: Mapping[Any, Any], strict: bool) -> Column:
        nodes = self.graph.labels
        if self._library == "igraph" and mapping.keys() <= set(range(self.size)):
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
            has_names = self._library == "igraph" and "name" in self._given.vertex_attributes()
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

    def categories(self, name: str, argument: PerNode) -> tuple[Indices, list[Hashable]]:
        """A per-node argument as codes from 0, and the value behind each code."""
        values = plain_values(self.values(name, argument))
        for node, value in enumerate(values):
            if not is_category(value):
                raise self.refuse(name, node, value, "a hashable value other than NaN")
        return encode(values)

    def per_node(self, values: Floats) -> Any:
        """One value per node, in the way of the caller's library."""
        return per_node(self._library, self.graph, values)


def is_category(value: Any) -> bool:
    """Whether a value is present, hashable and equal to itself."""
    try:
        hash(value)
        return value is not None and bool(value == value)
    except TypeError:
        return False


def encode(values: Sequence[Hashable]) -> tuple[Indices, list[Hashable]]:
    """Codes from 0 in order of first appearance, and the value behind each code."""
    codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
    return np.fromiter(map(codes.__getitem__, values), np.int32, len(values)), list(codes)
