"""PageRank and its weighted variants."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.checks import check_real, show
from ..._util.types import Floats, Indices
from ...graph._adjacency import arcs
from ...graph._caller import CallerGraph, PerNode
from ...graph._columns import filled
from ...graph._types import returns_per_node
from ._dangling import stationary_with_jumps
from ._solver import WeightedArcs, stationary


def _with_values(matrix: Any, values: Floats) -> Any:
    """Return a CSR matrix that has these values in the places of another's entries."""
    return type(matrix)((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def _over_row_sums(matrix: Any, values: Floats) -> Floats:
    """Divide the value for each entry of a CSR matrix by the sum over its row; 0 / 0 is 0."""
    row_sums = _with_values(matrix, values).sum(axis=1)
    divisors = row_sums.repeat(np.diff(matrix.indptr))
    return np.divide(values, divisors, out=np.zeros(len(values)), where=divisors != 0)


def _entry_ends(matrix: Any) -> tuple[Indices, Indices]:
    """Return the tail and the head of each entry of a CSR matrix."""
    tails = np.arange(matrix.shape[0], dtype=np.int32).repeat(np.diff(matrix.indptr))
    heads = matrix.indices.astype(np.int32, copy=False)
    return tails, heads


def transition_matrix(W: Any, theta: float) -> Any:
    """Return where a walker goes: by weight with probability ``theta``, else to any successor."""
    chances = theta * _over_row_sums(W, W.data)
    if theta != 1:
        chances += (1 - theta) * _over_row_sums(W, np.ones(W.nnz))
    return _with_values(W, chances)


def _walk_arcs(caller: CallerGraph, theta: float) -> WeightedArcs:
    if theta == 1:  # Only the weights count, so parallel edges need not be merged.
        tails, heads, weights = arcs(caller.graph, caller.weights)
        return WeightedArcs(tails=tails, heads=heads, weights=weights)
    moves = transition_matrix(caller.adjacency(), theta)
    tails, heads = _entry_ends(moves)
    return WeightedArcs(tails=tails, heads=heads, weights=moves.data)


def _read_distribution(caller: CallerGraph, name: str, argument: PerNode) -> Floats:
    """Read per-node numbers in any scale, with 0 for the nodes that are left out."""
    column = filled(caller.values(name, argument, strict=True), 0)
    values = caller.numbers(name, column, low=0)
    if caller.size > 0 and not values.any():
        raise ValueError(f"{name} must be positive for some node, got {show(argument)}")
    return values


@returns_per_node
def weighted_pagerank(
    G: Any,
    *,
    damping: float = 0.85,
    theta: float = 1.0,
    prior: PerNode = None,
    weight: Hashable | None = "weight",
    tol: float = 1e-10,
    max_iter: int = 1000,
    dangling: PerNode = None,
) -> Any:
    r"""PageRank that blends the weights of edges with their mere presence.

    A walker at :math:`j` moves to :math:`i` with probability

    .. math:: \theta \frac{W_{ji}}{s^{out}_j} + (1 - \theta) \frac{A_{ji}}{d^{out}_j}.

    It restarts from the prior with probability ``1 - damping``. From a node without out-edges it
    otherwise jumps by ``dangling``. An undirected edge counts in both directions, a loop once.

    Parameters
    ----------
    G : graph
    damping : float
        From 0 to 1. At 1 the scores are their limit as the damping tends to 1.
    theta : float
        From 0, which ignores the weights, to 1, the weighted PageRank of NetworkX.
    prior : attribute name, mapping, Series or sequence, optional
        Non-negative numbers in any scale; a node that is left out gets 0. By default uniform.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.
    tol : float
        A bound on the total error of the scores, down to what rounding permits. Where
        ``tol * (1 - damping)`` is below 2e-15, the error on a strong component of more than 1,500
        nodes may be estimated instead, by solving from two starts.
    max_iter : int
        The most sweeps over a strong component by each iterative method. Under 10, no component
        is solved by elimination either. A directed graph without cycles needs only 1.
    dangling : attribute name, mapping, Series or sequence, optional
        Where a walker goes from a node without out-edges, in the form of ``prior``. By default to
        the prior, as in NetworkX.

    Returns
    -------
    per-node values
        Scores that sum to 1.

    Raises
    ------
    networkx.PowerIterationFailedConvergence
        If ``tol`` is out of reach. A note on the error says what would help.

    Warns
    -----
    RuntimeWarning
        If ``damping`` is 1 and the walk has more than one stationary distribution.

    References
    ----------
    P. Zhang, T. Wang and J. Yan (2022). PageRank centrality and algorithms for weighted, directed
    networks. *Physica A* 586, 126438.

    Examples
    --------
    >>> G = nx.DiGraph([("a", "b", {"weight": 9}), ("a", "c", {"weight": 1})])
    >>> {node: round(score, 3) for node, score in wd.weighted_pagerank(G, theta=0.5).items()}
    {'a': 0.26, 'b': 0.414, 'c': 0.326}
    """
    damping = check_real("damping", damping, low=0, high=1)
    theta = check_real("theta", theta, low=0, high=1)
    caller = CallerGraph(G, weight, prior, dangling)
    restarts = np.ones(caller.size) if prior is None else _read_distribution(caller, "prior", prior)
    jumps = None if dangling is None else _read_distribution(caller, "dangling", dangling)
    moves = _walk_arcs(caller, theta)
    if jumps is None:
        scores = stationary(moves, restarts, damping=damping, tol=tol, max_iter=max_iter)
    else:
        scores = stationary_with_jumps(
            moves, restarts, jumps=jumps, damping=damping, tol=tol, max_iter=max_iter
        )
    return caller.per_node(scores)


@returns_per_node
def xing_ghorbani_pagerank(
    G: Any,
    *,
    damping: float = 0.85,
    weight: Hashable | None = "weight",
    tol: float = 1e-10,
    max_iter: int = 1000,
) -> Any:
    r"""PageRank in which an edge counts by the degrees of its target.

    The solution, scaled to sum to 1, of

    .. math:: \phi_i = \gamma \sum_j A_{ji} \frac{d^{in}_i}{\sum_k A_{jk} d^{in}_k}
              \frac{d^{out}_i}{\sum_k A_{jk} d^{out}_k} \phi_j + \frac{1 - \gamma}{n},

    in which 0/0 is 0.

    Parameters
    ----------
    G : graph
    damping : float
        :math:`\gamma`, less than 1.
    weight : hashable or None
        Matters only in that an edge of weight 0 is no edge.
    tol, max_iter
        As in `weighted_pagerank`.

    Returns
    -------
    per-node values

    References
    ----------
    W. Xing and A. Ghorbani (2004), as given in equation (A.1) of Zhang, Wang and Yan (2022).

    Examples
    --------
    >>> wd.xing_ghorbani_pagerank(np.array([[0, 1, 1], [1, 0, 0], [0, 1, 0]])).round(3)
    array([0.44 , 0.385, 0.175])
    """
    damping = check_real("damping", damping, low=0, high=1)
    if damping == 1:
        raise ValueError("damping must be less than 1, or the scores drain away, got 1.0")
    caller = CallerGraph(G, weight)
    size = caller.size
    tails, heads = _entry_ends(caller.adjacency())

    # These are the two degrees of each arc's head.
    d_in = np.bincount(heads, minlength=size)[heads].astype(float)
    d_out = np.bincount(tails, minlength=size)[heads].astype(float)

    # An arc's share is d_in * d_out over the product of their sums at its tail. The shares add up
    # to less than 1: the cross terms of that product are the weight that the walk loses.
    d_out_of_others = np.bincount(tails, weights=d_out, minlength=size)[tails] - d_out
    lost = np.bincount(tails, weights=d_in * d_out_of_others, minlength=size).astype(float)

    moves = WeightedArcs(tails=tails, heads=heads, weights=d_in * d_out)
    scores = stationary(
        moves, np.ones(size), lost=lost, damping=damping, tol=tol, max_iter=max_iter
    )
    return caller.per_node(scores)
