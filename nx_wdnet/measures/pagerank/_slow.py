"""Solve large components on which plain sweeps are too slow, or cannot vouch for their result."""

from dataclasses import dataclass

import numpy as np

from ..._util.types import Floats
from ._equations import ComponentEquations
from ._reduction import Reduction

#: Rounding leaves about this relative residual.
LEAST_RESIDUAL = 1e-15
_RESIDUAL_AT_HUBS = 1e-13  # It may leave up to this where nodes have very many arcs.

_LEAST_ITER_TO_ELIMINATE = 10  # A smaller max_iter rules out elimination too.
_FEW_NODES = 1500  # So many are quick to eliminate, whatever their arcs.
_FIRST_SWEEPS = 1000  # GMRES gets at most so many before elimination is tried.

_SWEEPS_PER_CYCLE = 20  # GMRES restarts after so many.
# A cycle ends early once it has cut the residual by this factor, or down to this size.
_CYCLE_REDUCTION = 1e-9
_CYCLE_RESIDUAL = 1e-16


class UnsolvedError(Exception):
    """The tolerance is out of reach. The message says what would help."""


@dataclass(kw_only=True)
class SlowSolver:
    """Solves components by GMRES and by elimination, and keeps count of what is in doubt."""

    max_residual: float
    max_iter: int
    seed: int  # for the random start of GMRES
    prefer_elimination: bool  # even where GMRES would be quicker
    traps: int = 0
    estimated_error: float = 0  # It stays 0 unless rounding keeps a residual above max_residual.

    @property
    def may_eliminate(self) -> bool:
        return self.max_iter >= _LEAST_ITER_TO_ELIMINATE

    def solve(self, equations: ComponentEquations) -> Floats:
        """Return the visits to a component's nodes."""
        if not self.may_eliminate:
            raise UnsolvedError("Raise max_iter.")
        if equations.size > _FEW_NODES and not self.prefer_elimination:
            max_sweeps = min(self.max_iter, _FIRST_SWEEPS)
            visits = self._gmres(equations, max_sweeps=max_sweeps, give_up_early=True)
            if visits is not None:
                return visits

        reduction = Reduction(equations)
        is_complete = reduction.eliminate_nodes()
        self.traps += reduction.traps
        if is_complete or not reduction.inflow.any():
            return reduction.expand(np.zeros_like(reduction.inflow))

        remaining = reduction.remaining_equations()
        visits = self._gmres(remaining, max_sweeps=self.max_iter, give_up_early=False)
        if visits is None:
            raise UnsolvedError(
                f"A strong component of {equations.size:,} nodes mixes slowly and is too entangled "
                "to solve directly. Raise max_iter or tol, or lower damping."
            )
        return reduction.expand(visits * reduction.inflow.sum())

    def _gmres(
        self, equations: ComponentEquations, *, max_sweeps: int, give_up_early: bool
    ) -> Floats | None:
        """Look for the fixed point of a sweep, from a random start. Return None on failure.

        With ``give_up_early``, fail as soon as ``max_sweeps`` look too few.
        """
        from scipy.sparse.linalg import LinearOperator, lgmres

        sweeps_left = max_sweeps

        def change_by_sweep(x: Floats) -> Floats:
            """Return x less its sweep. That is linear in x, and 0 at the fixed point."""
            nonlocal sweeps_left
            sweeps_left -= 1
            swept = x.copy()
            equations.sweep(swept)
            return x - swept

        size = equations.size
        operator = LinearOperator((size, size), matvec=change_by_sweep, dtype=float)
        x = np.random.default_rng(self.seed).exponential(size=size)
        goal = max(self.max_residual, LEAST_RESIDUAL)
        last_residual = np.inf
        directions: list[object] = []  # LGMRES carries these from one cycle to the next.
        condition = 1.0  # the largest ratio of an error to its residual that the steps have shown
        while True:
            residual, leaked = equations.sweep(x)
            has_stalled = last_residual / 2 < residual < _RESIDUAL_AT_HUBS
            if residual <= goal or has_stalled:
                self._estimate_error(residual, condition)
                return x / leaked if leaked else None
            if sweeps_left <= 0 or not np.isfinite(residual):
                return None
            if give_up_early:
                rate = min(residual / last_residual, 1)
                forecast = residual * rate ** (sweeps_left / _SWEEPS_PER_CYCLE)
                if forecast > goal:
                    return None

            x /= x.sum()
            step, _ = lgmres(
                operator,
                change_by_sweep(x),
                maxiter=1,
                inner_m=_SWEEPS_PER_CYCLE,
                outer_v=directions,
                rtol=max(_CYCLE_REDUCTION, _CYCLE_RESIDUAL / residual),
            )
            improved = np.abs(x - step)  # Visits are never negative.
            movement = np.abs(improved / improved.sum() - x).sum()
            condition = max(condition, movement / residual)
            x = improved
            last_residual = residual

    def _estimate_error(self, residual: float, condition: float) -> None:
        """Note the likely error, if the residual is not small enough to bound it."""
        if max(residual, LEAST_RESIDUAL) > self.max_residual:
            error = condition * (residual + float(np.finfo(float).eps))
            self.estimated_error = max(self.estimated_error, error)
