"""NetworkX's assortativity coefficients. Each edge counts once, an undirected loop too."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import as_floats
from .._util.types import Column, Indices
from .._util.warn import warn
from ..convert._columns import is_unset, plain_values
from ..convert._labels import encode, is_category
from ..graph._adjacency import arcs
from ..graph._array_graph import ArrayGraph
from ..measures._mixing import ends_of, nominal_coefficient
from ..measures._strengths import node_sums, tied
from ..measures._sums import Feature, correlation
from ._graphs import convert_to_nx, mask_of, node_column, positions, weights_of

Nodes = Iterable[Hashable] | None


def _arcs_from(G: ArrayGraph, nodes: Nodes, *, within: bool = False) -> tuple[Indices, Indices]:
    source, target, _ = arcs(G, weights_of(G, None))
    if nodes is None:
        return source, target
    chosen = mask_of(G, nodes)
    keep = chosen[source] & chosen[target] if within else chosen[source]
    return source[keep], target[keep]


def _correlation(x: Column, y: Column, source: Indices, target: Indices) -> float:
    first = Feature(x, node_sums(len(x), None, source))
    second = Feature(y, node_sums(len(y), None, target))
    return correlation(first, second, source, target, None)


def _degree_correlation(
    G: ArrayGraph, x: str, y: str, weight: Hashable | None, nodes: Nodes
) -> float:
    weights = None if weight is None else weights_of(G, weight)
    if not G.directed:
        x = y = "out"
    ends = {mode: ends_of(G, mode) for mode in ("out", "in")}
    degrees = {
        mode: tied(node_sums(G.number_of_nodes(), weights, *ends[mode]), weights, *ends[mode])
        for mode in {x, y}
    }
    return _correlation(degrees[x], degrees[y], *_arcs_from(G, nodes, within=True))


def _reported(value: float) -> float:
    if math.isnan(value):
        warn("the assortativity is undefined (nan), because there is no variance across edges")
    return value


def degree_assortativity_coefficient(
    G: ArrayGraph, x: str = "out", y: str = "in", weight: Any = None, nodes: Nodes = None
) -> float:
    """The correlation of degrees, or of strengths, across edges."""
    return _reported(_degree_correlation(G, x, y, weight, nodes))


def degree_pearson_correlation_coefficient(
    G: ArrayGraph, x: str = "out", y: str = "in", weight: Any = None, nodes: Nodes = None
) -> float:
    """The same quantity. Where it is undefined, NetworkX's versions differ, so NetworkX answers."""
    nodes = None if nodes is None else list(nodes)
    value = _degree_correlation(G, x, y, weight, nodes)
    if math.isnan(value):
        own = nx.degree_pearson_correlation_coefficient
        return own(convert_to_nx(G), x, y, weight, nodes, backend="networkx")
    return value


def numeric_assortativity_coefficient(
    G: ArrayGraph, attribute: Hashable, nodes: Nodes = None
) -> float:
    """The correlation of an attribute across edges that leave ``nodes``."""
    column = node_column(G, attribute)
    is_spent = isinstance(nodes, Iterator)
    nodes = None if nodes is None else list(nodes)
    chosen = slice(None) if nodes is None else positions(G, nodes)
    if is_unset(column[chosen]).any():
        raise KeyError(attribute)
    values = as_floats(column)
    if not np.isfinite(values[chosen]).all():
        if is_spent:  # NetworkX could not take over
            own = nx.numeric_assortativity_coefficient
            return own(convert_to_nx(G), attribute, nodes, backend="networkx")
        raise NotImplementedError(f"the attribute {attribute!r} is not always a finite number")
    source, target = _arcs_from(G, nodes)
    if nodes is not None:  # NetworkX keeps a target whose value is that of some chosen node
        keep = np.isin(values[target], values[chosen])
        source, target = source[keep], target[keep]
    return _reported(_correlation(values, values, source, target))


def attribute_assortativity_coefficient(
    G: ArrayGraph, attribute: Hashable, nodes: Nodes = None
) -> float:
    """Newman's coefficient over edges that leave ``nodes``; no value is a value too."""
    values = plain_values(node_column(G, attribute))
    try:
        codes, distinct = encode(values)
    except TypeError as error:
        raise NotImplementedError(f"the attribute {attribute!r} is not hashable") from error
    if not all(value is None or is_category(value) for value in distinct):
        raise NotImplementedError(f"the attribute {attribute!r} holds NaN")
    source, target = _arcs_from(G, nodes)
    if len(source) == 0:
        return 0.0  # what NetworkX makes of an empty mixing matrix
    return _reported(nominal_coefficient(codes[source], codes[target], np.ones(len(source))))
