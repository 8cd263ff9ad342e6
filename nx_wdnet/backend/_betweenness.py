"""NetworkX's betweenness, in which paths tie only if their lengths are equal as floats."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.types import Floats, Indices
from ..graph._adjacency import arcs
from ..graph._array_graph import ArrayGraph
from ..graph._merge import multiedge_keys
from ..measures._betweenness import path_shares
from ..measures._lengths import shortest_rows
from ._graphs import by_node, positions, weights_of

# Numbers of these types add up as floats do. None stands for an edge without the attribute.
_ADD_AS_FLOATS = {type(None), bool, int, float, np.int64, np.float64}
_FLOAT_TYPES = {float, np.float64}
_EPSILON = 2.0**-52  # the relative spacing of floats
_EXACT_INTEGERS = 2**53  # floats hold every integer up to this


def betweenness_centrality(  # noqa: PLR0917
    G: ArrayGraph,
    k: int | None = None,
    normalized: bool = True,  # noqa: FBT001, FBT002
    weight: Hashable | None = None,
    endpoints: bool = False,  # noqa: FBT001, FBT002
    seed: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[Hashable, float]:
    """See ``nx.betweenness_centrality``."""
    size = G.number_of_nodes()
    tails, heads, lengths = arcs(G, _edge_lengths(G, weight))
    rows, _ = shortest_rows(tails, heads, lengths, size)
    if k == size:
        k = None  # NetworkX draws no sample then
    sources = _sample_sources(G, k, seed)
    shares = path_shares(rows, slack=0, sources=sources, endpoints=bool(endpoints), n_jobs=n_jobs)

    # Without endpoints, the paths that count for a node are those among the other nodes.
    num_ends = size if endpoints else size - 1
    num_sources = num_ends if sources is None else len(sources)
    values = shares * _scale(G, num_ends=num_ends, num_sources=num_sources, normalized=normalized)
    if sources is not None and not endpoints and num_ends > 1:
        # A sampled source can lie only on the paths from the other sources.
        if num_sources > 1:
            scale = _scale(G, num_ends=num_ends, num_sources=num_sources - 1, normalized=normalized)
        else:
            scale = math.nan
        values[sources] = shares[sources] * scale
    return by_node(G, values)


def edge_betweenness_centrality(
    G: ArrayGraph,
    k: int | None = None,
    normalized: bool = True,  # noqa: FBT001, FBT002
    weight: Hashable | None = None,
    seed: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[tuple[Hashable, ...], float]:
    """See ``nx.edge_betweenness_centrality``."""
    size = G.number_of_nodes()
    tails, heads, lengths = arcs(G, _edge_lengths(G, weight))
    # The rows hold one arc for each pair of nodes, and `places` says which one stands for an arc.
    rows, places = shortest_rows(tails, heads, lengths, size)
    sources = _sample_sources(G, k, seed)
    shares = path_shares(rows, slack=0, sources=sources, by_arc=True, n_jobs=n_jobs)

    # The shortest of parallel arcs divide their pair's share equally, and the others get nothing.
    shortest = 1 if rows.lengths is None else rows.lengths[places]
    is_shortest = lengths == shortest
    num_shortest = np.bincount(places, weights=is_shortest)
    arc_shares = np.where(is_shortest, shares[places] / num_shortest[places], 0.0)

    num_edges = G.number_of_edges()
    values = arc_shares[:num_edges]
    if not G.directed:
        # The edges' own arcs are followed by the reverse of each edge that is not a loop.
        values[G.source != G.target] += arc_shares[num_edges:]
    num_sources = size if sources is None else len(sources)
    values *= _scale(G, num_ends=size, num_sources=num_sources, normalized=normalized)
    return _by_edge(G, values)


def _edge_lengths(G: ArrayGraph, weight: Hashable | None) -> Floats:
    """Return the lengths, or decline the call if NetworkX's sums could tie in another way.

    This must come before any use of the seed, which NetworkX needs unused if it takes over.
    """
    lengths = weights_of(G, weight, low=0)
    column = None if weight is None else G.edge_data.get(weight)
    if column is None or len(column) == 0:
        return lengths

    types = {column.dtype.type}
    if column.dtype == object:
        types = set(map(type, column))
    longest_path = min(lengths.sum(), lengths.max() * G.number_of_nodes())
    if lengths.min() <= longest_path * _EPSILON:
        raise NotImplementedError("an edge has no length beside that of a path")
    if column.dtype.kind not in "biu" and not types <= _ADD_AS_FLOATS:
        raise NotImplementedError(f"{weight} has numbers that do not add as floats do")
    if longest_path >= _EXACT_INTEGERS and not types <= _FLOAT_TYPES:
        raise NotImplementedError(f"{weight} has integers whose sums no float holds")
    return lengths


def _sample_sources(G: ArrayGraph, k: int | None, seed: Any) -> Indices | None:
    """Draw the k sources that NetworkX would draw. None stands for all nodes."""
    if k is None:
        return None
    return positions(G, seed.sample(list(G.labels), k))


def _scale(G: ArrayGraph, *, num_ends: int, num_sources: int, normalized: bool) -> float:
    """Return the factor on a sum over sources, where paths can begin and end at ``num_ends``."""
    if num_ends < 2:
        return 1.0
    if normalized:
        return 1 / (num_sources * (num_ends - 1))
    # The sum is scaled up from the sample, and an undirected path is found from both of its ends.
    times_found = 1 if G.directed else 2
    return num_ends / (num_sources * times_found)


def _by_edge(G: ArrayGraph, values: Floats) -> dict[tuple[Hashable, ...], float]:
    """Return one value per edge, with the keys and in the order of NetworkX's ``G.edges``."""
    if G.directed:
        source, target = G.source, G.target
    else:
        source = np.minimum(G.source, G.target)
        target = np.maximum(G.source, G.target)
    order = np.argsort(source, kind="stable")
    labels = list(G.labels)
    key_parts: list[list[Any]] = [
        [labels[node] for node in source[order].tolist()],
        [labels[node] for node in target[order].tolist()],
    ]
    if G.is_multigraph():
        key_parts.append(multiedge_keys(G)[order].tolist())
    keys = zip(*key_parts, strict=True)
    return dict(zip(keys, values[order].tolist(), strict=True))
