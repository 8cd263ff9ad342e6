"""The result of comparing an observed graph with replicates."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..._util.state import State, Versioned
from ..._util.tables import Table, Tabulated
from ..._util.types import Floats
from ...graph._answers import to_frame
from ...graph._types import DataFrame
from ._layout import Layout
from ._summary import central_interval, least_p_values, moments, p_values, z_scores

_MOST_PRINTED = 8  # Of the entries of one statistic.
_USUAL_LEVEL = 0.05
_FAR_OUT = 3  # In standard deviations.


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Tabulated, Versioned):
    """The result of `goodness_of_fit`. It prints as a table.

    A statistic that is an array or a mapping has each of these in the same form, entry by entry.
    Tables and plots name the entries of an array with a value per node by the nodes' labels.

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

    _state_version: ClassVar[int] = 3

    observed: dict[str, Any]
    interval: dict[str, tuple[Any, Any]]
    p_value: dict[str, Any]
    simulated: dict[str, Any]
    #: For each statistic that is an array with a row per node, the labels of those nodes.
    _node_labels: dict[str, list[Hashable]] = field(default_factory=dict)
    _is_shifted: bool = False  # The drift of a refitted model was taken out of ``simulated``.

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        """Versions 1 and 2 knew no labels, and the first had only numbers as statistics."""
        return state | {"_node_labels": {}, "_is_shifted": False}

    def _keys(self, name: str) -> list[Hashable]:
        """What tells a statistic's entries apart, with a node's label in place of its position."""
        keys: list[Any] = self._layout.keys(name)
        labels = self._node_labels.get(name)
        if labels is None:
            return keys
        return [(labels[key[0]], *key[1:]) if type(key) is tuple else labels[key] for key in keys]

    def _is_short_of_replicates(self) -> bool:
        """Whether a p-value is the least possible, and so larger than its z-score suggests."""
        p_value = self._columns["p_value"]
        is_least = p_value <= least_p_values(self._layout.stack(self.simulated))
        is_far_out = abs(self._columns["z_score"]) > _FAR_OUT
        return bool((is_least & (is_far_out | (p_value > _USUAL_LEVEL))).any())

    @cached_property
    def _replicates(self) -> int:
        return len(self._layout.stack(self.simulated))

    def _notes(self) -> dict[str, str]:
        notes = {}
        if self._is_short_of_replicates():
            notes["replicates"] = (
                f"With {self._replicates:,} replicates no p-value can be below "
                f"{2 / (self._replicates + 1):.2g}, however large z is; more allow a smaller one."
            )
        if self._is_shifted:
            notes["drift"] = "The simulated values are shifted, to undo the bias of fitting to G."
        return notes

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
        values; ``z_score`` and ``p_value``. Its ``attrs["notes"]`` has the notes of the table.
        """
        names = [(name, key) for name in self.observed for key in self._keys(name)]
        figures = np.transpose(list(self._columns.values())).tolist()
        rows = [(name, key, *row) for (name, key), row in zip(names, figures, strict=True)]
        frame = to_frame(("statistic", "key", *self._columns), rows)
        frame.attrs["notes"] = self._notes()
        has_keys = any(key is not None for _, key in names)
        return frame if has_keys else frame.drop(columns="key")

    def _table(self) -> Table:
        shown = [self._columns[name] for name in ("observed", "low", "high", "z_score", "p_value")]
        rows: list[tuple[Any, ...]] = []
        for name, place in self._layout.places.items():
            keys = self._keys(name)
            for entry, key in enumerate(keys[:_MOST_PRINTED], start=place.start):
                label = name if key is None else f"{name}[{key!r}]"
                figures = [float(column[entry]) for column in shown]
                rows.append((label, *figures))
            if len(keys) > _MOST_PRINTED:
                blanks = [""] * len(shown)
                rows.append((f"... and {len(keys) - _MOST_PRINTED:,} more", *blanks))
        header = ("", "observed", "2.5%", "97.5%", "z", "p-value")
        return Table(header=header, rows=rows, notes=list(self._notes().values()))


def summarise(
    layout: Layout,
    *,
    observed: Floats,
    rows: Floats,
    node_labels: dict[str, list[Hashable]] | None = None,
    is_shifted: bool = False,
) -> GoodnessOfFit:
    """Compare one flattened row with the replicates' rows, whose NaN are left out."""
    low_row, high_row = central_interval(rows)
    lows = layout.unflatten(low_row)
    highs = layout.unflatten(high_row)
    return GoodnessOfFit(
        observed=layout.unflatten(observed),
        interval={name: (lows[name], highs[name]) for name in lows},
        p_value=layout.unflatten(p_values(observed, rows)),
        simulated=layout.unflatten(rows),
        _node_labels=node_labels or {},
        _is_shifted=is_shifted,
    )
