"""NetworkX's generators, graph for graph. NetworkX has already turned ``seed`` into a generator."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

import networkx as nx
import numpy as np
from networkx.utils.misc import check_create_using

from .._util.memory import require_memory
from ..convert._networkx import to_networkx
from ..graph._array_graph import ArrayGraph
from ._graphs import convert_to_nx
from .replay._streams import (
    barabasi_albert_targets,
    powerlaw_cluster_ends,
    scale_free_ends,
)

_BYTES_PER_NODE, _BYTES_PER_EDGE = 400, 200  # at least, in a NetworkX graph


def _once_per_degree(degrees: Iterable[tuple[Any, int]]) -> list[Any]:
    return [node for node, degree in degrees for _ in range(degree)]


def _build(kind: type, size: int, source: Any, target: Any) -> Any:
    source, target = (np.array(nodes, dtype=np.int32) for nodes in (source, target))
    return to_networkx(ArrayGraph._trusted(source, target, range(size), kind is not nx.Graph), kind)


def _simple_class(create_using: Any) -> Any:
    if create_using is ArrayGraph or isinstance(create_using, ArrayGraph):
        raise TypeError(
            f"create_using must be a NetworkX graph or class, got {create_using}; "
            "nx_wdnet.barabasi_albert_graph can make an ArrayGraph"
        )
    return check_create_using(create_using, directed=False, multigraph=False)


def barabasi_albert_graph(
    n: int, m: int, seed: Any = None, initial_graph: Any = None, *, create_using: Any = None
) -> Any:
    """See ``nx.barabasi_albert_graph``."""
    create_using = _simple_class(create_using)
    if not 1 <= m < n:
        raise nx.NetworkXError(f"a Barabási-Albert graph must have m >= 1 and m < n: {m=}, {n=}")
    n, m = int(n), int(m)
    require_memory(n * _BYTES_PER_NODE + (n - m) * m * _BYTES_PER_EDGE, {"n": n, "m": m})
    G = nx.star_graph(m, create_using) if initial_graph is None else convert_to_nx(initial_graph)
    first = len(G)
    if not m <= first <= n:
        raise nx.NetworkXError(f"initial_graph needs between {m=} and {n=} nodes, got {first}")
    ends = _once_per_degree(G.degree)
    if first < n and 0 < len(set(ends)) < m:  # NetworkX would draw for ever
        raise nx.NetworkXError(f"initial_graph needs at least {m=} nodes that have edges")
    targets = barabasi_albert_targets(ends, first, n, m, seed)
    sources = np.arange(first, n).repeat(m)
    if initial_graph is None and create_using is nx.Graph:
        return _build(nx.Graph, n, np.append([0] * m, sources), [*range(1, m + 1), *targets])
    G = G if initial_graph is None else G.copy()
    G.add_edges_from(zip(sources.tolist(), targets, strict=True))
    return G


def powerlaw_cluster_graph(
    n: int, m: int, p: float, seed: Any = None, *, create_using: Any = None
) -> Any:
    """See ``nx.powerlaw_cluster_graph``."""
    create_using = _simple_class(create_using)
    if not 1 <= m <= n:
        raise nx.NetworkXError(f"a Holme-Kim graph must have m >= 1 and m <= n: {m=}, {n=}")
    if p > 1 or p < 0:
        raise nx.NetworkXError(f"p must be in [0,1], {p=}")
    n, m = int(n), int(m)
    require_memory(n * _BYTES_PER_NODE + (n - m) * m * _BYTES_PER_EDGE, {"n": n, "m": m})
    sources, targets = powerlaw_cluster_ends(n, m, p, seed)
    if create_using is nx.Graph:
        return _build(nx.Graph, n, sources, targets)
    G = nx.empty_graph(m, create_using)
    G.add_edges_from(zip(sources, targets, strict=True))
    return G


def scale_free_graph(
    n: int,
    alpha: float = 0.41,
    beta: float = 0.54,
    gamma: float = 0.05,
    delta_in: float = 0.2,
    delta_out: float = 0,
    seed: Any = None,
    initial_graph: Any = None,
) -> Any:
    """See ``nx.scale_free_graph``, which grows ``initial_graph`` itself and not a copy."""
    if isinstance(initial_graph, ArrayGraph):
        initial_graph = initial_graph.to_networkx()
    given = isinstance(initial_graph, nx.Graph)
    G = initial_graph if given else nx.MultiDiGraph([(0, 1), (1, 2), (2, 0)])
    if not isinstance(G, nx.MultiDiGraph):
        raise nx.NetworkXError("initial_graph must be a MultiDiGraph.")
    for name, share in (("alpha", alpha), ("beta", beta), ("gamma", gamma)):
        if not share > 0:
            raise ValueError(f"{name} must be > 0. It is {share}.")
    if abs(alpha + beta + gamma - 1.0) >= 1e-9:
        raise ValueError(f"alpha+beta+gamma must equal 1. It is {alpha + beta + gamma}.")
    for name, delta in (("delta_in", delta_in), ("delta_out", delta_out)):
        if delta < 0:
            raise ValueError(f"{name} must be >= 0. It is {delta}.")
    require_memory(n * (_BYTES_PER_NODE + _BYTES_PER_EDGE / (alpha + gamma)), {"n": n})

    sources, targets = _once_per_degree(G.out_degree), _once_per_degree(G.in_degree)
    nodes, old = list(G), len(sources)
    numbers: list[Any] = [node for node in nodes if isinstance(node, Number)]
    label = max((int(number.real) for number in numbers), default=-1) + 1
    scale_free_ends(sources, targets, nodes, n, label, alpha, beta, delta_in, delta_out, seed)
    if given:
        G.add_edges_from(zip(sources[old:], targets[old:], strict=True))
        return G
    targets[:3] = 1, 2, 0  # the start's targets, no longer by node but by edge
    return _build(nx.MultiDiGraph, len(nodes), sources, targets)
