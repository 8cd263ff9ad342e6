"""PageRank as the expected visits of one walker before it restarts, scaled to sum to 1.

The visits solve ``x = prior + damping * x @ moves``. If each strong component's residual is at most
r times its visits, the total error of the scores is at most ``2 * r / (1 - damping)``.
"""

import numpy as np

from ..._util.checks import check_count, check_real
from ..._util.types import Column, Floats, Indices
from ..._util.warn import warn
from ._slow import LEAST_RESIDUAL, SlowSolver, UnsolvedError
from ._visits import Walk

_LEAST_RESTART = 1e-250  # takes the limit at a damping of 1, since nothing is subtracted from it
_ROUNDING = 1e-12  # of the scores; no smaller tol is a reason for more care, or to fail


def stationary(
    tails: Indices,
    heads: Indices,
    weights: Floats,
    lost: Floats,
    prior: Floats,
    damping: float,
    tol: float,
    max_iter: int,
) -> Floats:
    """The scores of the `Walk` on these arcs, in which a lost walker restarts."""
    tol = check_real("tol", tol, np.finfo(float).tiny)
    max_iter = check_count("max_iter", max_iter, 1)
    if not len(prior):
        return prior
    prior = prior / prior.max()
    prior /= prior.sum()
    walk = Walk(tails, heads, weights, lost)
    try:
        scores, traps = _solve(walk, prior, damping, tol, max_iter)
        if damping == 1:
            _check_limit(walk, prior, scores, traps)
    except UnsolvedError as cause:
        from ...convert._networkx import convergence_error

        error = convergence_error(max_iter)
        error.add_note(str(cause))
        raise error from None
    return scores


def _solve(
    walk: Walk, prior: Floats, damping: float, tol: float, max_iter: int
) -> tuple[Floats, int]:
    """The scores, and how many traps the walk can fall into.

    Where residuals cannot vouch for the scores, their estimated error must be small. And two random
    starts must agree on them, for what the walk is too slow to even out stays as it was at first.
    """
    restart = max(1 - damping, _LEAST_RESTART)
    residual = max(tol * restart / 2, min(LEAST_RESIDUAL, _ROUNDING * restart / 2))
    sweeps = min(max_iter, 10**6) if residual >= LEAST_RESIDUAL else 0

    def attempt(slow: SlowSolver) -> Floats:
        visits = walk.visits(prior, damping, restart, residual, sweeps, slow.eliminating, slow)
        if not np.isfinite(total := visits.sum()):
            raise UnsolvedError("The walk's chances are beyond floating point. Lower damping.")
        visits /= total
        return visits

    for direct in (False, True):
        scores = attempt(slow := SlowSolver(residual, max_iter, 0, direct))
        traps = walk.traps + slow.traps
        if not slow.doubt:
            return scores, traps
        gap = np.abs(scores - attempt(SlowSolver(residual, max_iter, 1, direct))).sum()
        if gap <= np.clip(tol / 2, _ROUNDING, 1e-7) and slow.doubt <= max(tol, _ROUNDING):
            return scores, traps
    raise UnsolvedError(
        "Parts of a large component are all but cut off from each other, which leaves an error of "
        f"about {max(gap, slow.doubt):.0e}. Lower damping, or raise tol if that error is small."
    )


def _reaches(walk: Walk, prior: Floats, targets: Column) -> bool:
    """Whether any path leads from the prior to a node of the mask, however unlikely."""
    from scipy.sparse import csgraph, csr_array

    arcs = walk.first[len(prior)]
    backwards = csr_array((np.ones(arcs), walk.tails[:arcs], walk.first), (len(prior),) * 2)
    distances = csgraph.dijkstra(backwards, indices=np.flatnonzero(targets), min_only=True)
    return bool(prior[np.isfinite(distances)].any())


def _check_limit(walk: Walk, prior: Floats, scores: Floats, traps: int) -> None:
    """At a damping of 1, leave scores only where the walk ends up, and warn if that is open."""
    labels = np.asarray(walk.labels)
    labels = labels - labels.min()
    closed = (np.bincount(labels, walk.exits) == 0)[labels]
    classes, entered = (len(np.unique(labels[mask])) for mask in (closed, closed & (scores > 0)))
    absorbed = entered or (classes and _reaches(walk, prior, closed))
    if traps > max(entered, 1) or (absorbed and scores[~closed].sum() > 1e-15):
        raise UnsolvedError(
            "The result rests on moves with a chance below 1e-230. Use a damping below 1."
        )
    if absorbed:
        scores[~closed] = 0
    else:
        classes += 1  # of the nodes from which the walker restarts sooner or later
    if classes > 1:
        warn(
            f"damping=1 has no unique PageRank here: the walk never leaves any of {classes:,} sets "
            "of nodes. These scores are the limit as damping tends to 1, which depends on the "
            "prior; a damping below 1 has a unique answer"
        )
