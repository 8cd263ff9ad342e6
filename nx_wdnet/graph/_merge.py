"""Find and number parallel edges."""

import numpy as np

from .._util.types import Offsets
from ..convert._parts import Arrays

#: Where ``igraph.Graph.from_networkx`` keeps the keys of a multigraph, for ``to_networkx``.
NX_KEY = "_nx_multiedge_key"


def pair_codes(graph: Arrays) -> Offsets:
    """Return one integer per edge, which is equal for two edges exactly when they are parallel."""
    source = graph.source
    target = graph.target
    if not graph.directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * graph.number_of_nodes() + target


def has_parallel_edges(graph: Arrays) -> bool:
    """Return whether two edges have the same ends."""
    codes = np.sort(pair_codes(graph))
    return bool((codes[1:] == codes[:-1]).any())


def multiedge_keys(graph: Arrays) -> Offsets:
    """Number the edges of each pair of nodes from 0, as NetworkX does."""
    codes = pair_codes(graph)
    order = np.argsort(codes, kind="stable")
    sorted_codes = codes[order]
    # Once they are sorted, an edge's key is its distance from the first edge of its pair.
    first_of_pair = np.searchsorted(sorted_codes, sorted_codes)
    keys = np.empty(len(order), dtype=np.int64)
    keys[order] = np.arange(len(order)) - first_of_pair
    return keys
