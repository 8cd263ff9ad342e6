"""What every likelihood of attachment is made of: the nodes that were drawn by one score."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._util.state import Record, State, check_stored_indices
from ..._util.types import Column, Floats, Indices, Offsets
from ..history._log import EdgeLog
from ._running import strengths_before

_BURST_GAIN = 2  # A period is a burst if its draws add over this many times the total score.

# The fingerprint is stored with each fit, so its way of mixing bits must not change.
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HASH_SHIFT = np.uint64(29)


@dataclass(frozen=True, kw_only=True)
class EndStrengths:
    """The strength of each end's node before and after it, and that at which each draw found it."""

    before: Floats
    after: Floats
    when_drawn: Floats


@dataclass(frozen=True, kw_only=True)
class NodeDraws(Record):
    """The ends of edges that add to one kind of strength, in order of time.

    An end that ``is_drawn`` was chosen among the nodes born before its period, by their strengths
    before that period. The fields that an `EdgeLog` has too mean the same as there.
    An `AttachmentFunction` stores these fields, so a change in them needs a new version of it.
    """

    role: str  # What messages call a drawn node.

    # These have an entry for each end.
    ends: Indices  # The node.
    sender: Indices  # The node that made its edge.
    weights: Floats
    period: Offsets
    is_drawn: Column

    born: Offsets
    kinds: Indices | None
    clock: Floats
    is_coarse: bool
    distinct: bool = False  # Each sender drew without replacement, and all in one period.

    @classmethod
    def of(cls, log: EdgeLog, role: str, *, distinct: bool = False) -> "NodeDraws":
        """The draws of each edge's "source" or "target"; of both, if there is no direction."""
        sender = log.sender
        weights = log.weights
        period = log.period
        is_step = log.is_step
        if log.directed:
            ends = log.source if role == "source" else log.target
        else:
            ends = np.column_stack([log.source, log.target]).ravel()
            sender = sender.repeat(2)
            weights = weights.repeat(2)
            period = period.repeat(2)
            is_step = is_step.repeat(2)
        return cls(
            role=role,
            ends=ends,
            sender=sender,
            weights=weights,
            period=period,
            is_drawn=is_step & (log.born[ends] < period),
            born=log.born,
            kinds=log.kinds,
            clock=log.clock,
            is_coarse=log.is_coarse,
            distinct=distinct,
        )

    def _restore(self, state: State) -> None:
        nodes = len(state["born"])
        periods = len(state["clock"])
        ends = len(state["weights"])
        check_stored_indices(state, "ends", count=nodes, length=ends)
        check_stored_indices(state, "sender", count=nodes, length=ends)
        check_stored_indices(state, "period", count=periods, length=ends)
        check_stored_indices(state, "born", count=periods)
        check_stored_indices(state, "kinds", count=nodes, length=nodes)
        super()._restore(state)

    @cached_property
    def count(self) -> int:
        """The number of draws."""
        return int(np.count_nonzero(self.is_drawn))

    def candidates(self) -> Offsets:
        """The number of nodes among which each draw chose."""
        nodes_after = np.bincount(self.born, minlength=len(self.clock)).cumsum()
        return nodes_after[self.period[self.is_drawn] - 1]

    def repeats(self) -> int:
        """The number of draws of a node that the same sender has drawn already."""
        senders = self.sender[self.is_drawn].astype(np.int64)
        pairs = np.sort(senders * len(self.born) + self.ends[self.is_drawn])
        return int(np.count_nonzero(pairs[1:] == pairs[:-1]))

    def are_by_newcomers(self) -> bool:
        """Whether every draw was made by a node in the period of its birth."""
        return np.array_equal(self.born[self.sender[self.is_drawn]], self.period[self.is_drawn])

    def strengths(self, unit: float = 1) -> EndStrengths:
        """Replay the ends, with their weights in this unit."""
        weights = self.weights / unit
        before, before_period = strengths_before(self.ends, weights, self.period, len(self.born))
        return EndStrengths(
            before=before, after=before + weights, when_drawn=before_period[self.is_drawn]
        )

    def head(self, size: int) -> "NodeDraws":
        """The first ends alone."""
        return replace(
            self,
            ends=self.ends[:size],
            sender=self.sender[:size],
            weights=self.weights[:size],
            period=self.period[:size],
            is_drawn=self.is_drawn[:size],
        )

    def bursts(self, delta: float) -> Iterator[tuple["NodeDraws", float]]:
        """The draws of each coarse period that triples the total score, and their dispersion.

        During a period a node's early luck earns it more, as in Pólya's urn. For the score
        ``strength + delta`` that multiplies the variance of its draws by the growth of the total.
        """
        if not self.is_coarse or not delta < math.inf:
            return
        periods = len(self.clock)
        drawn_weight = np.bincount(self.period, self.weights * self.is_drawn, minlength=periods)
        all_weight = np.bincount(self.period, self.weights, minlength=periods)
        births = np.bincount(self.born, minlength=periods)
        total_after = (all_weight + delta * births).cumsum()
        total_before = np.append(0, total_after[:-1])
        is_burst = (total_before > 0) & (drawn_weight > _BURST_GAIN * total_before)
        for period in np.flatnonzero(is_burst).tolist():
            head = self.head(int(self.period.searchsorted(period, side="right")))
            burst = replace(head, is_drawn=head.is_drawn & (head.period == period))
            total = total_before[period]
            mean_weight = drawn_weight[period] / burst.count
            yield burst, (total + drawn_weight[period]) / (total + mean_weight)

    def fingerprint(self) -> int:
        """A hash of the draws that does not depend on the nodes' numbers or the rows' order."""
        nodes = self.ends[self.is_drawn]
        period = self.period[self.is_drawn]
        times_drawn = np.bincount(nodes)[nodes]
        hashes = np.zeros(len(nodes), dtype=np.uint64)
        for feature in (period, self.candidates(), self.born[nodes], times_drawn):
            hashes = (hashes + feature.astype(np.uint64) + np.uint64(1)) * _HASH_MULTIPLIER
            hashes ^= hashes >> _HASH_SHIFT
        return int(hashes.sum())
