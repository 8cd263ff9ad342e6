"""What every likelihood of attachment is made of: the nodes that were drawn by one score."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._util.types import Column, Floats, Indices, Offsets
from ._running import strengths_before


@dataclass(frozen=True)
class Draws:
    """The ends of edges that add to one kind of strength, in order of time.

    An end that is ``drawn`` was chosen among the nodes born before its period, by their strengths
    before that period. With homophily, ``kinds`` codes each node's value, and ``chooser`` that of
    each edge's newcomer. ``is_coarse`` says that the graph in fact grew during its periods.
    """

    role: str  # of a drawn node, for messages
    ends: Indices
    weights: Floats
    period: Offsets
    drawn: Column
    born: Offsets  # the period of each node
    clock: Floats  # the time of each period, from 0
    is_coarse: bool
    kinds: Indices | None = None
    chooser: Indices | None = None

    @cached_property
    def count(self) -> int:
        """The number of draws."""
        return int(np.count_nonzero(self.drawn))

    def strengths(self, unit: float = 1) -> tuple[Floats, Floats, Floats]:
        """The strength before and after each end, and that at which each draw found its node."""
        weights = self.weights / unit
        before, frozen = strengths_before(self.ends, weights, self.period, len(self.born))
        return before, before + weights, frozen[self.drawn]

    def head(self, size: int) -> "Draws":
        """The first ends alone."""
        names = ["ends", "weights", "period", "drawn"] + ["chooser"] * (self.chooser is not None)
        return replace(self, **{name: getattr(self, name)[:size] for name in names})

    def bursts(self, delta: float) -> Iterator[tuple["Draws", float]]:
        """The draws of each coarse period that triples the total score, and their dispersion.

        During a period a node's early luck earns it more, as in Pólya's urn. For the score
        ``strength + delta`` that multiplies the variance of its draws by the growth of the total.
        """
        size = len(self.clock)
        if not (self.is_coarse and delta < np.inf):
            return
        gained = np.bincount(self.period, self.weights * self.drawn, size)
        added = np.bincount(self.period, self.weights, size)
        totals = (added + delta * np.bincount(self.born, minlength=size)).cumsum()[:-1]
        is_burst = (gained[1:] > 2 * totals) & (totals > 0)
        for period in (np.flatnonzero(is_burst) + 1).tolist():
            head = self.head(int(self.period.searchsorted(period, side="right")))
            burst = replace(head, drawn=head.drawn & (head.period == period))
            total = totals[period - 1]
            yield burst, (total + gained[period]) / (total + gained[period] / burst.count)

    def fingerprint(self) -> int:
        """The same for the same draws, however the nodes are numbered and the rows are ordered."""
        nodes, period = self.ends[self.drawn], self.period[self.drawn]
        rivals = np.bincount(self.born, minlength=len(self.clock)).cumsum()[period - 1]
        mixed = np.zeros(len(nodes), dtype=np.uint64)
        for part in (period, rivals, self.born[nodes], np.bincount(nodes)[nodes]):
            mixed = (mixed + part.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        return int(mixed.sum())
