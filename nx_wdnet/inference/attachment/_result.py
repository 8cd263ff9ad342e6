"""What the results of the fits by likelihood share."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.checks import check_count, show
from ..._util.memory import require_memory
from ..._util.tables import format_table
from ..._util.types import Column, Floats, Indices, Offsets
from ...convert._columns import object_column, plain_values
from ...convert._names import find_name
from ...convert._pandas import to_frame
from ...convert._times import written_like
from ...generators._resampled import Resampled
from ...graph._array_graph import ArrayGraph
from ...graph._read import origin_of, read_graph
from ...graph._weights import weight_key
from ._calendar import exact_times, kind_of


class LikelihoodFit:
    """Estimates, with the information criteria of their likelihood."""

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    weight: Hashable | None
    draws: int
    free_parameters: int
    _fingerprint: tuple[int, ...] | None  # equal for likelihoods of the same events

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``2 * free_parameters - 2 * log_likelihood``. Lower is better."""
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian criterion, which has ``log(draws)`` in place of the first 2."""
        return math.log(max(self.draws, 1)) * self.free_parameters - 2 * self.log_likelihood

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each parameter: ``estimate``, ``stderr`` and ``note``."""
        return to_frame(("parameter", "estimate", "stderr", "note"), self._rows())

    def _rows(self) -> list[tuple[str, float, float, str]]:
        return [(k, v, self.stderr[k], self.notes.get(k, "")) for k, v in self.params.items()]

    def _describe(self, title: str) -> str:
        if not math.isnan(self.log_likelihood):
            title += f", log-likelihood {self.log_likelihood:,.1f}, AIC {self.aic:,.1f}"
        remarks = [f"{key}: {note}" for key, note in self.notes.items() if key not in self.params]
        table = format_table(("", "estimate", "std. error", ""), self._rows())
        return "\n".join([title, table, *remarks])

    def _directed(self) -> bool:
        raise NotImplementedError

    def _score(self, mode: str) -> tuple[float, float]:
        """The power and the constant of the score by in- or out-strength."""
        raise NotImplementedError

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        """What the fit would see of a graph, with the attributes that its own graphs have."""
        raise NotImplementedError

    def _read_observed(self, G: Any, steps: Any) -> tuple[ArrayGraph, int]:
        """The first arguments of a forecast."""
        count = check_count("steps", steps, 0, 2**62)
        require_memory(100 * count, {"steps": steps})
        graph = read_graph(G, origin_of(G))
        check_direction(graph, self._directed())
        if graph.number_of_edges() == 0:
            raise ValueError(f"G must be the observed graph, got {show(graph)}")
        return graph, count

    def _weights_onward(self, graph: ArrayGraph, weights: Floats) -> dict[Hashable, Column]:
        """The weights of a forecast, under the fitted name and, if that is free, as "weight"."""
        if self.weight is None:
            return {}
        keys = [weight_key(graph, self.weight), *["weight"] * (not weight_key(graph, "weight"))]
        return {key: weights.copy() for key in keys if key is not None}


def check_direction(graph: ArrayGraph, directed: bool) -> None:
    """Refuse a G of the other kind than a model's graphs."""
    if graph.directed != directed:
        kinds = ("undirected", "directed")
        raise ValueError(
            f"G must be {kinds[directed]}, as the model's graphs are; it is {kinds[not directed]}"
        )


def usable_score(power: float, delta: float) -> tuple[float, float]:
    """For a generator. Where an estimate is not identified, any value does: it takes 1."""
    power, delta = np.nan_to_num([power, delta], nan=1, posinf=math.inf).tolist()
    return (0, 0) if delta == math.inf else (power, delta)


def weights_like(weights: Floats) -> Any:
    """The distribution of observed weights."""
    return float(weights[0]) if np.ptp(weights) == 0 else Resampled(weights)


def has_other_time(data: dict[Hashable, Column], times: Column, at: Indices | Offsets) -> bool:
    """Whether there is an attribute "time" that differs from ``times`` at these positions."""
    found = find_name("time", "time", data)
    if found is None:
        return False
    try:
        own = exact_times(data[found][at], ValueError)
    except ValueError:
        return True
    return kind_of(own) != kind_of(times) or not np.array_equal(own, times[at])


def continued(data: dict[Hashable, Column], key: Hashable, whole: Column) -> dict[Hashable, Column]:
    """An attribute of a grown graph, in which the observed part keeps the values that it had."""
    found = find_name("the attribute", key, data)
    if found is None:
        return {key: whole.copy()}
    old, new = data[found], whole[len(data[found]) :]
    if old.dtype.kind == new.dtype.kind or {old.dtype.kind, new.dtype.kind} <= set("iuf"):
        return {found: np.append(old, new)}
    values = plain_values(old)
    return {found: object_column(values + written_like(new, values[-1] if values else None))}
