"""Sums over the nodes that each draw could have chosen, in time linear in the edges."""

import numpy as np

from ..._util.types import Column, Floats, Offsets
from ._draws import Draws
from ._fading import Fading
from ._running import decayed_sums


class Moments:
    """The periods in which there are draws. An end or a birth counts from the next of them.

    ``by_kind`` gives each kind of newcomer its own moments, and only the nodes of its kind.
    ``now`` is the time, in each period, from which ages are taken.
    """

    def __init__(self, draws: Draws, now: Floats, by_kind: bool = False) -> None:
        self._periods, self._now = len(draws.clock), now
        asked, shift = draws.period[draws.drawn], np.zeros(len(draws.born), dtype=np.int64)
        if by_kind:
            assert draws.kinds is not None
            assert draws.chooser is not None
            asked = asked + draws.chooser[draws.drawn].astype(np.int64) * self._periods
            shift = draws.kinds.astype(np.int64) * self._periods
        self._codes, self.of_draws = np.unique(asked, return_inverse=True)
        kind, period = np.divmod(self._codes, self._periods)
        self._gaps = np.where(np.diff(kind, prepend=-1), -1, np.diff(now[period], prepend=0))
        births = draws.clock[draws.born]
        self.births = self._place(shift + draws.born, births)
        self.ends = self._place(shift[draws.ends] + draws.period, births[draws.ends])

    def _place(self, codes: Offsets, births: Floats) -> tuple[Offsets, Offsets, Floats]:
        """The events that count, in order; where each moment's start; and their nodes' ages."""
        moment = self._codes.searchsorted(codes, side="right")
        reached = np.append(self._codes, -1)[moment]
        counted = np.flatnonzero(reached // self._periods == codes // self._periods)
        counted = counted[np.argsort(moment[counted], kind="stable")]
        offsets = np.append(0, np.bincount(moment[counted], minlength=len(self._codes)).cumsum())
        return counted, offsets, self._now[reached[counted] % self._periods] - births[counted]

    def totals(self, gains: Column, fading: Fading) -> Floats:
        """Entry [c, d, draw] sums over the nodes, each times derivative d of its aging.

        Row 0 counts them. The others add up a row of ``gains``, which has a value for each end.
        """
        gains = gains.take(self.ends[0], axis=1)
        sums = [
            decayed_sums(self._gaps, offsets, ages, terms, *fading)
            for (_, offsets, ages), terms in (
                (self.births, np.ones((1, len(self.births[0])))),
                (self.ends, gains),
            )
        ]
        used = 3 if len(fading.rates) > 1 else 1
        return np.concatenate([rows[:, :used] for rows in sums]).take(self.of_draws, axis=2)
