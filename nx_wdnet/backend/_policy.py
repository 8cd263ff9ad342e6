"""When to decline a call. A string is a refusal with its reason, which NetworkX logs."""

import inspect
from collections.abc import Mapping, Sequence, Sized
from functools import cache
from itertools import accumulate
from numbers import Integral
from operator import itemgetter
from typing import Any

import networkx as nx

from ._graphs import forget_conversions
from ._info import FUNCTIONS

# The links (an undirected edge is two), in all and per node, from which a call is no slower than
# NetworkX's, conversion included. The benchmark suite "backend" times every function there.
FEWEST_LINKS = dict.fromkeys(FUNCTIONS, (2000, 1)) | {
    "attribute_assortativity_coefficient": (16_000, 4),
    "numeric_assortativity_coefficient": (16_000, 4),
    "triangles": (8000, 1),
    "transitivity": (4000, 1),
    "harmonic_centrality": (800, 1),
    "betweenness_centrality": (400, 1),
    "edge_betweenness_centrality": (400, 1),
}
_FEWEST_SOURCES = 3
_SUBSETS = ("nodes", "nbunch", "sources")


@cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(getattr(nx, name))


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments by name, with ours under "backend_kwargs". A malformed call raises."""
    return _signature(name).bind(*args, **kwargs).arguments


def _has_own_keys(G: Any) -> bool:
    if not isinstance(G, nx.MultiGraph):
        return False
    bundles = (keys for _, row in G.adjacency() for keys in row.values())
    return any(type(key) is not int or key != i for keys in bundles for i, key in enumerate(keys))


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Whether the backend gives NetworkX's answer, as far as the arguments alone can tell."""
    if name not in FUNCTIONS:
        return f"{name} is not implemented"
    arguments = _arguments(name, args, kwargs)
    forget_conversions(arguments.get("G"))  # one that came in a pickle of 0.1.0 may be stale
    for key in ("weight", "distance", "attribute"):
        if callable(arguments.get(key)):
            return f"{key} is a function, which a compiled kernel cannot call"
    if arguments.get("sp") is not None:
        return "sp holds the distances already"
    if name == "edge_betweenness_centrality" and _has_own_keys(arguments["G"]):
        return "the multigraph's keys are not 0, 1, ..., and a conversion loses them"
    if name in ("barabasi_albert_graph", "powerlaw_cluster_graph"):
        for key in ("n", "m"):
            if not isinstance(arguments[key], Integral):
                return f"{key} is not an integer"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Whether the call is worth the conversion of its graph."""
    arguments = _arguments(name, args, kwargs)
    G = arguments.get("G")
    if not isinstance(G, nx.Graph) or arguments.get("backend_kwargs"):
        return True
    if arguments.get("u") is not None:
        return "one node's closeness costs less than converting the graph"
    if isinstance(k := arguments.get("k"), Integral) and k < _FEWEST_SOURCES:
        return f"searching from fewer than {_FEWEST_SOURCES} nodes costs less than a conversion"
    for key in _SUBSETS:
        nodes = arguments.get(key)
        if nodes is not None and (
            nodes in G or not isinstance(nodes, Sized) or len(nodes) < len(G)
        ):
            return f"{key} is a part of the graph, and all of it would be converted"
    in_all, per_node = FEWEST_LINKS[name]
    needed = max(in_all, per_node * len(G))
    links = accumulate(map(len, map(itemgetter(1), G.adjacency())))
    if not any(map(needed.__le__, links)):
        return f"NetworkX is about as fast on this graph, which has fewer than {needed} links"
    return True
