"""Large components on which plain sweeps are too slow, or cannot vouch for their result."""

from dataclasses import dataclass

import numpy as np

from ..._util.types import Floats
from ._reduction import Reduction
from ._visits import Component

#: Rounding leaves about this relative residual, and at nodes with very many arcs up to the second.
LEAST_RESIDUAL, _NOISE = 1e-15, 1e-13
_ELIMINATION = 10  # the max_iter that allows it
_FEW_NODES = 1500  # are quick to eliminate, whatever their arcs
_FIRST_SWEEPS = 1000  # the most before elimination is tried
_CYCLE = 20  # sweeps from one restart of GMRES to the next


class UnsolvedError(Exception):
    """The tolerance is out of reach. The message says what would help."""


@dataclass
class SlowSolver:
    """Solves components by GMRES and by elimination, and keeps count of what is in doubt."""

    residual: float
    max_iter: int
    seed: int
    direct: bool  # eliminate even where GMRES would be quicker
    traps: int = 0
    doubt: float = 0  # the estimated error, where rounding kept a residual above the one asked for

    @property
    def eliminating(self) -> bool:
        return self.max_iter >= _ELIMINATION

    def __call__(self, part: Component) -> Floats:
        if not self.eliminating:
            raise UnsolvedError("Raise max_iter.")
        if part.size > _FEW_NODES and not self.direct:
            visits = self._iterate(part, min(self.max_iter, _FIRST_SWEEPS), patient=False)
            if visits is not None:
                return visits
        reduction = Reduction(part)
        finished = reduction.run()
        self.traps += reduction.traps
        if finished or not reduction.inflow.any():
            return reduction.expand(np.zeros_like(reduction.inflow))
        visits = self._iterate(reduction.rest(), self.max_iter, patient=True)
        if visits is None:
            raise UnsolvedError(
                f"A strong component of {part.size:,} nodes mixes slowly and is too entangled to "
                "solve directly. Raise max_iter or tol, or lower damping."
            )
        return reduction.expand(visits * reduction.inflow.sum())

    def _iterate(self, part: Component, sweeps: int, patient: bool) -> Floats | None:
        """Look for the fixed point of a sweep by GMRES, from a random start.

        Unless ``patient``, give up as soon as the sweeps look too few.
        """
        from scipy.sparse.linalg import LinearOperator, lgmres

        def decrease(x: Floats) -> Floats:
            nonlocal sweeps
            sweeps -= 1
            swept = x.copy()
            part.sweep(swept)
            return x - swept

        operator = LinearOperator((part.size, part.size), decrease, dtype=float)
        x = np.random.default_rng(self.seed).exponential(size=part.size)
        goal, before, directions = max(self.residual, LEAST_RESIDUAL), np.inf, list[object]()
        gain = 1.0  # the largest ratio of an error to its residual, as the steps reveal it
        while True:
            residual, leaked = part.sweep(x)
            if residual <= goal or before / 2 < residual < _NOISE:
                if max(residual, LEAST_RESIDUAL) > self.residual:
                    self.doubt = max(self.doubt, gain * (residual + np.finfo(float).eps))
                return x / leaked if leaked else None
            if sweeps <= 0 or not np.isfinite(residual):
                return None
            if not patient and residual * min(residual / before, 1) ** (sweeps / _CYCLE) > goal:
                return None
            x /= x.sum()
            limits = {"maxiter": 1, "inner_m": _CYCLE, "rtol": max(1e-9, 1e-16 / residual)}
            step, _ = lgmres(operator, decrease(x), outer_v=directions, **limits)
            last, x, before = x, np.abs(x - step), residual
            gain = max(gain, np.abs(x / x.sum() - last).sum() / residual)
