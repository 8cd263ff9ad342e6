"""When the backend declines a call. A returned string is the reason, which NetworkX logs."""

import inspect
from collections.abc import Mapping, Sequence, Sized
from functools import cache
from numbers import Integral
from typing import Any

import networkx as nx

from ._graphs import forget_conversions
from ._info import FUNCTIONS

# For each function, these are the links in all and per node from which a call is no slower than
# NetworkX's, conversion included. An undirected edge is two links. The benchmark suite "backend"
# times every function at this size.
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
_SUBSET_ARGUMENTS = ("nodes", "nbunch", "sources")


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Say whether the backend gives NetworkX's answer, as far as the arguments alone can tell."""
    if name not in FUNCTIONS:
        return f"{name} is not implemented"
    arguments = _arguments_by_name(name, args, kwargs)
    # A graph from a pickle of 0.1.0 may carry a cached conversion that is out of date.
    forget_conversions(arguments.get("G"))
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
    """Say whether the call is worth the conversion of its graph."""
    arguments = _arguments_by_name(name, args, kwargs)
    G = arguments.get("G")
    if not isinstance(G, nx.Graph):
        return True  # there is nothing to convert
    if arguments.get("backend_kwargs"):
        return True  # NetworkX could not take these arguments

    if arguments.get("u") is not None:
        return "one node's closeness costs less than converting the graph"
    num_sources = arguments.get("k")
    if isinstance(num_sources, Integral) and num_sources < _FEWEST_SOURCES:
        return f"searching from fewer than {_FEWEST_SOURCES} nodes costs less than a conversion"
    for key in _SUBSET_ARGUMENTS:
        if _is_part_of(G, arguments.get(key)):
            return f"{key} is a part of the graph, and all of it would be converted"

    in_all, per_node = FEWEST_LINKS[name]
    needed = max(in_all, per_node * len(G))
    if not _has_links(G, needed):
        return f"NetworkX is about as fast on this graph, which has fewer than {needed} links"
    return True


@cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(getattr(nx, name))


def _arguments_by_name(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    """Bind the arguments, with the backend's under "backend_kwargs". A malformed call raises."""
    return _signature(name).bind(*args, **kwargs).arguments


def _has_own_keys(G: Any) -> bool:
    """Say whether G is a multigraph in which some pair's edges are not numbered 0, 1, ..."""
    if not isinstance(G, nx.MultiGraph):
        return False
    for _, neighbours in G.adjacency():
        for keys in neighbours.values():
            for position, key in enumerate(keys):
                if type(key) is not int or key != position:
                    return True
    return False


def _is_part_of(G: Any, nodes: Any) -> bool:
    """Say whether an argument that selects nodes may select fewer than all."""
    if nodes is None:
        return False
    if nodes in G:
        return True  # it is a single node
    return not isinstance(nodes, Sized) or len(nodes) < len(G)


def _has_links(G: Any, needed: int) -> bool:
    """Say whether G has so many links, without counting any further."""
    links = 0
    for _, neighbours in G.adjacency():
        links += len(neighbours)
        if links >= needed:
            return True
    return False
