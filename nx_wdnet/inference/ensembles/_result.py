"""The result of comparing an observed graph with replicates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..._util.state import Versioned
from ..._util.tables import format_table
from ..._util.types import Floats
from ...graph._answers import to_frame
from ...graph._types import DataFrame
from ._layout import Layout
from ._summary import central_interval, moments, p_values, z_scores

_MOST_PRINTED = 8  # Of the entries of one statistic.


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Versioned):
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

    _state_version: ClassVar[int] = 2  # Version 1 is the same, with only numbers as statistics.

    observed: dict[str, Any]
    interval: dict[str, tuple[Any, Any]]
    p_value: dict[str, Any]
    simulated: dict[str, Any]

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.observed)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        """Every figure, with an entry for each number of each statistic."""
        layout = self._layout
        observed = layout.flatten(self.observed)
        mean, std = moments(layout.stack(self.simulated))
        lows = {name: low for name, (low, _) in self.interval.items()}
        highs = {name: high for name, (_, high) in self.interval.items()}
        return {
            "observed": observed,
            "mean": mean,
            "std": std,
            "low": layout.flatten(lows),
            "high": layout.flatten(highs),
            "z_score": z_scores(observed, mean=mean, std=std),
            "p_value": layout.flatten(self.p_value),
        }

    @property
    def mean(self) -> dict[str, Any]:
        """By statistic, the mean of the simulated values."""
        return self._layout.unflatten(self._columns["mean"].copy())

    @property
    def z_score(self) -> dict[str, Any]:
        """By statistic, the observed value less that mean, in simulated standard deviations.

        Where the simulated values do not vary, it is 0 if G has the same, and else infinite.
        """
        return self._layout.unflatten(self._columns["z_score"].copy())

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each statistic, or for each ``key`` of one that has entries.

        Its columns are ``observed``; ``mean``, ``std``, ``low`` and ``high``, of the simulated
        values; ``z_score`` and ``p_value``.
        """
        names = [(name, key) for name in self.observed for key in self._layout.keys(name)]
        figures = np.transpose(list(self._columns.values())).tolist()
        rows = [(name, key, *row) for (name, key), row in zip(names, figures, strict=True)]
        frame = to_frame(("statistic", "key", *self._columns), rows)
        has_keys = any(key is not None for _, key in names)
        return frame if has_keys else frame.drop(columns="key")

    def __repr__(self) -> str:
        shown = [self._columns[name] for name in ("observed", "low", "high", "z_score", "p_value")]
        rows: list[tuple[Any, ...]] = []
        for name, place in self._layout.places.items():
            keys = self._layout.keys(name)
            for entry, key in enumerate(keys[:_MOST_PRINTED], start=place.start):
                label = name if key is None else f"{name}[{key!r}]"
                figures = [float(column[entry]) for column in shown]
                rows.append((label, *figures))
            if len(keys) > _MOST_PRINTED:
                blanks = [""] * len(shown)
                rows.append((f"... and {len(keys) - _MOST_PRINTED:,} more", *blanks))
        return format_table(("", "observed", "2.5%", "97.5%", "z", "p-value"), rows)


def summarise(layout: Layout, *, observed: Floats, rows: Floats) -> GoodnessOfFit:
    """Compare one flattened row with the replicates' rows, whose NaN are left out."""
    low_row, high_row = central_interval(rows)
    lows = layout.unflatten(low_row)
    highs = layout.unflatten(high_row)
    return GoodnessOfFit(
        observed=layout.unflatten(observed),
        interval={name: (lows[name], highs[name]) for name in lows},
        p_value=layout.unflatten(p_values(observed, rows)),
        simulated=layout.unflatten(rows),
    )
