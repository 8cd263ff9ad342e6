"""Find the multipliers that give a matrix its row and column sums, by Newton's method.

Both the degrees and the strengths minimise a convex function of the form

    sum of row_goal[i] * a[i]  +  sum of column_goal[j] * b[j]  +  sum of f_ij(a[i] + b[j])

in which -f' is the expected entry. So the gradient is the goals less the expected sums. A point
holds a and then b.
"""

from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from ..._util.progress import Report
from ..._util.types import Floats
from ._blocks import BlockMatrix, row_blocks

_TOLERANCE = 1e-9  # This is the relative error of the worst sum.
_MOST_STEPS = 200
_MOST_IDLE_STEPS = 5
_MOST_HALVINGS = 40
_MOST_CONJUGATE_GRADIENTS = 500
_DIRECTION_TOLERANCE = 0.01
_ROUNDING = 1e-14


class Margins(ABC):
    """The sums that a matrix of ``shape`` is to have, and how its entries follow from a point."""

    def __init__(self, row_goals: Floats, column_goals: Floats) -> None:
        self.shape = len(row_goals), len(column_goals)
        self.goals = np.concatenate([row_goals, column_goals])

    def split(self, point: Floats) -> tuple[Floats, Floats]:
        """Return views of the part of the rows, and of that of the columns."""
        return point[: self.shape[0]], point[self.shape[0] :]

    @abstractmethod
    def potential(self, point: Floats, rows: slice) -> float:
        """Sum f over a block of rows."""

    @abstractmethod
    def expected(self, point: Floats, rows: slice) -> Floats:
        """Return -f' for a block of rows."""

    @abstractmethod
    def curvature(self, point: Floats, rows: slice) -> Floats:
        """Return f'' for a block of rows."""

    @abstractmethod
    def moved(self, point: Floats, step: Floats) -> Floats:
        """Return a point where f is defined, at or near the end of this step."""


def solve(margins: Margins, start: Floats, *, report: Report = None) -> tuple[Floats, float]:
    """Return the best point found, and the largest relative error of its sums."""
    point = best_point = start
    best_error = np.inf
    value = _objective(margins, point)
    idle_steps = 0
    for step_number in range(_MOST_STEPS):
        sums = _sums(BlockMatrix(partial(margins.expected, point), shape=margins.shape))
        gradient = margins.goals - sums
        relative_errors = np.abs(gradient) / np.where(margins.goals > 0, margins.goals, 1)
        error = float(relative_errors.max(initial=0))
        if error < best_error:
            best_point, best_error = point, error
            idle_steps = 0
        if error <= _TOLERANCE or idle_steps >= _MOST_IDLE_STEPS:
            break

        # A change of the objective by less than this may be due to rounding alone.
        noise = _ROUNDING * (abs(value) + margins.goals @ np.abs(point))
        direction = _newton_direction(margins, point, gradient=gradient)
        found = _line_search(margins, point, direction=direction, ceiling=value + noise)
        if found is None:
            break
        if found[1] > value - noise:
            idle_steps += 1
        point, value = found
        if report is not None:
            report(step_number + 1)
    return best_point, best_error


def _objective(margins: Margins, point: Floats) -> float:
    potential = sum(margins.potential(point, rows) for rows in row_blocks(*margins.shape))
    return float(margins.goals @ point + potential)


def _sums(matrix: BlockMatrix) -> Floats:
    """Return the sums of the rows, and then those of the columns."""
    return _cross_product(matrix, np.ones(sum(matrix.shape)))


def _cross_product(matrix: BlockMatrix, vector: Floats) -> Floats:
    """Multiply a vector by [[0, M], [M', 0]], in one pass over M."""
    num_rows = matrix.shape[0]
    product = np.zeros(len(vector))
    for rows, block in matrix:
        product[:num_rows][rows] = block @ vector[num_rows:]
        product[num_rows:] += vector[:num_rows][rows] @ block
    return product


def _newton_direction(margins: Margins, point: Floats, *, gradient: Floats) -> Floats:
    """Solve Newton's equations by conjugate gradients, which never need the Hessian whole."""
    from scipy.sparse.linalg import LinearOperator, cg

    curvature = BlockMatrix(partial(margins.curvature, point), shape=margins.shape)
    diagonal = _sums(curvature)
    # Scaling the Hessian to a unit diagonal makes small nodes count as much as large ones.
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, np.inf))

    def multiply(vector: Floats) -> Floats:
        # Adding a number to a and taking it from b changes nothing, so the Hessian is singular.
        # A trace more on the diagonal keeps rounding errors from growing in that direction.
        return (1 + _ROUNDING) * vector + scale * _cross_product(curvature, scale * vector)

    hessian = LinearOperator((len(point), len(point)), matvec=multiply, dtype=float)
    # An unfinished solution still points downhill, and `solve` judges the result by its error.
    solution, _ = cg(
        hessian, -scale * gradient, rtol=_DIRECTION_TOLERANCE, maxiter=_MOST_CONJUGATE_GRADIENTS
    )
    return scale * solution


def _line_search(
    margins: Margins, point: Floats, *, direction: Floats, ceiling: float
) -> tuple[Floats, float] | None:
    """Halve the step until the objective is below the ceiling. Return that point and its value."""
    for halvings in range(_MOST_HALVINGS):
        trial = margins.moved(point, direction / 2**halvings)
        value = _objective(margins, trial)
        if value <= ceiling:
            return trial, value
    return None
