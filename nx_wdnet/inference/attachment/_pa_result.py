"""The result of fitting preferential attachment."""

import math
import zlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import show
from ..._util.seeds import as_generator
from ..._util.state import restore_state
from ..._util.types import Column, Floats, Seed
from ...convert._names import find_name
from ...convert._parts import only_edges, parts_of
from ...generators.attachment._pa import PAModel
from ...generators.attachment._pa_arguments import SCENARIOS
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._extend import extend_graph
from ...graph._output import Output
from ...graph._weights import edge_weights
from ._calendar import carried_on, check_later, elapsed, first_times, spread
from ._estimate import UNIDENTIFIED
from ._fading import aging_expression
from ._history import History, edge_times
from ._result import LikelihoodFit, continued, has_other_time, usable_score, weights_like

_STATE_VERSION = 2


def _score(params: dict[str, float], suffix: str) -> tuple[float, float]:
    return usable_score(params.get(f"power{suffix}", 1), params[f"delta{suffix}"])


def model_for(
    params: dict[str, float], weights: Floats | None = None, aging: str | None = None
) -> PAModel:
    """The model with these estimates."""
    options: dict[str, Any] = {name: params[name] for name in SCENARIOS}
    options["weights"] = None if weights is None else weights_like(weights)
    if "delta" in params:
        fading = aging_expression(aging, params.get("aging", 0))
        return PAModel(**options, preference=_score(params, ""), aging=fading, directed=False)
    for role, suffix in (("source", "_out"), ("target", "_in")):
        power, delta = _score(params, suffix)
        term, constant = ((1, power), delta) if power else ((0, 0), 1)
        terms = (*term, 0, 0) if role == "source" else (0, 0, *term)
        options[f"{role}_preference"] = (*terms, constant)
        options[f"{role}_aging"] = aging_expression(aging, params.get(f"aging{suffix}", 0))
    if params.get("reciprocal", 0) > 0:
        options["reciprocal_probs"] = [[params["reciprocal"]]]
    return PAModel(**options, directed=True)


def _checksum(graph: ArrayGraph) -> int:
    return zlib.crc32(graph.target.data, zlib.crc32(graph.source.data))


@dataclass(frozen=True)
class Timetable:
    """When the fitted graph grew, and how to find that out of a graph again."""

    start: Column  # the times of the initial edges
    steps: Column
    is_coarse: bool
    time: Any  # the name of the attribute; or else the times in G's order of edges,
    checksum: int  # which this recognises

    @classmethod
    def of(cls, history: History, graph: ArrayGraph, time: Any) -> "Timetable":
        times, given = history.times, time if is_name(time) else history.given_times.copy()
        start, steps = times[: history.initial].copy(), times[history.is_step]
        return cls(start, steps, history.is_coarse, given, _checksum(graph))

    @property
    def names(self) -> list[Hashable]:
        """The edge attributes that hold the times in a generated graph."""
        return ["time", *[self.time] * is_name(self.time)]

    def read(self, graph: ArrayGraph) -> Column | None:
        """The time of each edge, if it is known."""
        if not is_name(self.time):
            return self.time if _checksum(graph) == self.checksum else None
        is_there = find_name("time", self.time, graph.edge_data) is not None
        return edge_times(CallerGraph(graph), self.time) if is_there else None

    def onward(self, graph: ArrayGraph, grown: ArrayGraph, times: Column) -> None:
        """Give a forecast's edges and nodes their times, unless ``time`` means another thing."""
        names = self.names
        if has_other_time(graph.edge_data, times, np.arange(graph.number_of_edges())):
            names.remove("time")
        if "step" in names and "scenario" in graph.edge_data:
            scenarios = grown.edge_data["scenario"]
            grown.edge_data.update(continued(graph.edge_data, "scenario", scenarios))
        for name in names:
            grown.edge_data.update(continued(graph.edge_data, name, times))
        if "time" in names:
            born = first_times(grown, times)
            linked = np.flatnonzero(np.bincount(np.append(graph.source, graph.target)))
            if not has_other_time(graph.node_data, born, linked):
                grown.node_data.update(continued(graph.node_data, "time", born))


@dataclass(frozen=True, eq=False, repr=False)
class PAFit(LikelihoodFit):
    """The result of `fit_pa`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors, under the keys ``alpha``, ``beta``, ``gamma``, ``xi``,
        ``rho``, ``delta_in`` and ``delta_out``; and, where they are in the model, ``power_in``,
        ``power_out``, ``aging_in``, ``aging_out`` and ``reciprocal``. An undirected graph has
        ``delta``, ``power`` and ``aging``, and its ``alpha`` includes ``gamma``.
    notes : dict
        Why a parameter has no standard error (``nan``): it is fixed, on the boundary, or not
        identified. In a snapshot fit, also that a delta and its error are unreliable, as the
        degrees on its side do not fit the model. Under ``model``, that another model suits G.
        Under ``periods`` and ``order``, what tied times leave in doubt.
    log_likelihood : float
        Of the scenarios, the replies and the drawn nodes, given the weights and the times; ``nan``
        for a snapshot.
    draws : int
        The ends of edges that were drawn by preference.
    free_parameters : int
        Those that are neither fixed nor unidentified; the scenarios that occur count less one.
    model : PAModel
    initial_graph : ArrayGraph
    steps : int
        The observed edges after the initial graph, replies aside.
    weight : hashable or None
        The edge attribute that was fitted. Generated graphs have it as ``weight``.

    Examples
    --------
    >>> G = wd.pa_graph(1000, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> fit = wd.fit_pa(G)
    >>> fit.generate(seed=2).number_of_edges(), fit.forecast(G, 500, seed=2).number_of_edges()
    (1001, 1501)
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    model: PAModel
    initial_graph: ArrayGraph
    steps: int
    weight: Hashable | None
    draws: int = 0
    free_parameters: int = 0
    _fingerprint: tuple[int, ...] | None = None
    _timetable: Timetable | None = None

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A network with the observed initial graph, steps and times, and resampled weights.

        The nodes count from 0. Nodes and edges have ``time``, unless the fit was of a snapshot.
        Scores are frozen while the time stands still, unless G shows that its times are merely
        coarse, by an edge to a node born at the same time. Then it grows edge by edge, and for an
        aging the tied times are spread evenly. The arguments are those of `pa_graph`.
        """
        table = self._timetable
        if table is None:
            options = {"seed": seed, "create_using": create_using, "progress": progress}
            return self.model.generate(self.steps, initial_graph=self.initial_graph, **options)
        output = Output(create_using, self._directed())
        grown, times = self._grow(self.initial_graph, table.start, table.steps, seed, progress)
        for name in table.names:
            if name != "step" or (times.dtype.kind == "i" and not times[0]):
                grown.edge_data[name] = times.copy()
        grown.node_data["time"] = first_times(grown, times)
        return output.build(grown)

    def forecast(
        self,
        G: Any,
        steps: int,
        *,
        times: Any = None,
        seed: Seed = None,
        create_using: Any = None,
        progress: bool = False,
    ) -> Any:
        """The observed graph, grown onward by the fitted model. G is left as it is.

        Parameters
        ----------
        G : graph
            The fitted graph, or another with the same attributes of time and weight.
        steps : int
            The new edges, not counting their replies.
        times : sequence, optional
            The time of each step, of the kind that G has. By default they go on at the pace of
            G's last tenth.
        seed, create_using, progress
            As in `pa_graph`.

        Returns
        -------
        graph
            With G's labels and attributes, and those of `pa_graph`. New edges have their time and
            weight under the fitted names. ``step`` is 0 on G's edges, unless it is that time.
        """
        graph, steps = self._read_observed(G, steps)
        output = Output(create_using, graph.directed, weight=self.weight)
        rng, table = as_generator(seed), self._timetable
        weights, old = edge_weights(graph, self.weight), table.read(graph) if table else None
        if old is None and (times is not None or self._has_aging()):
            named = table is not None and is_name(table.time)
            raise ValueError(
                "a forecast with times or aging needs the times of G's edges, but "
                + (f"it lacks {show(table.time)}" if table and named else "")
                + "the fit does not have them; fit with time= the name of an attribute"
                * (not named)
            )
        ends = graph.source, graph.target
        start = ArrayGraph._trusted(*ends, range(len(graph.labels)), graph.directed)
        start.edge_data["weight"] = weights
        if old is None:
            grown = self.model.generate(
                steps, initial_graph=start, seed=rng, create_using=ArrayGraph, progress=progress
            )
        else:
            if times is None:
                new = carried_on(self._pace(old), steps)
            else:
                new = check_later(times, steps, old.max())
            grown, every = self._grow(start, old, new, rng, progress)
        edge_data, node_data = grown.edge_data, grown.node_data
        edge_data |= self._weights_onward(graph, edge_data.pop("weight"))
        node_data.pop("group", None)
        if table and old is not None:
            table.onward(graph, grown, every)
        size = grown.number_of_nodes()
        return output.build(
            extend_graph(graph, grown.source, grown.target, size, edge_data, node_data)
        )

    def _pace(self, times: Column) -> Column:
        """The times of a graph's steps: of its edges, less the share that are replies."""
        assert self._timetable is not None
        fitted, times = self._timetable.steps, np.sort(times)
        if not self.params.get("reciprocal"):
            return times
        if times.dtype == fitted.dtype and times[-1] == fitted[-1]:
            return fitted
        places = np.arange(len(times) - 1, -0.5, -1 - self.params["reciprocal"])
        return times[places[::-1].round().astype(np.int64)]

    def _has_aging(self) -> bool:
        return any((self.model.source_aging, self.model.target_aging, self.model.aging))

    def _grow(
        self, start: ArrayGraph, old: Column, new: Column, seed: Seed, progress: bool
    ) -> tuple[ArrayGraph, Column]:
        """From edges at the times ``old``, by steps at ``new``; and the time of every edge."""
        assert self._timetable is not None
        every, is_coarse, times = np.append(old, new), self._timetable.is_coarse, None
        if len(new) and (self._has_aging() or (not is_coarse and (new[1:] == new[:-1]).any())):
            since = elapsed(every, every.min())
            times = spread(since[len(old) :]) if is_coarse else since[len(old) :]
            births = np.minimum(first_times(start, since[: len(old)]), times[0])
            start = ArrayGraph._trusted(*parts_of(start, node_data={"time": births}))
        options: dict[str, Any] = {"seed": seed, "create_using": ArrayGraph, "progress": progress}
        grown = self.model.generate(len(new), initial_graph=start, times=times, **options)
        grown.edge_data.pop("time", None)
        steps = grown.edge_data["step"][len(old) :]
        return grown, np.append(old, new[steps - 1])

    def _directed(self) -> bool:
        return self.initial_graph.directed

    def _score(self, mode: str) -> tuple[float, float]:
        return _score(self.params, f"_{mode}" if self._directed() else "")

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        weights = edge_weights(graph, self.weight)
        data = {key: column for key, column in graph.edge_data.items() if key != "time"}
        times = self._timetable.read(graph) if self._timetable else None
        if self._timetable and times is not None:
            data |= dict.fromkeys(self._timetable.names, times)
        kept = only_edges(parts_of(graph, edge_data=data | {"weight": weights}), weights > 0)
        nodes, ends = np.unique([kept.source, kept.target], return_inverse=True)
        fitted = ArrayGraph(
            *ends.reshape(2, -1),
            directed=graph.directed,
            labels=[graph.labels[node] for node in nodes.tolist()],
            edge_data=kept.edge_data,
            node_data={k: v[nodes] for k, v in graph.node_data.items() if k != "time"},
            graph_data=graph.graph_data,
        )
        if times is not None and len(nodes):
            fitted.node_data["time"] = first_times(fitted, fitted.edge_data["time"])
        return fitted

    def __repr__(self) -> str:
        title = f"Preferential attachment fitted to {self.steps:,} edges"
        title += " and their replies" * ("reciprocal" in self.params)
        return self._describe(title + " of a snapshot" * math.isnan(self.log_likelihood))

    def __getstate__(self) -> dict[str, Any]:
        table = self._timetable and vars(self._timetable)
        return {**vars(self), "version": _STATE_VERSION, "_timetable": table}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)
        if state["version"] == 1:  # directed, with one edge a step
            free = count_free(self.params, self.notes)
            vars(self).update(draws=draws_of(self.params, self.steps), free_parameters=free)
        elif state["_timetable"]:
            vars(self)["_timetable"] = Timetable(**vars(self)["_timetable"])


def draws_of(params: dict[str, float], steps: int) -> int:
    """The number of drawn ends, if no times are tied."""
    return round(steps * (params["alpha"] + 2 * params["beta"] + params["gamma"]))


def count_free(params: dict[str, float], notes: dict[str, str]) -> int:
    """The number of parameters that were estimated."""
    free = [name for name in params if not notes.get(name, "").startswith((UNIDENTIFIED, "fixed"))]
    shares = [name for name in free if name in SCENARIOS]
    return len(free) - len(shares) + max(sum(params[name] > 0 for name in shares) - 1, 0)


PAFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves
