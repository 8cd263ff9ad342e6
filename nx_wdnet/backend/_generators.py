"""NetworkX's generators, graph for graph. NetworkX has already turned ``seed`` into a generator."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

import networkx as nx
import numpy as np
from networkx.utils.misc import check_create_using  # type: ignore[attr-defined]

from .._util.memory import require_memory
from ..graph._array_graph import ArrayGraph
from ..graph._networkx import to_networkx
from ._graphs import convert_to_nx
from .replay._streams import barabasi_albert_targets, powerlaw_cluster_ends, scale_free_ends

# A NetworkX graph takes at least this much memory.
_BYTES_PER_NODE = 400
_BYTES_PER_EDGE = 200
_SUM_TOLERANCE = 1e-9  # NetworkX's, on alpha + beta + gamma
_SCALE_FREE_START = ((0, 1), (1, 2), (2, 0))


def barabasi_albert_graph(
    n: int, m: int, seed: Any = None, initial_graph: Any = None, *, create_using: Any = None
) -> Any:
    """See ``nx.barabasi_albert_graph``."""
    create_using = _check_simple_class(create_using)
    if not 1 <= m < n:
        raise nx.NetworkXError(f"a Barabási-Albert graph must have m >= 1 and m < n: {m=}, {n=}")
    n = int(n)
    m = int(m)
    _require_memory_for(n=n, m=m)

    G = nx.star_graph(m, create_using) if initial_graph is None else convert_to_nx(initial_graph)
    start_size = len(G)
    if not m <= start_size <= n:
        raise nx.NetworkXError(f"initial_graph needs between {m=} and {n=} nodes, got {start_size}")
    ends = _once_per_degree(G.degree)
    if start_size < n and 0 < len(set(ends)) < m:
        # NetworkX would draw for ever.
        raise nx.NetworkXError(f"initial_graph needs at least {m=} nodes that have edges")

    targets = barabasi_albert_targets(ends, first=start_size, stop=n, m=m, seed=seed)
    sources = np.arange(start_size, n).repeat(m)
    if initial_graph is not None:
        G = G.copy()
    elif create_using is nx.Graph:
        # The star has an edge from node 0 to each of the nodes 1 to m.
        all_sources = np.append([0] * m, sources)
        all_targets = [*range(1, m + 1), *targets]
        return _build(nx.Graph, num_nodes=n, sources=all_sources, targets=all_targets)
    G.add_edges_from(zip(sources.tolist(), targets, strict=True))
    return G


def powerlaw_cluster_graph(
    n: int, m: int, p: float, seed: Any = None, *, create_using: Any = None
) -> Any:
    """See ``nx.powerlaw_cluster_graph``."""
    create_using = _check_simple_class(create_using)
    if not 1 <= m <= n:
        raise nx.NetworkXError(f"a Holme-Kim graph must have m >= 1 and m <= n: {m=}, {n=}")
    if p > 1 or p < 0:
        raise nx.NetworkXError(f"p must be in [0,1], {p=}")
    n = int(n)
    m = int(m)
    _require_memory_for(n=n, m=m)

    sources, targets = powerlaw_cluster_ends(n=n, m=m, p=p, seed=seed)
    if create_using is nx.Graph:
        return _build(nx.Graph, num_nodes=n, sources=sources, targets=targets)
    G = nx.empty_graph(m, create_using)
    G.add_edges_from(zip(sources, targets, strict=True))
    return G


def scale_free_graph(  # noqa: PLR0917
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
    has_initial = isinstance(initial_graph, nx.Graph)
    G = initial_graph if has_initial else nx.MultiDiGraph(list(_SCALE_FREE_START))
    if not isinstance(G, nx.MultiDiGraph):
        raise nx.NetworkXError("initial_graph must be a MultiDiGraph.")
    _check_scale_free(alpha=alpha, beta=beta, gamma=gamma, delta_in=delta_in, delta_out=delta_out)
    # An edge brings a new node with probability alpha + gamma.
    require_memory(n * (_BYTES_PER_NODE + _BYTES_PER_EDGE / (alpha + gamma)), {"n": n})

    sources = _once_per_degree(G.out_degree)
    targets = _once_per_degree(G.in_degree)
    num_old_edges = len(sources)
    nodes = list(G)
    numeric_labels: list[Any] = [node for node in nodes if isinstance(node, Number)]
    largest_label = max((int(label.real) for label in numeric_labels), default=-1)
    scale_free_ends(
        sources=sources,
        targets=targets,
        nodes=nodes,
        n=n,
        next_label=largest_label + 1,
        alpha=alpha,
        beta=beta,
        delta_in=delta_in,
        delta_out=delta_out,
        seed=seed,
    )
    if has_initial:
        G.add_edges_from(zip(sources[num_old_edges:], targets[num_old_edges:], strict=True))
        return G
    # The start's targets were listed by node for the draws. To be edges they must match `sources`.
    targets[:num_old_edges] = [target for _, target in _SCALE_FREE_START]
    return _build(nx.MultiDiGraph, num_nodes=len(nodes), sources=sources, targets=targets)


def _check_scale_free(
    *, alpha: float, beta: float, gamma: float, delta_in: float, delta_out: float
) -> None:
    for name, probability in (("alpha", alpha), ("beta", beta), ("gamma", gamma)):
        if not probability > 0:
            raise ValueError(f"{name} must be > 0. It is {probability}.")
    total = alpha + beta + gamma
    if abs(total - 1.0) >= _SUM_TOLERANCE:
        raise ValueError(f"alpha+beta+gamma must equal 1. It is {total}.")
    for name, delta in (("delta_in", delta_in), ("delta_out", delta_out)):
        if delta < 0:
            raise ValueError(f"{name} must be >= 0. It is {delta}.")


def _check_simple_class(create_using: Any) -> Any:
    if create_using is ArrayGraph or isinstance(create_using, ArrayGraph):
        raise TypeError(
            f"create_using must be a NetworkX graph or class, got {create_using}; "
            "nx_wdnet.barabasi_albert_graph can make an ArrayGraph"
        )
    return check_create_using(create_using, directed=False, multigraph=False)


def _require_memory_for(*, n: int, m: int) -> None:
    num_edges = (n - m) * m
    require_memory(n * _BYTES_PER_NODE + num_edges * _BYTES_PER_EDGE, {"n": n, "m": m})


def _once_per_degree(degrees: Iterable[tuple[Any, int]]) -> list[Any]:
    """List each node as often as its degree, so that a uniform draw is one by degree."""
    return [node for node, degree in degrees for _ in range(degree)]


def _build(graph_class: type, *, num_nodes: int, sources: Any, targets: Any) -> Any:
    """Build a graph on the nodes 0, 1, ... from arrays, which is faster than adding its edges."""
    graph = ArrayGraph._wrap(
        source=np.array(sources, dtype=np.int32),
        target=np.array(targets, dtype=np.int32),
        labels=range(num_nodes),
        directed=issubclass(graph_class, nx.DiGraph),
    )
    return to_networkx(graph, graph_class)
