"""One random replicate of a graph, by a function for each value of ``keep``."""

from dataclasses import dataclass

import numpy as np

from ..._util.progress import Report
from ..._util.types import Indices, Offsets
from ...graph._array_graph import ArrayGraph
from ._random_wiring import RandomWiring
from ._strengths import StrengthGoal


@dataclass(frozen=True, kw_only=True)
class RandomEdges:
    """The edges of a replicate. Edge i has the attributes of the original's edge i.

    Its weight, though, is that of edge ``weight_order[i]``, if there is such an order.
    ``strength_error`` is 0 unless the weights were annealed.
    """

    source: Indices
    target: Indices
    weight_order: Offsets | None = None
    strength_error: float = 0.0


def keep_degrees(
    wiring: RandomWiring, *, sweeps: int, rng: np.random.Generator, report: Report
) -> RandomEdges:
    """Draw the wiring, and leave each edge its weight."""
    source, target = wiring.draw(sweeps=sweeps, rng=rng, report=report)
    return RandomEdges(source=source, target=target)


def keep_weights(graph: ArrayGraph, *, rng: np.random.Generator) -> RandomEdges:
    """Leave the wiring, and permute the weights uniformly."""
    order = rng.permutation(graph.number_of_edges())
    return RandomEdges(source=graph.source, target=graph.target, weight_order=order)


def keep_strengths(
    wiring: RandomWiring,
    goal: StrengthGoal,
    *,
    sweeps: int,
    annealing: int,
    rng: np.random.Generator,
    report: Report,
) -> RandomEdges:
    """Draw the wiring, and then anneal the weights on it."""
    source, target = wiring.draw(sweeps=sweeps, rng=rng, report=report)
    order = goal.assign_weights(
        source, target, sweeps=annealing, rng=rng, report=_continued(report, done_before=sweeps)
    )
    if report is not None:
        report(sweeps + annealing)
    error = goal.error(source, target, goal.weights[order])
    return RandomEdges(source=source, target=target, weight_order=order, strength_error=error)


def _continued(report: Report, *, done_before: int) -> Report:
    """Return a report for a later stage, which counts its own sweeps from 0."""
    if report is None:
        return None
    return lambda done: report(done_before + done)
