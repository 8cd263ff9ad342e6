"""The mutual pairs of a directed graph that has no parallel edges."""

import numpy as np

from ..._util.types import Offsets
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes

NO_MIRROR = -1


def find_mirrors(graph: ArrayGraph) -> Offsets:
    """Return for each edge the position of its reverse, or `NO_MIRROR`. A loop is its own."""
    codes = pair_codes(graph)
    reverse_codes = pair_codes(graph._replace(source=graph.target, target=graph.source))
    order = np.argsort(codes)
    nearest = order.take(codes.searchsorted(reverse_codes, sorter=order), mode="clip")
    return np.where(codes[nearest] == reverse_codes, nearest, NO_MIRROR).astype(np.int64)


def split_by_reciprocity(graph: ArrayGraph) -> tuple[Offsets, Offsets]:
    """Return the single edges, and a row with the two edges of each mutual pair."""
    mirrors = find_mirrors(graph)
    firsts = np.flatnonzero(mirrors > np.arange(len(mirrors)))
    return np.flatnonzero(mirrors == NO_MIRROR), np.column_stack([firsts, mirrors[firsts]])
