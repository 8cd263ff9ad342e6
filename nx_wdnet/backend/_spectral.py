"""NetworkX's eigenvector and Katz centralities and HITS, with its iterates and stopping rules."""

import inspect
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import as_floats, first_invalid
from .._util.types import Floats
from ..convert._columns import column_from_values
from ..graph._adjacency import adjacency
from ..graph._array_graph import ArrayGraph
from ._graphs import positions, weights_of

Scores = dict[Hashable, float]

# NetworkX 3.7 has a choice of methods, and 3.6 only this one.
_HITS_METHOD = getattr(inspect.signature(nx.hits).parameters.get("method"), "default", "svd")


def _numbers(values: Sequence[Any]) -> Floats:
    numbers = as_floats(column_from_values(values))
    if first_invalid(numbers) is not None:
        raise NotImplementedError("an argument is not a finite, real number")
    return numbers


def _start(G: ArrayGraph, nstart: Mapping[Hashable, float]) -> Floats:
    if not isinstance(nstart, Mapping) or nstart.keys() != set(G.labels):
        raise NotImplementedError("nstart does not have exactly the graph's nodes")
    return _numbers([nstart[node] for node in G.labels])


def _scores(G: ArrayGraph, x: Floats, nstart: Mapping[Hashable, float] | None = None) -> Scores:
    """NetworkX keeps the order of the start."""
    if nstart is None:
        return dict(zip(G.labels, x.tolist(), strict=True))
    return dict(zip(nstart, x[positions(G, nstart)].tolist(), strict=True))


def _unit(x: Floats) -> Floats:
    """Of length 1, unless it is 0. No square overflows."""
    x = x / (np.abs(x).max() or 1)
    return x / (np.sqrt(np.square(x).sum()) or 1)


@np.errstate(all="ignore")  # Python's floats overflow in silence
def eigenvector_centrality(
    G: ArrayGraph,
    max_iter: int = 100,
    tol: float = 1e-06,
    nstart: Mapping[Hashable, float] | None = None,
    weight: Hashable | None = None,
) -> Scores:
    """Power iteration on the adjacency matrix plus the identity."""
    size = G.number_of_nodes()
    if size == 0:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    x = np.ones(size) if nstart is None else _start(G, nstart)
    if not x.any():
        raise nx.NetworkXError("initial vector cannot have all zero values")
    if x.sum() == 0:
        raise ZeroDivisionError("nstart sums to 0")
    arrivals, x = adjacency(G, weights_of(G, weight or None)).T, x / x.sum()
    for _ in range(max_iter):
        last, x = x, _unit(x + arrivals @ x)
        if np.abs(x - last).sum() < size * tol:
            return _scores(G, x, nstart)
    raise nx.PowerIterationFailedConvergence(max_iter)


@np.errstate(all="ignore")
def katz_centrality(
    G: ArrayGraph,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-06,
    nstart: Mapping[Hashable, float] | None = None,
    normalized: bool = True,
    weight: Hashable | None = None,
) -> Scores:
    """The fixed point of ``x = alpha * x @ W + beta``."""
    size = G.number_of_nodes()
    if size == 0:
        return {}
    x = np.zeros(size) if nstart is None else _start(G, nstart)
    try:
        base = np.array([float(beta)])
    except (TypeError, ValueError, AttributeError) as error:
        if set(beta) != set(G.labels):
            raise nx.NetworkXError("beta dictionary must have a value for every node") from error
        base = _numbers([beta[node] for node in G.labels])
    arrivals, factor = adjacency(G, weights_of(G, weight)).T, _numbers([alpha])
    for _ in range(max_iter):
        last, x = x, factor * (arrivals @ x) + base
        if np.abs(x - last).sum() < size * tol:
            return _scores(G, _unit(x) if normalized else x, nstart)
    raise nx.PowerIterationFailedConvergence(max_iter)


def hits(
    G: ArrayGraph,
    max_iter: int = 100,
    tol: float = 1e-08,
    nstart: Mapping[Hashable, float] | None = None,
    normalized: bool = True,
    *,
    method: str = _HITS_METHOD,
) -> tuple[Scores, Scores]:
    """Hubs and authorities."""
    if method not in ("power_iteration", "svd"):
        raise ValueError(f"method not supported: {method}")
    if G.number_of_nodes() == 0:
        return {}, {}
    W = adjacency(G, weights_of(G, "weight"))
    if method == "svd":
        start = None if nstart is None else np.array(list(nstart.values()))
        authorities = _singular_vector(W, start, max_iter, tol)
        hubs = W @ authorities
    else:
        hubs = np.ones(G.number_of_nodes()) if nstart is None else _start(G, nstart)
        hubs, authorities = _alternate(W, hubs, max_iter, tol)
        authorities = authorities if normalized else authorities / authorities.max()
    if normalized:
        hubs, authorities = hubs / hubs.sum(), authorities / authorities.sum()
    return _scores(G, hubs), _scores(G, authorities)


def _singular_vector(W: Any, start: Floats | None, max_iter: int, tol: float) -> Floats:
    from scipy.sparse.linalg import ArpackNoConvergence, svds

    if max_iter <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    try:
        return svds(W, k=1, v0=start, maxiter=max_iter, tol=tol)[2].ravel().real
    except ArpackNoConvergence as error:
        raise nx.PowerIterationFailedConvergence(max_iter) from error


def _alternate(W: Any, hubs: Floats, max_iter: int, tol: float) -> tuple[Floats, Floats]:
    if hubs.sum() == 0:
        raise nx.NetworkXError("nstart values must not sum to zero")
    arrivals, hubs = W.T, hubs / hubs.sum()
    for _ in range(max_iter):
        last, authorities = hubs, arrivals @ hubs
        hubs = W @ authorities
        hubs /= hubs.max()
        if np.abs(hubs - last).sum() < tol:
            return hubs, authorities
    raise nx.PowerIterationFailedConvergence(max_iter)
