"""Lists of edges: pairs, or triples that end in a weight or a dict of attributes."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._util.checks import is_real, show
from .._util.warn import warn_ambiguous
from ._columns import column_from_values, plain_values
from ._labels import encode, is_category
from ._names import Wanted, pick
from ._parts import Arrays, Parts


def is_edge_list(value: object) -> bool:
    """Whether a list or tuple holds edges, as opposed to graphs."""
    if not isinstance(value, list | tuple) or not value:
        return False
    first = value[0]
    if isinstance(first, list):
        return len(first) > 0 and not isinstance(first[0], list | tuple)
    return isinstance(first, tuple)


def from_edge_list(edges: Sequence[Any], name: str, edge_keys: Wanted) -> Parts:
    """A directed graph, whose nodes are in order of first appearance."""
    ends: list[Any] = []
    rows = {}
    for i, edge in enumerate(edges):
        if not isinstance(edge, tuple | list) or len(edge) not in (2, 3):
            raise TypeError(
                f"{name} must list edges as pairs or triples, got {show(edge)} at position {i}; "
                "pass a matrix as a NumPy array"
            )
        ends += edge[:2]
        if len(edge) == 3:
            rows[i] = edge[2] if isinstance(edge[2], Mapping) else {"weight": edge[2]}
    ends = plain_values(np.fromiter(ends, object, len(ends)))
    try:
        indices, labels = encode(ends)
    except TypeError as error:
        raise TypeError(f"the nodes of {name} must be hashable: {error}") from None
    if not all(map(is_category, labels)):
        i = next(i for i, end in enumerate(ends) if not is_category(end)) // 2
        raise ValueError(f"edge {i} of {name} lacks an end, got {show(edges[i])}")
    if edges and all(
        type(edge) is list and len(edge) == len(edges) and all(map(is_real, edge)) for edge in edges
    ):
        warn_ambiguous(
            f"{name}={show(edges)} is read as a list of edges, but could be a matrix; pass a NumPy "
            "array for a matrix, or tuples for edges"
        )
    if len(rows) == len(edges) > 0 and _are_keys(edges):
        rows = {}
        warn_ambiguous(
            f"the triples of {name}, such as {show(edges[0])}, end in a multigraph's keys, which "
            "are not read as weights; pass the graph itself, or floats for weights"
        )
    present = dict.fromkeys(key for row in rows.values() for key in row)
    data: dict[Hashable, Any] = {
        key: column_from_values([rows.get(i, {}).get(key) for i in range(len(edges))])
        for key in pick(edge_keys, present)
    }
    source, target = indices[0::2].copy(), indices[1::2].copy()
    return Parts(source, target, labels, True, data, {}, {}, order="appearance")


def _are_keys(triples: Sequence[Any]) -> bool:
    """Whether the third items count from 0 within each pair, as in ``list(multigraph.edges)``."""
    seen: Counter[Hashable] = Counter()
    for u, v, key in triples:
        if type(key) is not int or key != seen[u, v]:
            return False
        seen[u, v] += 1
    return True


def edge_list_like(edges: Sequence[Any], graph: Arrays, key: Hashable | None) -> Sequence[Any]:
    """The list with the graph's ends and attribute ``key``, and a copy of whatever else it had."""
    rests = [[dict(x) if isinstance(x, Mapping) else x for x in edge[2:]] for edge in edges]
    values = [] if key is None else plain_values(graph.edge_data[key])
    for rest, value in zip(rests, values, strict=False):
        data = rest[0] if rest and isinstance(rest[0], dict) else None
        if data is None:
            rest[:] = [] if value is None else [value if key == "weight" else {key: value}]
        elif value is None:
            data.pop(key, None)
        else:
            data[key] = value
    rows = zip(graph.source.tolist(), graph.target.tolist(), rests, edges, strict=True)
    changed = [
        (list if isinstance(edge, list) else tuple)([graph.labels[u], graph.labels[v], *rest])
        for u, v, rest, edge in rows
    ]
    return changed if isinstance(edges, list) else tuple(changed)


def __getattr__(name: str) -> Any:  # TRANSITION
    if name != "EdgeListAdapter":
        raise AttributeError(name)
    from ._libraries import EdgeList

    return EdgeList
