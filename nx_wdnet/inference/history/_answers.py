"""Which edges are replies, and what tied times and chance leave in doubt about them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import show
from ..._util.types import Column, Floats, Indices, Offsets
from ..._util.warn import warn
from ...graph._timeline import Timeline
from ._replies import match_replies

_SPAN_ROUNDING = 4  # A reply may be late by so many units in the last place of the elapsed time.


@dataclass(frozen=True, kw_only=True)
class Replies:
    """The replies of a log. The arrays have an entry for each edge.

    A *tied pair* is an edge and its reply in one moment, so that either may have come first.
    """

    span: float  # In the timeline's unit.
    is_reply: Column
    is_answered: Column
    opens_tied_pair: Column  # It is the one of a tied pair that is not counted as the reply.


def read_reply_span(times: Timeline, reply_within: Any) -> float:
    """Read the argument ``reply_within``, in the unit of these times."""
    span = times.read_span("reply_within", reply_within)
    whole = float(times.elapsed().max())
    if span > whole:
        unit = "units of time" if times.is_numeric else "days"
        advice = "" if times.is_numeric else "; a number counts days, so give text such as '2h'"
        warn(
            f"reply_within={show(reply_within)} is longer than the whole log, {whole:.4g} {unit}, "
            f"so every edge that returns an earlier one counts as a reply{advice}"
        )
    return span


def find_replies(
    *,
    source: Indices,
    target: Indices,
    elapsed: Floats,
    moment: Offsets,
    span: float,
    initial_edges: int,
) -> Replies:
    """Match the edges, which are in order of time.

    The order within a moment decides only which edge of a tied pair is called the reply.
    """
    older = np.minimum(source, target).astype(np.int64)
    newer = np.maximum(source, target)
    by_pair = np.argsort((older << 32) | newer, kind="stable")
    is_loop = source == target
    answers = match_replies(
        order=by_pair[~is_loop[by_pair]],
        source=source,
        target=target,
        times=elapsed,
        span=_with_rounding(span, elapsed),
        initial_edges=initial_edges,
    )
    is_reply = answers >= 0
    causes = answers[is_reply]
    is_answered = np.zeros(len(source), dtype=bool)
    is_answered[causes] = True
    opens_tied_pair = np.zeros(len(source), dtype=bool)
    opens_tied_pair[causes] = moment[causes] == moment[is_reply]
    return Replies(
        span=span, is_reply=is_reply, is_answered=is_answered, opens_tied_pair=opens_tied_pair
    )


def _with_rounding(span: float, elapsed: Floats) -> float:
    if span == 0:
        return span
    return span + _SPAN_ROUNDING * float(np.spacing(elapsed[-1]))


def steps_left_unscored(
    replies: Replies, *, source: Indices, target: Indices, moment: Offsets, is_step: Column
) -> Column:
    """A mask of the steps whose ends count as no draws, since tied pairs hide their direction.

    Whether an edge is answered does not depend on whom it joins, so the other steps are a random
    sample of the draws, and their likelihood is unbiased. Only loops are never answered. They are
    mostly of hubs, so they must be thinned at the same rate.
    """
    is_unscored = replies.opens_tied_pair.copy()
    if not is_unscored.any():
        return is_unscored
    is_loop = source == target
    is_later_step = is_step & (moment > 0)  # Nothing is drawn in the first moment.
    answerable = int(np.count_nonzero(is_later_step & ~is_loop))
    rate = np.count_nonzero(is_later_step & is_unscored) / max(answerable, 1)

    # The loops are taken at even intervals, in an order that owes nothing to that of the rows.
    loops = np.flatnonzero(is_later_step & is_loop)
    nodes = source[loops]
    out_history = np.bincount(source, weights=moment + 1)[nodes]
    in_history = np.bincount(target, weights=moment + 1)[nodes]
    loops = loops[np.lexsort([in_history, out_history, moment[loops]])]
    dropped_so_far = np.floor(rate * np.arange(len(loops) + 1) + 0.5)
    is_unscored[loops] = np.diff(dropped_so_far) > 0
    return is_unscored


def chance_of_return(
    *, source: Indices, target: Indices, elapsed: Floats, moment: Offsets, span: float
) -> float:
    """The share of these steps that a later step would return within the span, by chance alone.

    Sources and targets are drawn independently. So if the N steps in the span after u -> v have v
    as a source A times and u as a target B times, about A * B / N of them are v -> u.
    """
    is_link = source != target
    if not is_link.any():
        return 0.0
    steps = len(source)
    first = moment.searchsorted(moment)
    after_own_moment = moment.searchsorted(moment, side="right")
    end = elapsed.searchsorted(elapsed + _with_rounding(span, elapsed), side="right")
    if (end - first).max() == 1:
        return 0.0

    def within_span(keys: Column, wanted: Column) -> Offsets:
        """For each step, how many in its span have the key that it wants."""
        ordered = np.sort(keys.astype(np.int64) * steps + np.arange(steps))
        base = wanted.astype(np.int64) * steps
        return ordered.searchsorted(base + end) - ordered.searchsorted(base + first)

    forward = (source.astype(np.int64) << 32) | target
    backward = (target.astype(np.int64) << 32) | source
    _, pairs = np.unique(np.append(forward, backward), return_inverse=True)
    pair, reverse = pairs[:steps], pairs[steps:]

    others = end - first - 1
    # An edge v -> u is in both counts, and its pairing with itself is no evidence of chance.
    pairings = within_span(source, target) * within_span(target, source)
    pairings -= within_span(pair, reverse)
    # Half of the others in a step's own moment come after it.
    later = end - after_own_moment + (after_own_moment - first - 1) / 2
    expected = pairings * later / np.maximum(others * (others - 1.0), 1)
    # Parallel edges compete for the returning ones, each of which answers only one.
    chances = -np.expm1(-expected / within_span(pair, pair))
    return float(chances[is_link].mean())
