"""The result of fitting the event model."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from ..._util.checks import show
from ..._util.seeds import as_generator
from ..._util.state import Record
from ..._util.types import Seed
from ...generators.events._law import range_of
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._columns import column_from_values
from ...graph._output import Output
from ...graph._timeline import Timeline
from ...graph._types import CreateUsing, MultiGraphT
from ...graph._weights import edge_weights
from ..estimation._estimates import Estimates
from ..estimation._result import LikelihoodFit, check_direction
from ..history._edge_times import TimeLookup, read_edge_times
from ..history._log import EdgeLog
from ..history._onward import check_horizon, read_observed, times_onward
from ._estimate import estimate
from ._events import log_of_events, read_caller
from ._forecast import grow_onward, scenarios_onward
from ._model import EventModel
from ._outline import EventOutline
from ._predict import next_targets, score_later
from ._scenarios import births_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EventFit(LikelihoodFit):
    """The result of `fit_events`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors. A term's level is under its name, and its decay under that
        name with ``_decay``. Levels depend on the unit of time, and decays do not.
    notes : dict
        Why a parameter has no standard error (``nan``). Under ``loops``, how many were left out.
        Under ``order``, ``resolution``, ``sorted`` and ``periods``, what tied times leave in doubt.
    shares : dict
        For each term, the expected share of its side's draws that came about through it. Those of
        ``sent`` and ``received`` sum to 1, and so do those of the receiver's and the pair's terms
        with ``triangle``. That of ``explore`` overlaps the latter: it is the share of receivers
        that were sought beyond the pairs because of it.
    log_likelihood : float
        Of the senders and the receivers, given the times and which ends are new nodes.
    events : int
    draws : int
        The ends of events that were old nodes.
    free_parameters : int
    model : EventModel
        It has the ``scales`` and the ``terms``.
    weight : hashable or None
        The edge attribute that generated graphs resample as ``weight``.

    Examples
    --------
    >>> params = {"sent_decay": 1.0, "received": 0.0, "received_decay": 0.8,
    ...           "active": 0.0, "active_decay": 0.5, "reply": 1.0, "reply_decay": 0.8}
    >>> model = wd.EventModel(params, scales=[1, 10, 100, 1000])
    >>> G = model.generate(range(3000), scenarios={"alpha": 0.05, "beta": 0.95}, seed=1)
    >>> fit = wd.fit_events(G, time="time", terms=model.terms)
    >>> fit.score(fit.forecast(G, 500, seed=2))["events"]
    500
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    model: EventModel
    shares: dict[str, float]
    events: int
    weight: Hashable | None
    draws: int
    free_parameters: int
    _estimates: Estimates
    _fingerprint: tuple[int, ...]
    _fixed: dict[str, float]
    _attribute: Any  # It is None, a name, or a dict by node.
    _outline: EventOutline
    _time_lookup: TimeLookup

    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {
        "_estimates": Estimates,
        "_outline": EventOutline,
        "_time_lookup": TimeLookup,
    }

    def generate(
        self,
        *,
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        progress: bool = False,
    ) -> MultiGraphT:
        """A log with the observed times and arrivals of nodes, and resampled weights.

        The nodes count from 0 as they appear, and keep their attribute. The arguments and the
        result are those of `EventModel.generate`.

        Warns
        -----
        RuntimeWarning
            If a hub runs away, to over three times the largest observed degree.
        """
        output = Output(create_using, directed=self._directed())
        outline = self._outline
        graph = self.model._grow(
            self._times.elapsed(),
            outline.scenarios,
            kinds=outline.kinds,
            rng=as_generator(seed),
            progress=progress,
        )
        outline.warn_of_runaway_hubs(graph.source, graph.target, directed=graph.directed)
        for key in self._time_lookup.keys:
            graph.edge_data[key] = outline.times.copy()
        graph.node_data["time"] = outline.times[births_of(outline.scenarios)]
        if outline.kinds is not None:
            graph.node_data[self._kind_key] = column_from_values(outline.kind_values)[outline.kinds]
        return output.build(graph)

    def forecast(
        self,
        G: Any,
        steps: int | None = None,
        *,
        until: Any = None,
        times: Any = None,
        scenarios: Any = None,
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        progress: bool = False,
    ) -> MultiGraphT:
        """The observed log, carried onward by the fitted model. G is left as it is.

        Parameters
        ----------
        G : graph
            The fitted graph, or another with the same attributes.
        steps : int, optional
            The number of new events.
        until : number or date, optional
            In place of ``steps``: the time up to which events go on.
        times : sequence, optional
            The time of each new event. By default they go on at the pace of G's last tenth.
        scenarios : sequence or mapping, optional
            As in `EventModel.generate`. By default nodes arrive as often as in G's last tenth.
        seed, create_using, progress
            As in `pa_graph`.

        Returns
        -------
        graph
            With G's labels and attributes. New edges have their time and weight under the fitted
            names. New nodes draw their attribute from the old ones'.
        """
        check_horizon(steps=steps, until=until, times=times)
        observed = read_observed(G, directed=self._directed())
        output = Output(create_using, directed=observed.directed, weight=self.weight)
        _, log = self._read(observed)
        new_times = times_onward(
            log.given_times, steps=steps, until=until, times=times, pace=log.edge_times
        )
        rng = as_generator(seed)
        graph = grow_onward(
            self.model,
            observed=observed,
            log=log,
            times=new_times,
            scenarios=scenarios_onward(log, scenarios, count=len(new_times), rng=rng),
            weight=self.weight,
            time_keys=self._time_lookup.keys,
            kind_key=self._kind_key,
            rng=rng,
            progress=progress,
        )
        new = slice(observed.number_of_edges(), None)
        self._outline.warn_of_runaway_hubs(
            graph.source[new], graph.target[new], directed=graph.directed
        )
        return output.build(graph)

    def predict(
        self, G: Any, source: Hashable, *, at: Any = None, time: Any = None, attribute: Any = None
    ) -> Any:
        """The probability of each node being the next target of ``source``, if that is no new node.

        Parameters
        ----------
        G : graph
            The log so far.
        source : node
        at : number or date, optional
            When the source sends; by default at the time of G's last event.
        time, attribute : optional
            As in `fit_events`. They are needed only if the fit was given values, and not names,
            which do not cover this G.

        Returns
        -------
        per-node result
            It sums to 1, and is 0 for the source itself and for nodes without events.
        """
        caller, log = self._read(G, time=time, attribute=attribute)
        elapsed = log.clock[-1] if at is None else _elapsed_at(log.edge_times, at)
        probabilities = next_targets(
            self.model._law, log, graph=caller.graph, source=source, time=elapsed
        )
        return caller.per_node(probabilities)

    def score(
        self, G: Any, *, time: Any = None, attribute: Any = None, progress: bool = False
    ) -> dict[str, float]:
        """How well the fit predicts G's events after the fitted ones, each from all before it.

        Ranking takes a pass over the nodes for each of those events.

        Parameters
        ----------
        G : graph
            The whole log: the fitted events, and then later ones.
        time, attribute : optional
            As in `predict`.
        progress : bool

        Returns
        -------
        dict
            ``events``, the number of later events, and ``log_likelihood``, their mean. Then, of
            those whose target is an old node, ``hits_at_10``, the share whose target is among the
            ten likeliest for its source, and ``reciprocal_rank``, the mean of 1 over its rank.
            Without a direction, each end is ranked for the other.
        """
        _, log = self._read(G, time=time, attribute=attribute)
        fitted = self._times
        first = log.edge_times[: self.events]
        if first.kind != fitted.kind or not np.array_equal(first.values, fitted.values):
            raise ValueError(
                f"G must start with the {self.events:,} fitted events, from {fitted.values[0]} to "
                f"{fitted.values[-1]}, as the later ones depend on them; pass the whole log"
            )
        if len(log.source) == self.events:
            raise ValueError(
                f"G has no events after the {self.events:,} fitted ones; fit the earlier part of a "
                "log, and score the whole"
            )
        return score_later(self.model._law, log, fitted=self.events, progress=progress)

    def _read(
        self, G: Any, *, time: Any = None, attribute: Any = None
    ) -> tuple[CallerGraph, EdgeLog]:
        """Read a graph as the fitted one was read, but for the arguments that are given."""
        if attribute is None:
            attribute = self._attribute
        self.model._check_attribute("attribute", attribute)
        if time is None:
            time = self._time_lookup.name
        caller = read_caller(G, time="time" if time is None else time, attribute=attribute)
        check_direction(caller.graph, directed=self._directed())
        if time is None:
            times = self._time_lookup.find(caller.graph)
        else:
            times = read_edge_times(caller, time)
        if times is None:
            raise ValueError(
                "the fit was given the times of another graph's edges, so it lacks those of G; "
                "fit with time= the name of an attribute, or give predict or score time="
            )
        if times.is_numeric != self._times.is_numeric:
            raise TypeError(
                f"the times of G must be {self._times.kind}, as the fitted ones are, "
                f"got {show(times.values[0])}"
            )
        return caller, log_of_events(caller, times, attribute=attribute)

    @property
    def _times(self) -> Timeline:
        return Timeline(self._outline.times)

    @property
    def _kind_key(self) -> Hashable:
        """The node attribute that holds the kinds in a generated graph."""
        has_name = self._attribute is not None and is_name(self._attribute)
        return self._attribute if has_name else "attribute"

    def _refit_replicate(self, seed: int, *, exact_times: bool = False) -> Estimates:
        outline = self._outline
        recorded = self._times.elapsed()
        exact = recorded
        if outline.is_coarse:
            exact = Timeline(Timeline(recorded).spread()).elapsed()
        rng = as_generator(seed)
        graph = self.model._grow(exact, outline.scenarios, kinds=outline.kinds, rng=rng)
        times = Timeline(exact if exact_times else recorded)
        log = log_of_events(CallerGraph(graph), times, attribute=None)
        estimates, _ = estimate(
            replace(log, kinds=outline.kinds), self.model._law, fixed=self._fixed
        )
        return estimates

    def _with_estimates(self, estimates: Estimates) -> Self:
        model = self.model
        return replace(
            self,
            params=estimates.values,
            stderr=estimates.stderr,
            notes=estimates.notes,
            model=EventModel(
                estimates.values,
                scales=model.scales,
                directed=model.directed,
                weights=model.weights,
            ),
            _estimates=estimates,
        )

    def _range_of(self, name: str) -> tuple[float, float]:
        return range_of(name)

    def _time_unit(self) -> str:
        return self._times.unit_name

    def _title(self) -> str:
        return f"The event model fitted to {self.events:,} events"

    def _directed(self) -> bool:
        return self.model.directed

    def _statistic_families(self) -> tuple[str, ...]:
        return ("degrees", "wiring", "pairs", "ages")

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        edge_data = {key: column for key, column in graph.edge_data.items() if key != "time"}
        edge_data["weight"] = edge_weights(graph, self.weight)
        times = self._time_lookup.find(graph)
        if times is not None:
            edge_data |= dict.fromkeys(self._time_lookup.keys, times.values)

        # Loops are left out, and then the nodes without edges.
        kept = graph.source != graph.target
        nodes, ends = np.unique([graph.source[kept], graph.target[kept]], return_inverse=True)
        source, target = ends.reshape(2, -1).astype(np.int32)
        labels = graph.labels
        fitted = ArrayGraph._wrap(
            source=source,
            target=target,
            labels=[labels[node] for node in nodes.tolist()],
            directed=graph.directed,
            edge_data={key: column[kept] for key, column in edge_data.items()},
            node_data={key: x[nodes] for key, x in graph.node_data.items() if key != "time"},
            graph_data=graph.graph_data,
        )
        if times is not None and len(nodes) > 0:
            fitted.node_data["time"] = times[kept].first_of_each_node(fitted).values
        return fitted


def _elapsed_at(times: Timeline, at: Any) -> float:
    """The time from the first of ascending times to the argument ``at``."""
    wanted = f"at must be one of {times.kind}, no earlier than G's last event, {times.values[-1]}"
    moment = Timeline.read(
        column_from_values([at]), refuse=lambda _: ValueError(f"{wanted}; got {show(at)}")
    )
    if moment.kind != times.kind or moment.values[0] < times.values[-1]:
        raise ValueError(f"{wanted}; got {show(at)}")
    return float(times[:1].followed_by(moment).elapsed()[-1])
