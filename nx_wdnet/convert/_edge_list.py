"""The adapter for lists of edges: pairs, or triples ending in a weight or a dict of attributes."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .._util.checks import is_real, show
from .._util.types import Column, Indices
from .._util.warn import warn_ambiguous
from ._adapter import Adapter
from ._parts import Arrays, Parts
from .tables._columns import column_from_values, object_column, plain_values
from .tables._labels import encode, is_category
from .tables._names import Wanted, names_to_read

#: The attributes of each edge that is a triple, by its position in the list.
_EdgeAttributes = dict[int, Mapping[Hashable, Any]]


class EdgeListAdapter(Adapter):
    """A list or tuple of directed edges, whose nodes are in order of first appearance."""

    kind = "list"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        edges = self.G
        ends, attributes = self._split_edges()
        codes, labels = self._encode(ends)
        if _could_be_matrix(edges):
            warn_ambiguous(
                f"{self.name}={show(edges)} is read as a list of edges, but could be a matrix; "
                "pass a NumPy array for a matrix, or tuples for edges"
            )
        are_all_triples = len(edges) > 0 and len(attributes) == len(edges)
        if are_all_triples and _end_in_multigraph_keys(edges):
            attributes = {}
            warn_ambiguous(
                f"the triples of {self.name}, such as {show(edges[0])}, end in a multigraph's "
                "keys, which are not read as weights; pass the graph itself, or floats for weights"
            )
        return Parts(
            source=codes[0::2].copy(),
            target=codes[1::2].copy(),
            labels=labels,
            directed=True,
            edge_data=_as_columns(attributes, n_edges=len(edges), wanted=edge_keys),
            node_data={},
            graph_data={},
            order="appearance",
        )

    def _split_edges(self) -> tuple[list[Any], _EdgeAttributes]:
        """Return the ends, with sources and targets alternating, and the attributes."""
        ends: list[Any] = []
        attributes: _EdgeAttributes = {}
        for position, edge in enumerate(self.G):
            if not isinstance(edge, tuple | list) or len(edge) not in (2, 3):
                raise TypeError(
                    f"{self.name} must list edges as pairs or triples, got {show(edge)} at "
                    f"position {position}; pass a matrix as a NumPy array"
                )
            ends += edge[:2]
            if len(edge) == 2:
                continue
            if isinstance(edge[2], Mapping):
                attributes[position] = edge[2]
            else:
                attributes[position] = {"weight": edge[2]}
        return plain_values(object_column(ends)), attributes

    def _encode(self, ends: list[Any]) -> tuple[Indices, list[Hashable]]:
        try:
            codes, labels = encode(ends)
        except TypeError as error:
            raise TypeError(f"the nodes of {self.name} must be hashable: {error}") from None
        if not all(map(is_category, labels)):
            first_missing = next(i for i, end in enumerate(ends) if not is_category(end))
            edge = first_missing // 2
            raise ValueError(f"edge {edge} of {self.name} lacks an end, got {show(self.G[edge])}")
        return codes, labels

    def like(self, old: Arrays, new: Arrays, moved: tuple[Hashable, Column] | None) -> Any:
        """Return a copy with the ends of ``new``, and its values of the attribute that moved."""
        # An edge's tail is what follows its two ends: nothing, a weight or a dict.
        tails = [_copy_tail(edge) for edge in self.G]
        if moved is not None:
            key, _ = moved
            values = plain_values(new.edge_data[key])
            tails = [_set_in(tail, key, value) for tail, value in zip(tails, values, strict=True)]

        labels = new.labels
        edges: list[Any] = []
        rows = zip(self.G, new.source.tolist(), new.target.tolist(), tails, strict=True)
        for given, source, target, tail in rows:
            edge = [labels[source], labels[target], *tail]
            edges.append(edge if isinstance(given, list) else tuple(edge))
        return edges if isinstance(self.G, list) else tuple(edges)


def is_edge_list(value: object) -> bool:
    """Tell whether a list or tuple holds edges, as opposed to graphs."""
    if not isinstance(value, list | tuple) or not value:
        return False
    first = value[0]
    if isinstance(first, list):
        return len(first) > 0 and not isinstance(first[0], list | tuple)
    return isinstance(first, tuple)


def _could_be_matrix(edges: Sequence[Any]) -> bool:
    """Tell whether these are n lists of n numbers each."""
    for edge in edges:
        if type(edge) is not list or len(edge) != len(edges) or not all(map(is_real, edge)):
            return False
    return len(edges) > 0


def _end_in_multigraph_keys(triples: Sequence[Any]) -> bool:
    """Tell whether the third items count from 0 in each pair, as in ``list(multigraph.edges)``."""
    times_seen: Counter[Hashable] = Counter()
    for source, target, key in triples:
        if type(key) is not int or key != times_seen[source, target]:
            return False
        times_seen[source, target] += 1
    return True


def _as_columns(
    attributes: _EdgeAttributes, n_edges: int, wanted: Wanted
) -> dict[Hashable, Column]:
    present = dict.fromkeys(key for data in attributes.values() for key in data)
    columns = {}
    for key in names_to_read(wanted, present):
        values = [attributes.get(edge, {}).get(key) for edge in range(n_edges)]
        columns[key] = column_from_values(values)
    return columns


def _copy_tail(edge: Sequence[Any]) -> list[Any]:
    if len(edge) == 2:
        return []
    if isinstance(edge[2], Mapping):
        return [dict(edge[2])]
    return [edge[2]]


def _set_in(tail: list[Any], key: Hashable, value: Any) -> list[Any]:
    """Return the tail with this value of an attribute, or without the attribute for None."""
    if tail and isinstance(tail[0], dict):
        if value is None:
            tail[0].pop(key, None)
        else:
            tail[0][key] = value
        return tail
    if value is None:
        return []
    if key == "weight":
        return [value]
    return [{key: value}]
