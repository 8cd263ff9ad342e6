"""The result of comparing an observed graph with replicates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.types import Floats
from ...convert._pandas import to_frame
from ._layout import Layout

_STATE_VERSION = 2  # version 1 has only numbers as statistics
_ROUNDING = 1e-12
_MOST_PRINTED = 8  # entries of one statistic


def moments(rows: Floats) -> tuple[Floats, Floats]:
    """Each column's finite values: their mean, and their deviation or 0 if that is rounding."""
    values = np.ma.masked_invalid(rows)
    varies = (values.ptp(axis=0) > _ROUNDING * abs(values).max(axis=0)).filled(False)
    mean = values.mean(axis=0).filled(np.nan)
    return mean, np.where(varies, values.std(axis=0, ddof=1).filled(0), 0 * mean)


def standardised(values: Floats, mean: Floats, spread: Floats) -> Floats:
    """Where there is no spread, a value is 0 if it is the mean, and else infinite."""
    with np.errstate(all="ignore"):
        gap = values - mean
        return np.where((spread == 0) & (abs(gap) <= _ROUNDING * abs(mean)), 0, gap / spread)


def summarise(layout: Layout, observed: Floats, rows: Floats) -> "GoodnessOfFit":
    """Replicates whose value is NaN are left out, entry by entry."""
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    ends = np.full((2, layout.size), np.nan)
    with np.errstate(invalid="ignore"):
        for count in np.unique(counts[counts > 0]).tolist():
            defined = np.sort(rows[:, counts == count], axis=0)[:count]
            ends[:, counts == count] = np.quantile(defined, [0.025, 0.975], axis=0)
    slack = _ROUNDING * np.abs(np.where(np.isfinite(observed), observed, 0))
    beyond = np.minimum((rows <= observed + slack).sum(0), (rows >= observed - slack).sum(0))
    p_values = np.minimum(1, 2 * (beyond + 1) / (counts + 1))
    p_values[(counts == 0) | np.isnan(observed)] = np.nan
    low, high = map(layout.unflatten, ends)
    interval = {name: (low[name], high[name]) for name in low}
    return GoodnessOfFit(
        layout.unflatten(observed), interval, layout.unflatten(p_values), layout.unflatten(rows)
    )


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit:
    """The result of `goodness_of_fit`. It prints as a table.

    A statistic that is an array or a mapping has each of these in the same form, entry by entry.

    Attributes
    ----------
    observed, interval, p_value, simulated : dict
        By statistic: its observed value; the 2.5% and 97.5% quantiles of the simulated values, as
        a pair; the Monte Carlo p-value; and the simulated values, as an array with a replicate in
        each row, or a dict of such arrays.

    Examples
    --------
    >>> G = wd.pa_graph(100, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> edges = {"edges": wd.ArrayGraph.number_of_edges}
    >>> wd.goodness_of_fit(G, wd.fit_pa(G), statistics=edges, seed=1)
           observed  2.5%  97.5%  z  p-value
    edges       101   101    101  0        1
    """

    observed: dict[str, Any]
    interval: dict[str, tuple[Any, Any]]
    p_value: dict[str, Any]
    simulated: dict[str, Any]

    @cached_property
    def _flat(self) -> tuple[Layout, dict[str, Floats]]:
        """Every figure, with an entry for each number of each statistic."""
        layout = Layout(self.observed)
        observed, (mean, spread) = layout.flatten(self.observed), moments(self._rows(layout))
        low, high = (layout.flatten({k: v[i] for k, v in self.interval.items()}) for i in (0, 1))
        return layout, {
            **{"observed": observed, "mean": mean, "std": spread, "low": low, "high": high},
            "z_score": standardised(observed, mean, spread),
            "p_value": layout.flatten(self.p_value),
        }

    def _rows(self, layout: Layout) -> Floats:
        return layout.stack({name: self.simulated[name] for name in self.observed})

    @property
    def mean(self) -> dict[str, Any]:
        """By statistic, the mean of the simulated values."""
        layout, columns = self._flat
        return layout.unflatten(columns["mean"].copy())

    @property
    def z_score(self) -> dict[str, Any]:
        """By statistic, the observed value less that mean, in simulated standard deviations.

        Where the simulated values do not vary, it is 0 if G has the same, and else infinite.
        """
        layout, columns = self._flat
        return layout.unflatten(columns["z_score"].copy())

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each statistic, or for each ``key`` of one that has entries.

        Its columns are ``observed``; ``mean``, ``std``, ``low`` and ``high``, of the simulated
        values; ``z_score`` and ``p_value``.
        """
        layout, columns = self._flat
        names = [(name, key) for name in self.observed for key in layout.keys(name)]
        values = np.transpose(list(columns.values())).tolist()
        rows = [(*name, *row) for name, row in zip(names, values, strict=True)]
        frame = to_frame(("statistic", "key", *columns), rows)
        return frame.drop(columns="key") if all(key is None for _, key in names) else frame

    def __repr__(self) -> str:
        layout, columns = self._flat
        shown = [columns[key] for key in ("observed", "low", "high", "z_score", "p_value")]
        rows: list[tuple[Any, ...]] = []
        for name, place in layout.places.items():
            entries = range(place.start, place.stop)
            for key, at in zip(layout.keys(name), entries[:_MOST_PRINTED], strict=False):
                label = name if key is None else f"{name}[{key!r}]"
                rows.append((label, *(float(column[at]) for column in shown)))
            if len(entries) > _MOST_PRINTED:
                rows.append((f"... and {len(entries) - _MOST_PRINTED:,} more", *[""] * len(shown)))
        return format_table(("", "observed", "2.5%", "97.5%", "z", "p-value"), rows)

    def __getstate__(self) -> dict[str, Any]:
        state = {key: value for key, value in vars(self).items() if key != "_flat"}
        return {**state, "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)


GoodnessOfFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves
