"""One random replicate of a graph, by a function for each value of ``keep``."""

from dataclasses import dataclass

import numpy as np

from ..._util.progress import Report
from ..._util.types import Indices, Offsets
from ...graph._array_graph import ArrayGraph
from ._mutual import split_by_reciprocity
from ._random_wiring import RandomWiring, deal_by_kind
from ._strengths import StrengthGoal


@dataclass(frozen=True, kw_only=True)
class RandomEdges:
    """The edges of a replicate. Edge i has the attributes of the original's edge i.

    Its weight, though, is that of edge ``weight_order[i]``, if there is such an order. A directed
    edge also has its source.
    """

    source: Indices
    target: Indices
    weight_order: Offsets | None = None

    def among(self, graph: ArrayGraph, positions: Offsets) -> "RandomEdges":
        """Return all the edges of a graph, with these in place of those at the positions."""
        source = graph.source.copy()
        target = graph.target.copy()
        source[positions] = self.source
        target[positions] = self.target
        if self.weight_order is None:
            return RandomEdges(source=source, target=target)
        order = np.arange(len(source))
        order[positions] = positions[self.weight_order]
        return RandomEdges(source=source, target=target, weight_order=order)


def keep_degrees(
    wiring: RandomWiring,
    *,
    sweeps: int,
    has_weights: bool,
    rng: np.random.Generator,
    report: Report,
) -> RandomEdges:
    """Draw the wiring, and leave each edge its weight."""
    source, target = wiring.draw(sweeps=sweeps, rng=rng, report=report)
    if has_weights and wiring.simple:
        # In a dense graph most swaps are refused, so the chain leaves many weights in place.
        source, target = wiring.deal(source, target, rng=rng)
    return RandomEdges(source=source, target=target)


def keep_weights(graph: ArrayGraph, *, reciprocity: bool, rng: np.random.Generator) -> RandomEdges:
    """Leave the wiring, and permute the weights uniformly, or those of mutual pairs as pairs."""
    if reciprocity:
        singles, pairs = split_by_reciprocity(graph)
        order = np.empty(graph.number_of_edges(), dtype=np.int64)
        order[singles] = rng.permutation(singles)
        order[pairs] = rng.permuted(rng.permutation(pairs), axis=1)
    else:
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
    """Draw a wiring, and then anneal it together with the weights."""
    source, target = wiring.draw(sweeps=sweeps, rng=rng, report=report)
    source, target, order = goal.anneal(
        wiring.starting_at(source, target),
        sweeps=annealing,
        rng=rng,
        report=_continued(report, done_before=sweeps),
    )
    if report is not None:
        report(sweeps + annealing)
    if not wiring.start.directed:
        return RandomEdges(source=source, target=target, weight_order=order)
    dealt = deal_by_kind(wiring.start.source, source, rng=rng)
    return RandomEdges(source=source[dealt], target=target[dealt], weight_order=order[dealt])


def _continued(report: Report, *, done_before: int) -> Report:
    """Return a report for a later stage, which counts its own sweeps from 0."""
    if report is None:
        return None
    return lambda done: report(done_before + done)
