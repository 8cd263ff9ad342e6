"""Whom the event model expects next, and how often it is right."""

from collections.abc import Hashable

import numpy as np

from ..._util.checks import show
from ..._util.progress import Report, progress_bar
from ..._util.types import Floats
from ...generators.events._chances import Chances
from ...generators.events._law import Law
from ...graph._array_graph import ArrayGraph
from ...graph._columns import positions_among
from ..history._log import EdgeLog
from ._likelihood import log_probabilities

_TOP = 10


def next_targets(
    law: Law, log: EdgeLog, *, graph: ArrayGraph, source: Hashable, time: float
) -> Floats:
    """P(j | source) at an elapsed time after the log, for each node of its graph."""
    if not isinstance(source, Hashable):
        raise TypeError(f"source must be one node of G, got {show(source)}")
    position = positions_among([source], graph.labels)[0]
    if position < 0:
        raise ValueError(f"source must be a node of G, got {show(source)}")
    in_log = np.flatnonzero(log.node_in_graph == position)
    if len(in_log) == 0:
        raise ValueError(f"source={show(source)} has no event in G, so the model does not know it")
    chances = _after(law, log, events=len(log.source))
    probabilities = np.zeros(graph.number_of_nodes())
    probabilities[log.node_in_graph] = chances.of_targets(int(in_log[0]), time=time)
    return probabilities


def score_later(law: Law, log: EdgeLog, *, fitted: int, progress: bool) -> dict[str, float]:
    """Score the events after the first ``fitted``, each given all that came before it."""
    later = slice(fitted, None)
    events = len(log.source) - fitted
    with progress_bar(progress=progress, total=events, unit="event") as report:
        chances = _after(law, log, events=fitted, report=report)
        ranks = chances.ranks(
            source=log.source[later],
            target=log.target[later],
            times=log.clock[later],
            directed=log.directed,
        )
        if report:
            report(events)
    ranks = ranks[ranks > 0]
    if len(ranks) == 0:
        raise ValueError(
            f"all {events:,} event(s) of G after the fitted ones go to new nodes, which cannot be "
            "ranked; pass a longer log"
        )
    return {
        "events": events,
        "log_likelihood": float(log_probabilities(log, law)[later].mean()),
        "hits_at_10": float(np.mean(ranks <= _TOP)),
        "reciprocal_rank": float(np.mean(1 / ranks)),
    }


def _after(law: Law, log: EdgeLog, *, events: int, report: Report = None) -> Chances:
    """The model's memory after the first events of a log."""
    chances = law.chances(nodes=len(log.born), kinds=log.kinds, report=report)
    chances.remember(
        source=log.source[:events], target=log.target[:events], times=log.clock[:events]
    )
    return chances
