"""A start from which PageRank's power iteration has little left to do.

The scores are a multiple of the solution of ``x = prior + damping * x @ moves``. One pass finds it
for the nodes that no cycle leads to, and Gauss-Seidel sweeps mostly find the rest in half the time
of power iteration. But sweeps upset the balance between components that the prior has from the
outset, and under a high damping it is slow to come back. The start is then the prior.
"""

from typing import Any

import numpy as np

from .._util.types import Floats
from ._relax import Relaxation, drain

_MOST_DAMPING, _MOST_SWEEPS = 0.99, 200
_PERIOD = 8  # sweeps from one extrapolation to the next


def _extrapolate(first: Floats, second: Floats, scores: Floats) -> None:
    """Aitken's step, in place: take out the slowest error, such as that of a closed cycle.

    The three are two sweeps apart, so that an error that alternates in sign goes too.
    """
    step = scores - second
    bend = step - (second - first)
    along, size = step @ bend, bend @ bend
    if abs(along) * (1 - _MOST_DAMPING) < size:  # or no steadily fading error is to blame
        np.maximum(scores - along / size * step, 0, out=scores)


def _solve(moves: Any, damping: float, inflow: Floats, tol: float, sweeps: int) -> Floats | None:
    """Solve ``x = inflow + damping * x @ moves``; None if the sweeps are too few.

    Walkers who leave come back by the inflow at once, which spares waiting for their total.
    """
    prior = inflow / inflow.sum()
    scores, recent = prior.copy(), list[Floats]()
    relaxation = Relaxation(moves, damping, prior, scores)
    leaving = 1 - damping * moves.sum(axis=1)
    for sweep in range(sweeps):
        if sweep % _PERIOD in (_PERIOD - 4, _PERIOD - 2):
            recent.append(scores.copy())
        if relaxation.sweep(leaving @ scores) < tol:
            return scores * (inflow.sum() / (leaving @ scores))
        if sweep % _PERIOD == _PERIOD - 1:
            _extrapolate(recent.pop(0), recent.pop(), scores)
    return None


def head_start(
    moves: Any, damping: float, prior: Floats, dangling: bool, tol: float, max_iter: int
) -> Floats:
    """With ``dangling``, what stands on an empty row restarts; otherwise it is lost."""
    if damping > _MOST_DAMPING:
        return prior
    scores = prior.copy()
    unsolved = drain(moves, damping, scores)
    if (inflow := scores[unsolved]).any():
        rows, number = moves[unsolved], np.cumsum(unsolved, dtype=moves.indices.dtype) - 1
        rest = type(moves)((rows.data, number[rows.indices], rows.indptr), (len(inflow),) * 2)
        solution = _solve(rest, damping, inflow, tol, min(max_iter, _MOST_SWEEPS))
        if solution is None:
            return prior
        scores[unsolved] = solution
    return scores / scores.sum() if dangling else (1 - damping) * scores
