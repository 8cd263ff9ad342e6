"""What the profile likelihood misses, since it takes the estimated rates of the periods as true.

To integrate the rates out by Laplace's method adds ``-log(det(I - K)) / 2``, with K as in
`Curvature`. That term counts for little where many nodes compete for each draw. Where aging leaves
only a few, their common fitness passes for a rate, and without the term the variance is too small
by a fixed share, however large the graph.
"""

from collections.abc import Sequence

import numpy as np

from ...._util.types import Floats
from ._krylov import Product, solve
from ._marginal import MarginalLikelihood, MarginalLogLikelihood

_PROBES = 6
_TOLERANCE = 0.02
_DIFFERENCE = 1e-4  # Of a parameter's scale.


def laplace_slopes(
    marginal: MarginalLikelihood, result: MarginalLogLikelihood, *, coordinates: Sequence[int]
) -> Floats:
    """The slopes of that term in these coordinates, as the fitnesses follow. The rest are 0."""
    point = result.point
    exposed = result.exposed
    steps = _DIFFERENCE * marginal.range.scale
    moved_products = []
    for i in coordinates:
        moved = point.copy()
        moved[i] += steps[i]
        log_fitness = exposed.log_fitness + steps[i] * result.responses[i]
        moved_products.append(marginal.curvature(moved, log_fitness).product)

    # The probes are the same for every fit, and go to the nodes in an order that does not depend on
    # their numbers. So neither a seed nor the order of tied rows has a part in the estimates.
    order = np.lexsort((exposed.exposure, marginal.mixture.draws, marginal.search.draws.born))
    probes = np.empty((_PROBES, len(order)))
    probes[:, order] = np.random.default_rng(0).choice([-1.0, 1.0], size=probes.shape)

    product = marginal.curvature(point, exposed.log_fitness).product
    changes = _changes_of_term(product, moved_products, probes)
    slopes = np.zeros(len(point))
    slopes[coordinates] = changes / steps[coordinates]
    return slopes


def _changes_of_term(product: Product, moved_products: Sequence[Product], probes: Floats) -> Floats:
    """A small change D of K adds ``trace(inverse(I - K) @ D) / 2``.

    Hutchinson's estimate of a trace is the mean quadratic form of vectors of random signs.
    """
    changes = np.zeros(len(moved_products))
    for probe in probes:
        solved, _ = solve(product, probe, tolerance=_TOLERANCE)
        here = product(probe)
        changes += [solved @ (moved(probe) - here) for moved in moved_products]
    return changes / (2 * len(probes))
