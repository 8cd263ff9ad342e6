"""PageRank in which dangling nodes, those without out-edges, have a distribution of their own."""

import numpy as np

from ..._util.checks import check_real
from ..._util.types import Column, Floats
from ._solver import LEAST_TOL, WeightedArcs, stationary


def stationary_with_jumps(
    arcs: WeightedArcs, prior: Floats, *, jumps: Floats, damping: float, tol: float, max_iter: int
) -> Floats:
    """Return the scores of a walker who leaves a dangling node by ``jumps``.

    The walk is made of stretches that begin with a restart or with a jump. It goes from the first
    kind to the second at the rate ``damping * (score of the dangling nodes)``, and back at the rate
    ``1 - damping``. So the scores are a mixture of those that each distribution gives as the prior.
    """
    tol = check_real("tol", tol, low=LEAST_TOL)
    is_dangling = np.bincount(arcs.tails, weights=arcs.weights, minlength=len(prior)) == 0

    def solve(start: Floats, error: float) -> Floats:
        error = max(error, LEAST_TOL)
        return stationary(arcs, start, damping=damping, tol=error, max_iter=max_iter)

    if not is_dangling.any():
        return solve(prior, tol)
    if damping == 1:
        dangling = np.flatnonzero(is_dangling)
        return _undamped(arcs, prior, dangling=dangling, jumps=jumps, tol=tol, max_iter=max_iter)

    # Half of tol is for the errors of the two parts, and half for that of their proportions. An
    # error in the first part moves those proportions by ``sensitivity`` times as much.
    after_restart = solve(prior, tol / 4)
    restart_rate = 1 - damping
    jump_rate = damping * after_restart[is_dangling].sum()
    sensitivity = damping * restart_rate / (restart_rate + jump_rate) ** 2
    if sensitivity > 2:
        after_restart = solve(prior, tol / 2 / sensitivity)
        jump_rate = damping * after_restart[is_dangling].sum()
    after_jump = solve(jumps, tol / 4)
    return (restart_rate * after_restart + jump_rate * after_jump) / (restart_rate + jump_rate)


def _undamped(
    arcs: WeightedArcs, prior: Floats, *, dangling: Column, jumps: Floats, tol: float, max_iter: int
) -> Floats:
    """Return the scores at a damping of 1.

    Every jump is led through one extra node, the hub. The time that the walker spends there is
    then given back to the real nodes.
    """
    from scipy.sparse import csgraph, csr_array

    hub = len(prior)
    landings = np.flatnonzero(jumps)
    kept = arcs.weights > 0

    # The graph's own arcs come first, then those into the hub, and then those out of it.
    tails = [arcs.tails[kept], dangling, np.full(len(landings), hub)]
    heads = [arcs.heads[kept], np.full(len(dangling), hub), landings]
    weights = [arcs.weights[kept], np.ones(len(dangling)), jumps[landings] / jumps.max()]
    arcs = WeightedArcs(
        tails=np.concatenate(tails, dtype=np.int32),
        heads=np.concatenate(heads, dtype=np.int32),
        weights=np.concatenate(weights),
    )
    error = max(tol / 4, LEAST_TOL)
    scores = stationary(arcs, np.append(prior, 0), damping=1, tol=error, max_iter=max_iter)

    if scores[hub] != 0:
        # The hub is then in a closed class, which is all that it reaches. That class keeps its
        # total, in the same proportions.
        ones = np.ones(len(arcs.tails))
        links = csr_array((ones, (arcs.tails, arcs.heads)), shape=(hub + 1, hub + 1))
        reached = csgraph.breadth_first_order(links, hub, return_predecessors=False)
        others = reached[1:]
        scores[others] *= 1 + scores[hub] / scores[others].sum()
    return scores[:hub]
