"""Sums over the nodes that each draw could have chosen, in time linear in the edges."""

from dataclasses import dataclass

import numpy as np

from ..._util.types import Column, Floats, Offsets
from ._draws import NodeDraws
from ._fading import Fading
from ._running import decayed_sums, future_sums

_START_AFRESH = -1  # As a gap, this tells `decayed_sums` to forget all earlier terms.


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The births, or the ends of edges, grouped by the first moment that sees them."""

    positions: Offsets  # Among all births or ends.
    offsets: Offsets  # Moment q brings positions[offsets[q] : offsets[q + 1]].
    ages: Floats  # Of the node of each, at that moment.


class Moments:
    """The periods in which there are draws. An end or a birth counts from the next of them.

    ``now`` is the time, in each period, from which ages are taken. With ``by_kind``, each kind of
    sender has moments of its own, and they see only the nodes of that kind.
    """

    def __init__(self, draws: NodeDraws, *, now: Floats, by_kind: bool = False) -> None:
        self._periods = len(draws.clock)
        # A kind and a period make one key, kind * periods + period, which sorts by kind first.
        draw_keys = draws.period[draws.is_drawn]
        birth_keys = draws.born
        end_keys = draws.period
        if by_kind:
            assert draws.kinds is not None
            first_key = draws.kinds.astype(np.int64) * self._periods
            draw_keys = draw_keys + first_key[draws.sender[draws.is_drawn]]
            birth_keys = birth_keys + first_key
            end_keys = end_keys + first_key[draws.ends]
        self._has_one_draw_each = bool((draw_keys[1:] > draw_keys[:-1]).all())
        if self._has_one_draw_each:
            self._keys = draw_keys
            self.of_draws = np.arange(len(draw_keys))
        else:
            self._keys, self.of_draws = np.unique(draw_keys, return_inverse=True)

        kind, period = np.divmod(self._keys, self._periods)
        self._times = now[period]
        starts_kind = np.diff(kind, prepend=-1) != 0
        self._gaps = np.where(starts_kind, _START_AFRESH, np.diff(self._times, prepend=0))
        self._ends = draws.ends
        self._nodes = len(draws.born)
        birth_times = draws.clock[draws.born]
        group = self._group_by_kind if by_kind else self._group
        self.births = group(birth_keys, birth_times)
        self.ends = group(end_keys, birth_times[draws.ends])
        self._sees_ends_in_order = not by_kind  # The ends of a log are in order of time.

    def _group(self, periods: Offsets, birth_times: Floats) -> Changes:
        """Group the changes of these periods, where a key is only a period."""
        moments_so_far = np.bincount(self._keys, minlength=self._periods).cumsum()
        next_moment = moments_so_far[periods]
        return self._changes(next_moment, birth_times, is_seen=next_moment < len(self._keys))

    def _group_by_kind(self, keys: Offsets, birth_times: Floats) -> Changes:
        """Group the changes of these keys. Those after the last moment of their kind are unseen."""
        next_moment = self._keys.searchsorted(keys, side="right")
        # After the last moment comes the key -1, which is of no kind.
        next_key = np.append(self._keys, -1)[next_moment]
        is_seen = next_key // self._periods == keys // self._periods
        return self._changes(next_moment, birth_times, is_seen=is_seen)

    def _changes(self, next_moment: Offsets, birth_times: Floats, *, is_seen: Column) -> Changes:
        positions = np.flatnonzero(is_seen)
        moments = next_moment[positions]
        if (moments[1:] < moments[:-1]).any():
            order = np.argsort(moments, kind="stable")
            positions = positions[order]
            moments = moments[order]
        sizes = np.bincount(moments, minlength=len(self._keys))
        return Changes(
            positions=positions,
            offsets=np.append(0, sizes.cumsum()),
            ages=self._times[moments] - birth_times[positions],
        )

    def totals(self, gains: Floats, aging: Fading, factors: Floats | None = None) -> Floats:
        """Entry [row, d, draw] is a sum over the candidates, each times derivative d of its aging.

        Row 0 counts the candidates. Each further row adds up a row of ``gains``, which has what
        each end adds to a quantity of its node, and then to derivatives of it. Entries that would
        be derivatives of an order above 2 are 0. With ``factors``, each node counts so many times.
        """
        end_terms = gains  # The kernel reads no further than the ends that are seen.
        if factors is not None or not self._sees_ends_in_order:
            end_terms = gains.take(self.ends.positions, axis=1)
        if factors is None:
            birth_terms = np.ones(len(self.births.positions))
        else:
            birth_terms = factors[self.births.positions]
            end_terms *= factors[self._ends[self.ends.positions]]
        orders = [0, *range(len(gains))]
        sums = decayed_sums(
            gaps=self._gaps,
            births=self.births,
            ends=self.ends,
            birth_terms=birth_terms,
            end_terms=end_terms,
            fading=aging,
            columns=np.array([aging.count_up_to(2 - order) for order in orders], dtype=np.int64),
        )
        return sums if self._has_one_draw_each else sums.take(self.of_draws, axis=2)

    def exposures(self, rates: Floats, aging: Fading) -> tuple[Floats, Floats]:
        """The transpose of `totals`, for the births and for the ends.

        Entry [d, i] is a sum over the draws that come after birth or end i, of the draw's rate
        times derivative d of the aging that the node has then.
        """
        weights = np.bincount(self.of_draws, rates, minlength=len(self._gaps)).astype(float)
        of_births = np.zeros((len(aging.derivatives), self._nodes))
        of_ends = np.zeros((len(aging.derivatives), len(self._ends)))
        for changes, sums in ((self.births, of_births), (self.ends, of_ends)):
            sums[:, changes.positions] = future_sums(
                gaps=self._gaps, changes=changes, weights=weights, fading=aging
            )
        return of_births, of_ends
