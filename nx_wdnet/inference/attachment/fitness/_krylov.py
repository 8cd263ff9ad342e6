"""The inverse of ``I - K``, for a symmetric K with eigenvalues in [0, 1) that is known by products.

Each product is a pass over the edges, and K has few large eigenvalues, so few passes are needed.
"""

from collections.abc import Callable

import numpy as np

from ...._util.types import Floats

Product = Callable[[Floats], Floats]

_MOST_PRODUCTS = 200
_LANCZOS_STEPS = 20
_EXHAUSTED = 1e-5  # A new direction this short is rounding.
_LEAST_GAP = 1e-8  # Between an eigenvalue and 1.


def solve(
    product: Product, right: Floats, *, tolerance: float, start: Floats | None = None
) -> tuple[Floats, Floats]:
    """Solve ``(I - K) x = right`` by conjugate gradients. Return x and the residual.

    SciPy's solver would go on where rounding has made the matrix indefinite. This one stops there,
    so that its result is still a direction of ascent.
    """
    x = np.zeros(len(right))
    residual = right.copy()
    if start is not None:
        from_start = right - start + product(start)
        if from_start @ from_start < residual @ residual:
            x = start.copy()
            residual = from_start

    goal = tolerance**2 * (right @ right)
    direction = residual.copy()
    size = residual @ residual
    for _ in range(_MOST_PRODUCTS):
        if not size > goal:
            break
        image = direction - product(direction)
        curvature = direction @ image
        if not curvature > 0:
            break
        x += size / curvature * direction
        residual -= size / curvature * image
        last_size = size
        size = residual @ residual
        direction = residual + size / last_size * direction
    return x, residual


def excess_diagonal(product: Product, start: Floats) -> Floats:
    """The diagonal of ``inverse(I - K) - I``, from the large eigenvalues that ``start`` leads to.

    Lanczos's method finds those first. The many small ones that it misses add little.
    """
    basis = [start / np.linalg.norm(start)]
    projected = np.zeros((_LANCZOS_STEPS, _LANCZOS_STEPS))
    for step in range(_LANCZOS_STEPS):
        image = product(basis[step])
        for earlier, vector in enumerate(basis):
            projected[step, earlier] = vector @ image
            image -= projected[step, earlier] * vector
        length = np.linalg.norm(image)
        if length < _EXHAUSTED or len(basis) == _LANCZOS_STEPS:
            break
        basis.append(image / length)

    size = len(basis)
    eigenvalues, coordinates = np.linalg.eigh(projected[:size, :size], UPLO="L")
    eigenvalues = eigenvalues.clip(0, 1 - _LEAST_GAP)
    eigenvectors = coordinates.T @ np.array(basis)
    return (eigenvalues / (1 - eigenvalues)) @ eigenvectors**2
