"""PageRank in which the nodes without out-edges have a distribution of their own."""

import numpy as np

from ..._util.checks import check_real
from ..._util.types import Column, Floats, Indices
from ._solver import stationary

_TINY = float(np.finfo(float).tiny)


def with_dangling(
    tails: Indices,
    heads: Indices,
    weights: Floats,
    prior: Floats,
    jumps: Floats,
    damping: float,
    tol: float,
    max_iter: int,
) -> Floats:
    """A mixture of the scores for the two distributions, each taken as the prior.

    The walk is made of stretches that begin with a restart or with a jump. It goes from the first
    kind to the second at the rate ``damping * (score of the stuck nodes)``, and back at the rate
    ``1 - damping``.
    """
    tol, size = check_real("tol", tol, _TINY), len(prior)
    stuck = np.bincount(tails, weights, size) == 0

    def solve(start: Floats, error: float) -> Floats:
        lost = np.zeros(size)
        return stationary(tails, heads, weights, lost, start, damping, max(error, _TINY), max_iter)

    if not stuck.any():
        return solve(prior, tol)
    if damping == 1:
        return _limit(tails, heads, weights, np.flatnonzero(stuck), prior, jumps, tol, max_iter)
    first, back = solve(prior, tol / 4), 1 - damping
    if (gain := damping * back / (back + damping * first[stuck].sum()) ** 2) > 2:
        first = solve(prior, tol / 2 / gain)  # its error moves the mixture by so many times as much
    forth = damping * first[stuck].sum()
    return (back * first + forth * solve(jumps, tol / 4)) / (back + forth)


def _limit(
    tails: Indices,
    heads: Indices,
    weights: Floats,
    stuck: Column,
    prior: Floats,
    jumps: Floats,
    tol: float,
    max_iter: int,
) -> Floats:
    """With no damping, a jump may pass through one more node, whose time is then given back."""
    from scipy.sparse import csgraph, csr_array

    extra, landings, kept = len(prior), np.flatnonzero(jumps), weights > 0
    tails = np.concatenate([tails[kept], stuck, np.full(len(landings), extra)], dtype=np.int32)
    heads = np.concatenate([heads[kept], np.full(len(stuck), extra), landings], dtype=np.int32)
    weights = np.concatenate([weights[kept], np.ones(len(stuck)), jumps[landings] / jumps.max()])
    start, lost = np.append(prior, 0), np.zeros(extra + 1)
    scores = stationary(tails, heads, weights, lost, start, 1, max(tol / 4, _TINY), max_iter)
    if scores[extra]:  # then the walk never leaves what it reaches from there
        links = csr_array((np.ones(len(tails)), (tails, heads)), shape=(extra + 1,) * 2)
        others = csgraph.breadth_first_order(links, extra, return_predecessors=False)[1:]
        scores[others] *= 1 + scores[extra] / scores[others].sum()
    return scores[:extra]
