"""NetworkX's eigenvector and Katz centralities and HITS, with its iterates and stopping rules."""

import inspect
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import as_floats, first_invalid
from .._util.types import Floats
from ..graph._adjacency import adjacency
from ..graph._array_graph import ArrayGraph
from ..graph._columns import column_from_values
from ._graphs import by_node, positions, weights_of

Scores = dict[Hashable, float]


def _default_hits_method() -> str:
    """Return NetworkX's default: version 3.7 has a choice of methods, and 3.6 only has "svd"."""
    parameters = inspect.signature(nx.hits).parameters
    if "method" in parameters:
        return parameters["method"].default
    return "svd"


_HITS_METHOD = _default_hits_method()


@np.errstate(all="ignore")  # Python's floats overflow in silence
def eigenvector_centrality(
    G: ArrayGraph,
    max_iter: int = 100,
    tol: float = 1e-06,
    nstart: Mapping[Hashable, float] | None = None,
    weight: Hashable | None = None,
) -> Scores:
    """Run the power iteration on the adjacency matrix plus the identity."""
    size = G.number_of_nodes()
    if size == 0:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    x = np.ones(size) if nstart is None else _read_start(G, nstart)
    if not x.any():
        raise nx.NetworkXError("initial vector cannot have all zero values")
    if x.sum() == 0:
        raise ZeroDivisionError("nstart sums to 0")

    # Here NetworkX reads any false name, such as "", as no weights.
    transposed = adjacency(G, weights_of(G, weight or None)).T
    x = x / x.sum()
    for _ in range(max_iter):
        previous = x
        x = _unit_vector(previous + transposed @ previous)
        if np.abs(x - previous).sum() < size * tol:
            return _in_order_of_start(G, x, nstart)
    raise nx.PowerIterationFailedConvergence(max_iter)


@np.errstate(all="ignore")
def katz_centrality(  # noqa: PLR0917
    G: ArrayGraph,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-06,
    nstart: Mapping[Hashable, float] | None = None,
    normalized: bool = True,  # noqa: FBT001, FBT002
    weight: Hashable | None = None,
) -> Scores:
    """Iterate to the fixed point of ``x = alpha * x @ W + beta``."""
    size = G.number_of_nodes()
    if size == 0:
        return {}
    x = np.zeros(size) if nstart is None else _read_start(G, nstart)
    constant = _read_beta(G, beta)
    transposed = adjacency(G, weights_of(G, weight)).T
    attenuation = _finite_numbers([alpha])
    for _ in range(max_iter):
        previous = x
        x = attenuation * (transposed @ previous) + constant
        if np.abs(x - previous).sum() < size * tol:
            if normalized:
                x = _unit_vector(x)
            return _in_order_of_start(G, x, nstart)
    raise nx.PowerIterationFailedConvergence(max_iter)


def hits(
    G: ArrayGraph,
    max_iter: int = 100,
    tol: float = 1e-08,
    nstart: Mapping[Hashable, float] | None = None,
    normalized: bool = True,  # noqa: FBT001, FBT002
    *,
    method: str = _HITS_METHOD,
) -> tuple[Scores, Scores]:
    """Compute the scores of hubs and of authorities."""
    if method not in ("power_iteration", "svd"):
        raise ValueError(f"method not supported: {method}")
    if G.number_of_nodes() == 0:
        return {}, {}

    W = adjacency(G, weights_of(G, "weight"))
    if method == "svd":
        # NetworkX takes the values in the mapping's own order, whatever its keys.
        start = None if nstart is None else np.array(list(nstart.values()))
        authorities = _right_singular_vector(W, start, max_iter=max_iter, tol=tol)
        hubs = W @ authorities
    else:
        start = np.ones(G.number_of_nodes()) if nstart is None else _read_start(G, nstart)
        hubs, authorities = _iterate_hits(W, start, max_iter=max_iter, tol=tol)
        if not normalized:
            authorities = authorities / authorities.max()
    if normalized:
        hubs = hubs / hubs.sum()
        authorities = authorities / authorities.sum()
    return by_node(G, hubs), by_node(G, authorities)


def _right_singular_vector(W: Any, start: Floats | None, *, max_iter: int, tol: float) -> Floats:
    from scipy.sparse.linalg import ArpackNoConvergence, svds

    if max_iter <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    try:
        _, _, right_vectors = svds(W, k=1, v0=start, maxiter=max_iter, tol=tol)
    except ArpackNoConvergence as error:
        raise nx.PowerIterationFailedConvergence(max_iter) from error
    return right_vectors.ravel().real


def _iterate_hits(W: Any, start: Floats, *, max_iter: int, tol: float) -> tuple[Floats, Floats]:
    """Update the authorities from the hubs and the hubs from the authorities, in turn."""
    if start.sum() == 0:
        raise nx.NetworkXError("nstart values must not sum to zero")
    transposed = W.T
    hubs = start / start.sum()
    for _ in range(max_iter):
        previous = hubs
        authorities = transposed @ previous
        hubs = W @ authorities
        hubs /= hubs.max()
        if np.abs(hubs - previous).sum() < tol:
            return hubs, authorities
    raise nx.PowerIterationFailedConvergence(max_iter)


def _finite_numbers(values: Sequence[Any]) -> Floats:
    numbers = as_floats(column_from_values(values))
    if first_invalid(numbers) is not None:
        raise NotImplementedError("an argument is not a finite, real number")
    return numbers


def _read_start(G: ArrayGraph, nstart: Mapping[Hashable, float]) -> Floats:
    if not isinstance(nstart, Mapping) or nstart.keys() != set(G.labels):
        raise NotImplementedError("nstart does not have exactly the graph's nodes")
    return _finite_numbers([nstart[node] for node in G.labels])


def _read_beta(G: ArrayGraph, beta: Any) -> Floats:
    """Return Katz's constant term, as one number for all nodes or as one for each."""
    try:
        return np.array([float(beta)])
    except (TypeError, ValueError, AttributeError) as error:
        if set(beta) != set(G.labels):
            raise nx.NetworkXError("beta dictionary must have a value for every node") from error
        return _finite_numbers([beta[node] for node in G.labels])


def _in_order_of_start(G: ArrayGraph, x: Floats, nstart: Mapping[Hashable, float] | None) -> Scores:
    """Return the scores by node. NetworkX keeps the order of the keys of ``nstart``."""
    if nstart is None:
        return by_node(G, x)
    return dict(zip(nstart, x[positions(G, nstart)].tolist(), strict=True))


def _unit_vector(x: Floats) -> Floats:
    """Scale a vector to length 1, unless it is 0."""
    largest = np.abs(x).max()
    if largest == 0:
        return x
    # Dividing by the largest entry first keeps the squares from overflowing.
    x = x / largest
    return x / np.sqrt(np.square(x).sum())
