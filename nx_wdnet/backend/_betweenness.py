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
from ._graphs import positions, weights_of

_AS_FLOATS = {type(None), bool, int, float, np.int64, np.float64}


def _lengths(G: ArrayGraph, weight: Hashable | None) -> Floats:
    """Declines where NetworkX's sums could tie otherwise. That must come before the seed's use."""
    lengths = weights_of(G, weight, 0)
    column = None if weight is None else G.edge_data.get(weight)
    if column is None or not len(column):
        return lengths
    kinds = set(map(type, column)) if column.dtype == object else {column.dtype.type}
    longest = min(lengths.sum(), lengths.max() * G.number_of_nodes())
    if lengths.min() <= longest * 2.0**-52:
        raise NotImplementedError("an edge has no length beside that of a path")
    if column.dtype.kind not in "biu" and not kinds <= _AS_FLOATS:
        raise NotImplementedError(f"{weight} has numbers that do not add as floats do")
    if longest >= 2**53 and not kinds <= {float, np.float64}:
        raise NotImplementedError(f"{weight} has integers whose sums no float holds")
    return lengths


def _sample(G: ArrayGraph, k: int | None, seed: Any) -> Indices | None:
    return None if k is None else positions(G, seed.sample(list(G.labels), k))


def _scale(G: ArrayGraph, ends: int, sources: int | None, normalized: bool) -> float:
    """For a sum over so many sources, of the ``ends`` that a path could begin or end at."""
    if ends < 2:
        return 1.0
    sources = ends if sources is None else sources
    return 1 / (sources * (ends - 1)) if normalized else ends / (sources * (2 - G.directed))


def betweenness_centrality(
    G: ArrayGraph,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable | None = None,
    endpoints: bool = False,
    seed: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[Hashable, float]:
    """See ``nx.betweenness_centrality``."""
    size = G.number_of_nodes()
    rows, _ = shortest_rows(*arcs(G, _lengths(G, weight)), size)
    sources = _sample(G, None if k == size else k, seed)
    shares = path_shares(rows, 0, sources=sources, endpoints=bool(endpoints), n_jobs=n_jobs)
    count, ends = None if sources is None else len(sources), size - (not endpoints)
    values = shares * _scale(G, ends, count, normalized)
    if count and not endpoints and ends > 1:  # a source is between only for the other sources
        scale = _scale(G, ends, count - 1, normalized) if count > 1 else math.nan
        values[sources] = shares[sources] * scale
    return dict(zip(G.labels, values.tolist(), strict=True))


def edge_betweenness_centrality(
    G: ArrayGraph,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable | None = None,
    seed: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[tuple[Hashable, ...], float]:
    """See ``nx.edge_betweenness_centrality``. The shortest of parallel edges share alike."""
    size, edges = G.number_of_nodes(), G.number_of_edges()
    tails, heads, lengths = arcs(G, _lengths(G, weight))
    rows, places = shortest_rows(tails, heads, lengths, size)
    sources = _sample(G, k, seed)
    shares = path_shares(rows, 0, sources=sources, by_arc=True, n_jobs=n_jobs)
    is_shortest = lengths == (1 if rows[2] is None else rows[2][places])
    by_arc = shares[places] * is_shortest / np.bincount(places, is_shortest)[places]
    values, source, target = by_arc[:edges], G.source, G.target
    if not G.directed:
        values[source != target] += by_arc[edges:]
        source, target = np.minimum(source, target), np.maximum(source, target)
    values *= _scale(G, size, None if sources is None else len(sources), normalized)
    order, label = np.argsort(source, kind="stable"), G.labels.__getitem__
    keys: list[Any] = [map(label, ends[order].tolist()) for ends in (source, target)]
    if G.is_multigraph():
        keys.append(multiedge_keys(G)[order].tolist())
    return dict(zip(zip(*keys, strict=True), values[order].tolist(), strict=True))
