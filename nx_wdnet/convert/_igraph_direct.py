"""Decide whether igraph's C structure may be used in place of its public methods."""

import os
import re
import sys
import sysconfig
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np

from .._util.checks import check_choice
from . import _igraph_struct as struct

SWITCH = "NX_WDNET_IGRAPH_DIRECT"


@dataclass(frozen=True, kw_only=True)
class Installation:
    """All that the layout of igraph's C structure depends on."""

    python_igraph: str
    c_igraph: str
    integer_bits: int | None
    is_64_bit: bool
    system: str
    implementation: str
    is_free_threaded: bool


# Before adding a series, compare igraph's headers with the declarations, and run .ci/sanitize on
# it. A version with a suffix is a snapshot, which may be on its way to another layout. The
# layout is the same in the C cores 1.0.0 and 1.0.1.
_KNOWN_RELEASE = re.compile(r"1\.0\.\d+")
_INTEGER_BITS = 64

# On these systems all modules of a process share one malloc, so igraph can free what we allocate.
_SYSTEMS = ("linux", "darwin", "win32")

# The public way calls these. A subclass that replaces any of them may keep records of its own.
_BYPASSED = ("__new__", "__init__", "_raw_pointer", "get_edgelist", "vcount", "vs", "es")

# The graph for the self-check has a loop, parallel and mutual edges, and an isolated vertex.
_PROBE_VERTICES = 5
_PROBE_EDGES = [(3, 1), (0, 2), (2, 2), (1, 3), (3, 1), (3, 0), (2, 1)]

# This bit of igraph's cache says that it is known whether the graph has a loop.
_LOOP_IS_KNOWN = 1


def allowed(graph_class: type) -> bool:
    """Tell whether graphs of this class are read and filled directly."""
    if obstacle() is not None:
        return False
    base = sys.modules["igraph"].Graph
    if graph_class is base:
        return True
    return all(getattr(graph_class, name) is getattr(base, name) for name in _BYPASSED)


def installation() -> Installation:
    """Describe the igraph that this process uses."""
    import igraph

    return Installation(
        python_igraph=igraph.__version__,
        c_igraph=getattr(igraph, "__igraph_version__", "unknown"),
        integer_bits=getattr(sys.modules.get("igraph._igraph"), "INTEGER_SIZE", None),
        is_64_bit=sys.maxsize > 2**32,
        system=sys.platform,
        implementation=sys.implementation.name,
        is_free_threaded=bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    )


@cache
def obstacle() -> str | None:
    """Return the reason why direct access is off, or None if it is on."""
    setting = check_choice(SWITCH, os.environ.get(SWITCH) or "1", ("0", "1"))
    if setting == "0":
        return f"{SWITCH} is 0"
    return _unknown_installation(installation()) or _failed_self_check()


def _unknown_installation(found: Installation) -> str | None:
    """Say how this installation differs from those for which the structure is declared."""
    if not _KNOWN_RELEASE.fullmatch(found.python_igraph):
        return f"igraph {found.python_igraph} is not a release of the 1.0 series"
    if not _KNOWN_RELEASE.fullmatch(found.c_igraph):
        return f"igraph's C core {found.c_igraph} is not a release of the 1.0 series"
    if not found.is_64_bit:
        return "this Python is not a 64-bit program"
    if found.integer_bits != _INTEGER_BITS:
        return f"igraph's integers have {found.integer_bits} bits, and not {_INTEGER_BITS}"
    if found.system not in _SYSTEMS:
        return f"the system {found.system} is not Linux, macOS or Windows"
    if found.implementation != "cpython":
        return f"this Python is {found.implementation}, and not CPython"
    if found.is_free_threaded:
        return "this Python is free-threaded, so a graph could move while it is read"
    return None


def _failed_self_check() -> str | None:
    """Say how igraph's structure differs from what its public methods show.

    No pointer is followed until the sizes fit, and nothing is written until all is read rightly.
    """
    import igraph

    probes = [
        igraph.Graph(n=_PROBE_VERTICES, edges=_PROBE_EDGES, directed=directed)
        for directed in (True, False)
    ]
    if not all(struct.fits(G, igraph.GraphBase.__basicsize__) for G in probes):
        return "the self-check found a structure of another size or layout"
    if not all(map(_reads_rightly, probes)):
        return "the self-check read other contents than igraph's methods show"
    if not all(map(_fills_rightly, probes)):
        return "the self-check built another graph than igraph's constructor does"
    return None


def _expected_vectors(G: Any) -> list[list[int]]:
    """Work out the six vectors of the structure from igraph's public methods."""
    edges = G.get_edgelist()
    if not G.is_directed():  # An undirected edge is stored from its larger end.
        edges = [(larger, smaller) for smaller, larger in edges]
    sources = [source for source, _ in edges]
    targets = [target for _, target in edges]

    # Among parallel edges, igraph's indices list the latest first.
    latest_first = range(len(edges))[::-1]
    by_source = sorted(latest_first, key=lambda edge: (sources[edge], targets[edge]))
    by_target = sorted(latest_first, key=lambda edge: (targets[edge], sources[edge]))

    out_degrees = [sources.count(vertex) for vertex in range(G.vcount())]
    in_degrees = [targets.count(vertex) for vertex in range(G.vcount())]
    source_offsets = list(accumulate(out_degrees, initial=0))
    target_offsets = list(accumulate(in_degrees, initial=0))
    return [sources, targets, by_source, by_target, source_offsets, target_offsets]


def _reads_rightly(G: Any) -> bool:
    """Check that the vectors, the cache and the attributes are where they are declared."""
    vectors, known = struct.contents(G)
    if vectors != _expected_vectors(G) or known & _LOOP_IS_KNOWN:
        return False

    G.is_simple()  # This finds the loop, and notes it in the cache.
    _, known = struct.contents(G)
    if not known & _LOOP_IS_KNOWN:
        return False

    G.vs["x"] = range(G.vcount())
    G.es["y"] = range(G.ecount())
    return struct.attribute_lists(G) == ({"x": G.vs["x"]}, {"y": G.es["y"]})


def _fills_rightly(G: Any) -> bool:
    """Check that the probe, when it is built directly, equals the one that igraph built."""
    source = np.array([source for source, _ in _PROBE_EDGES], dtype=np.int32)
    target = np.array([target for _, target in _PROBE_EDGES], dtype=np.int32)
    built = struct.build(type(G), _PROBE_VERTICES, source, target, directed=G.is_directed())
    vectors, known = struct.contents(built)
    expected_vectors, _ = struct.contents(G)
    return (
        vectors == expected_vectors
        and known == 0
        and built.vcount() == _PROBE_VERTICES
        and built.is_directed() == G.is_directed()
        and vars(built) == vars(G)
        and built.get_edgelist() == G.get_edgelist()
        and built.get_inclist("all") == G.get_inclist("all")
    )
