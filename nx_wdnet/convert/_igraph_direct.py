"""Decide whether igraph's C structure may be used in place of its public methods."""

import os
import platform
import sys
from functools import cache
from itertools import accumulate, chain
from typing import Any

import numpy as np

from .._util.checks import check_choice
from . import _igraph_struct as struct

SWITCH = "NX_WDNET_IGRAPH_DIRECT"

# python-igraph, its C core, the bits of its integers, the system, the processor and the C library.
# Before adding a row, compare the headers with the declarations, and run .ci/sanitize on it.
_TESTED = {("1.0.0", "1.0.0", 64, "linux", "x86_64", "glibc")}

# What the public way calls. A subclass that replaces any of these may keep its own books.
_BYPASSED = ("__new__", "__init__", "_raw_pointer", "get_edgelist", "vcount", "vs", "es")

_PROBE = 5, [(3, 1), (0, 2), (2, 2), (1, 3), (3, 1), (3, 0), (2, 1)]


def allowed(graph_class: type) -> bool:
    """Whether graphs of this class are read and filled directly."""
    if not verified():
        return False
    base = sys.modules["igraph"].Graph
    return graph_class is base or all(
        getattr(graph_class, name) is getattr(base, name) for name in _BYPASSED
    )


def installation() -> tuple[object, ...]:
    """This process's row, as in the table of those tested."""
    import igraph

    versions = igraph.__version__, getattr(igraph, "__igraph_version__", None)
    bits = getattr(sys.modules.get("igraph._igraph"), "INTEGER_SIZE", None)
    return *versions, bits, sys.platform, platform.machine(), platform.libc_ver()[0]


@cache
def verified() -> bool:
    """Whether the switch is on, and this igraph is a tested one and behaves so.

    Nothing is written until all has been read rightly.
    """
    import igraph

    if check_choice(SWITCH, os.environ.get(SWITCH) or "1", ("0", "1")) == "0":
        return False
    if installation() not in _TESTED or sys.implementation.name != "cpython":
        return False
    probes = [igraph.Graph(*_PROBE, directed=directed) for directed in (True, False)]
    return (
        all(struct.fits(G, igraph.GraphBase.__basicsize__) for G in probes)
        and all(map(_reads_rightly, probes))
        and all(map(_fills_rightly, probes))
    )


def _reads_rightly(G: Any) -> bool:
    size, edges = G.vcount(), [e if G.is_directed() else e[::-1] for e in G.get_edgelist()]
    ends = [list(end) for end in zip(*edges, strict=True)]
    latest_first = range(len(edges))[::-1]
    orders = [sorted(latest_first, key=lambda i: edges[i][::way]) for way in (1, -1)]
    offsets = [[0, *accumulate(map(end.count, range(size)))] for end in ends]
    vectors, known = struct.contents(G)
    if vectors != [*ends, *orders, *offsets] or known & 1:
        return False
    G.is_simple()  # finds the loop, which is the cache's first property
    G.vs["x"], G.es["y"] = range(size), ends[0]
    lists = {"x": G.vs["x"]}, {"y": G.es["y"]}
    return bool(struct.contents(G)[1] & 1) and struct.attribute_lists(G) == lists


def _fills_rightly(G: Any) -> bool:
    size, edges = _PROBE
    ends = np.fromiter(chain.from_iterable(edges), np.int32)
    H = struct.build(type(G), size, ends[0::2].copy(), ends[1::2].copy(), G.is_directed())
    return (
        struct.contents(H) == (struct.contents(G)[0], 0)
        and (H.vcount(), H.is_directed(), vars(H)) == (size, G.is_directed(), vars(G))
        and H.get_edgelist() == G.get_edgelist()
        and H.get_inclist("all") == G.get_inclist("all")
    )
