"""NetworkX's assortativity coefficients. Each edge counts once, an undirected loop too."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import as_floats
from .._util.types import Column, Floats, Indices
from .._util.warn import warn
from ..graph._adjacency import arcs
from ..graph._array_graph import ArrayGraph
from ..graph._columns import encode, is_category, is_unset, plain_values
from ..measures._correlation import Feature, correlation
from ..measures._mixing import ends_of, nominal_coefficient
from ..measures._strengths import node_sums, tied
from ._graphs import convert_to_nx, mask_of, node_column, positions, weights_of

Nodes = Iterable[Hashable] | None


def degree_assortativity_coefficient(
    G: ArrayGraph, x: str = "out", y: str = "in", weight: Any = None, nodes: Nodes = None
) -> float:
    """Compute the correlation of degrees, or of strengths, across edges."""
    value = _degree_correlation(G, x=x, y=y, weight=weight, nodes=nodes)
    return _warn_if_undefined(value)


def degree_pearson_correlation_coefficient(
    G: ArrayGraph, x: str = "out", y: str = "in", weight: Any = None, nodes: Nodes = None
) -> float:
    """Compute the same quantity as `degree_assortativity_coefficient`."""
    if nodes is not None:
        nodes = list(nodes)  # it may be read twice
    value = _degree_correlation(G, x=x, y=y, weight=weight, nodes=nodes)
    if math.isnan(value):
        # The versions of NetworkX differ in what they do here, so the installed one answers.
        return nx.degree_pearson_correlation_coefficient(
            convert_to_nx(G), x=x, y=y, weight=weight, nodes=nodes, backend="networkx"
        )
    return value


def numeric_assortativity_coefficient(
    G: ArrayGraph, attribute: Hashable, nodes: Nodes = None
) -> float:
    """Compute the correlation of an attribute across the edges that leave ``nodes``."""
    column = node_column(G, attribute)
    was_iterator = isinstance(nodes, Iterator)
    chosen: slice | Indices = slice(None)
    if nodes is not None:
        nodes = list(nodes)
        chosen = positions(G, nodes)
    if is_unset(column[chosen]).any():
        raise KeyError(attribute)

    values = as_floats(column)
    if not np.isfinite(values[chosen]).all():
        if was_iterator:
            # Declining would hand NetworkX an iterator that is used up, so call it with the list.
            return nx.numeric_assortativity_coefficient(
                convert_to_nx(G), attribute, nodes=nodes, backend="networkx"
            )
        raise NotImplementedError(f"the attribute {attribute!r} is not always a finite number")

    source, target = _arcs_from(G, nodes)
    if nodes is not None:
        # NetworkX keeps a target whose value is that of some chosen node.
        keep = np.isin(values[target], values[chosen])
        source = source[keep]
        target = target[keep]
    return _warn_if_undefined(_correlation(values, values, source=source, target=target))


def attribute_assortativity_coefficient(
    G: ArrayGraph, attribute: Hashable, nodes: Nodes = None
) -> float:
    """Compute Newman's coefficient over the edges that leave ``nodes``.

    As in NetworkX, the nodes without the attribute form a category of their own.
    """
    values = plain_values(node_column(G, attribute))
    try:
        codes, distinct = encode(values)
    except TypeError as error:
        raise NotImplementedError(f"the attribute {attribute!r} is not hashable") from error
    if not all(value is None or is_category(value) for value in distinct):
        raise NotImplementedError(f"the attribute {attribute!r} holds NaN")

    source, target = _arcs_from(G, nodes)
    if len(source) == 0:
        return 0.0  # this is what NetworkX makes of an empty mixing matrix
    value = nominal_coefficient(codes[source], codes[target], np.ones(len(source)))
    return _warn_if_undefined(value)


def _arcs_from(G: ArrayGraph, nodes: Nodes, *, within: bool = False) -> tuple[Indices, Indices]:
    """Return the ends of the arcs that leave ``nodes``, and with ``within`` also end in them."""
    source, target, _ = arcs(G, np.ones(G.number_of_edges()))
    if nodes is None:
        return source, target
    is_chosen = mask_of(G, nodes)
    keep = is_chosen[source]
    if within:
        keep &= is_chosen[target]
    return source[keep], target[keep]


def _correlation(x: Column, y: Column, *, source: Indices, target: Indices) -> float:
    """Compute Pearson's correlation of ``x[source]`` and ``y[target]``."""
    at_source = Feature(x, mass=node_sums(len(x), None, source))
    at_target = Feature(y, mass=node_sums(len(y), None, target))
    return correlation(at_source, at_target, source=source, target=target, weights=None)


def _degrees(G: ArrayGraph, mode: str, weights: Floats | None) -> Column:
    """Return the degrees or strengths, with those that differ only by rounding made equal."""
    if mode not in ("out", "in"):
        raise KeyError(mode)  # as NetworkX does
    ends = ends_of(G, mode)
    sums = node_sums(G.number_of_nodes(), weights, *ends)
    return tied(sums, weights, *ends)


def _degree_correlation(
    G: ArrayGraph, *, x: str, y: str, weight: Hashable | None, nodes: Nodes
) -> float:
    weights = None if weight is None else weights_of(G, weight)
    if not G.directed:
        x = y = "out"  # NetworkX ignores both arguments for an undirected graph
    degrees = {mode: _degrees(G, mode, weights) for mode in {x, y}}
    source, target = _arcs_from(G, nodes, within=True)
    return _correlation(degrees[x], degrees[y], source=source, target=target)


def _warn_if_undefined(value: float) -> float:
    if math.isnan(value):
        warn("the assortativity is undefined (nan), because there is no variance across edges")
    return value
