"""The strengths of a log, raised to one power after another."""

import math
from functools import cached_property

import numpy as np

from ..._util.types import Floats, Offsets
from ._draws import EndStrengths


class StrengthPowers:
    """Each method gives ``orders`` rows: one in ``strength**power``, then its derivatives in power.

    If the strengths ``are_counts`` of edges, few of them differ, so each is raised only once.
    """

    def __init__(self, strengths: EndStrengths, *, are_counts: bool) -> None:
        self._count_before: Offsets | None = None
        self._count_when_drawn: Offsets | None = None
        if are_counts:
            self._count_before = strengths.before.astype(np.int64)
            self._count_when_drawn = strengths.when_drawn.astype(np.int64)
            counts = np.arange(strengths.after.max(initial=1))
            strengths = EndStrengths(before=counts, after=counts + 1, when_drawn=counts)
        self._before = _Powers(strengths.before)
        self._after = _Powers(strengths.after)
        self._when_drawn = _Powers(strengths.when_drawn)
        self._last_gains = (math.nan, np.empty((0, 0)))  # A power, and the gains at it.

    def when_drawn(self, power: float, orders: int) -> Floats:
        """What each draw found at its node. The caller may write to the result."""
        rows = self._when_drawn.raised(power, orders)
        if self._count_when_drawn is None:
            return rows
        return rows.take(self._count_when_drawn, axis=1)

    def gains(self, power: float, orders: int) -> Floats:
        """What each end adds at its node."""
        last_power, gains = self._last_gains
        if power != last_power or orders > len(gains):
            gains = self._after.raised(power, orders)
            gains -= self._before.raised(power, orders)
            if self._count_before is not None:
                gains = gains.take(self._count_before, axis=1)
            self._last_gains = (power, gains)
        return gains[:orders]


class _Powers:
    """Strengths that are raised to one power after another."""

    def __init__(self, strengths: Floats) -> None:
        self._strengths = strengths

    @cached_property
    def _logs(self) -> Floats:
        return np.log(np.where(self._strengths > 0, self._strengths, 1))

    def raised(self, power: float, orders: int) -> Floats:
        """``strengths**power`` and, for 3 orders, two derivatives in the power. All are 0 at 0."""
        rows = np.empty((orders, len(self._strengths)))
        if power == 1:
            rows[0] = self._strengths
        else:
            np.multiply(self._logs, power, out=rows[0])
            np.exp(rows[0], out=rows[0])
            rows[0] *= self._strengths > 0
        for order in range(1, orders):
            np.multiply(rows[order - 1], self._logs, out=rows[order])
        return rows
