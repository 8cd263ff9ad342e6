"""PageRank as the expected visits of one walker before it restarts, scaled to sum to 1.

The visits solve ``x = prior + damping * x @ moves``. If each strong component's residual is at most
r times its visits, the total error of the scores is at most ``2 * r / (1 - damping)``.
"""

from typing import NamedTuple

import numpy as np

from ..._util.checks import check_count, check_real
from ..._util.types import Column, Floats, Indices
from ..._util.warn import warn
from ...graph._answers import convergence_error
from ._slow import LEAST_RESIDUAL, SlowSolver, UnsolvedError
from ._visits import PageRankWalk

LEAST_TOL = float(np.finfo(float).tiny)

# This chance of a restart takes the limit at a damping of 1. It keeps its effect, however small it
# is, because the solver never subtracts.
_LEAST_RESTART = 1e-250
_SCORE_ROUNDING = 1e-12  # No smaller tol is a reason for more care, or to fail.
_MOST_DISAGREEMENT = 1e-7  # Two random starts must agree this well, however large tol is.
_NEGLIGIBLE_SCORE = 1e-15
_MOST_SWEEPS = 10**6


class WeightedArcs(NamedTuple):
    """The arcs that a walker takes in proportion to their weights. They may be parallel."""

    tails: Indices
    heads: Indices
    weights: Floats


def stationary(
    arcs: WeightedArcs,
    prior: Floats,
    *,
    damping: float,
    tol: float,
    max_iter: int,
    lost: Floats | None = None,
) -> Floats:
    """Return the PageRank scores of a walk on these arcs.

    ``lost`` is each node's weight of leaving the graph, by default 0, and is overwritten. A walker
    who is lost restarts, as does one at a node without arcs.
    """
    tol = check_real("tol", tol, low=LEAST_TOL)
    max_iter = check_count("max_iter", max_iter, low=1)
    if len(prior) == 0:
        return prior
    prior = prior / prior.max()  # The sum could otherwise overflow.
    prior /= prior.sum()
    if lost is None:
        lost = np.zeros(len(prior))
    walk = PageRankWalk(tails=arcs.tails, heads=arcs.heads, weights=arcs.weights, lost=lost)
    try:
        scores, traps = _solve(walk, prior, damping=damping, tol=tol, max_iter=max_iter)
        if damping == 1:
            _finish_limit(walk, prior, scores=scores, traps=traps)
    except UnsolvedError as cause:
        error = convergence_error(max_iter)
        error.add_note(str(cause))
        raise error from None
    return scores


def _solve(
    walk: PageRankWalk, prior: Floats, *, damping: float, tol: float, max_iter: int
) -> tuple[Floats, int]:
    """Return the scores, and how many traps the walk can fall into.

    Where residuals cannot vouch for the scores, their estimated error must be small. Two random
    starts must also agree on them, for what the walk is too slow to even out stays as it started.
    """
    restart = max(1 - damping, _LEAST_RESTART)
    # The residual follows from the bound on the error. A tol below the rounding of the scores is
    # pursued only as far as sweeps can take it.
    residual_for_tol = tol * restart / 2
    residual_for_rounding = _SCORE_ROUNDING * restart / 2
    max_residual = max(residual_for_tol, min(LEAST_RESIDUAL, residual_for_rounding))
    max_sweeps = min(max_iter, _MOST_SWEEPS)
    if max_residual < LEAST_RESIDUAL:
        max_sweeps = 0

    def attempt(*, seed: int, prefer_elimination: bool) -> tuple[Floats, SlowSolver]:
        fallback = SlowSolver(
            max_residual=max_residual,
            max_iter=max_iter,
            seed=seed,
            prefer_elimination=prefer_elimination,
        )
        visits = walk.visits(
            prior,
            damping=damping,
            restart=restart,
            max_residual=max_residual,
            max_sweeps=max_sweeps,
            may_eliminate=fallback.may_eliminate,
            fallback=fallback.solve,
        )
        total = visits.sum()
        if not np.isfinite(total):
            raise UnsolvedError("The walk's chances are beyond floating point. Lower damping.")
        visits /= total
        return visits, fallback

    for prefer_elimination in (False, True):
        scores, fallback = attempt(seed=0, prefer_elimination=prefer_elimination)
        traps = walk.traps + fallback.traps
        if fallback.estimated_error == 0:
            return scores, traps
        other_scores, _ = attempt(seed=1, prefer_elimination=prefer_elimination)
        disagreement = np.abs(scores - other_scores).sum()
        starts_agree = disagreement <= np.clip(tol / 2, _SCORE_ROUNDING, _MOST_DISAGREEMENT)
        if starts_agree and fallback.estimated_error <= max(tol, _SCORE_ROUNDING):
            return scores, traps
    error = max(disagreement, fallback.estimated_error)
    raise UnsolvedError(
        "Parts of a large component are all but cut off from each other, which leaves an error of "
        f"about {error:.0e}. Lower damping, or raise tol if that error is small."
    )


def _reaches(walk: PageRankWalk, prior: Floats, targets: Column) -> bool:
    """Return whether any path leads from the prior to a node of the mask, however unlikely."""
    from scipy.sparse import csgraph, csr_array

    size = len(prior)
    num_arcs = walk.offsets[size]
    entries = (np.ones(num_arcs), walk.tails[:num_arcs], walk.offsets)
    backwards = csr_array(entries, shape=(size, size))
    distances = csgraph.dijkstra(backwards, indices=np.flatnonzero(targets), min_only=True)
    return bool(prior[np.isfinite(distances)].any())


def _finish_limit(walk: PageRankWalk, prior: Floats, *, scores: Floats, traps: int) -> None:
    """At a damping of 1, leave scores only where the walk ends up, and warn if that is not unique.

    A closed class is a strong component that no step leaves. A walk that can reach one ends up in
    one, and every other node then has the score 0.
    """
    labels = np.asarray(walk.components.labels)
    labels = labels - labels.min()
    component_exits = np.bincount(labels, weights=walk.exits)
    in_closed_class = (component_exits == 0)[labels]
    num_classes = len(np.unique(labels[in_closed_class]))
    num_entered = len(np.unique(labels[in_closed_class & (scores > 0)]))

    is_absorbed = num_entered > 0
    if num_classes > 0 and not is_absorbed:  # The chance of getting there may have underflowed.
        is_absorbed = _reaches(walk, prior, in_closed_class)

    # Each class that is entered is one trap. Any more traps, or a score that lingers outside the
    # classes, mean that a way out is too unlikely to outweigh even the least chance of a restart.
    has_false_traps = traps > max(num_entered, 1)
    lingers = is_absorbed and scores[~in_closed_class].sum() > _NEGLIGIBLE_SCORE
    if has_false_traps or lingers:
        raise UnsolvedError(
            "The result rests on moves with a chance below 1e-230. Use a damping below 1."
        )

    if is_absorbed:
        scores[~in_closed_class] = 0
    else:
        num_classes += 1  # The nodes from which the walker sooner or later restarts are one more.
    if num_classes > 1:
        warn(
            "damping=1 has no unique PageRank here: the walk never leaves any of "
            f"{num_classes:,} sets of nodes. These scores are the limit as damping tends to 1, "
            "which depends on the prior; a damping below 1 has a unique answer"
        )
