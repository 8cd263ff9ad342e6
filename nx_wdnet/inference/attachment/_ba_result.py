"""The result of fitting the Barabási-Albert model."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, ClassVar, Self

import numpy as np

from ..._util.seeds import as_generator
from ..._util.state import Record, State
from ..._util.types import Seed
from ...generators._resampled import Resampled
from ...generators.attachment._copying import HIGHEST_OF_COPYING
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode
from ...graph._columns import (
    column_from_values,
    find_name,
    object_column,
    plain_values,
    positions_among,
    written_like,
)
from ...graph._extend import extend_graph
from ...graph._output import Output
from ...graph._timeline import Timeline
from ...graph._types import CreateUsing, GraphT
from ..estimation._estimates import Estimates
from ..history._log import EdgeLog, Outline
from ..history._of_nodes import log_of_nodes, with_kinds, with_nodes_in_time
from ..history._onward import (
    Attributes,
    check_horizon,
    continued,
    has_other_time,
    read_observed,
    times_onward,
    weights_onward,
)
from ._ba_estimate import Options, estimate
from ._ba_growth import BarabasiAlbertGrowth, outline_onward
from ._result import AttachmentFit, usable_score
from ._stored import barabasi_albert_fit_from_version_1
from .fitness._nodes import NodeFitness


@dataclass(frozen=True, eq=False, repr=False)
class BarabasiAlbertFit(AttachmentFit):
    """The result of `fit_barabasi_albert`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors, under the key ``zero_appeal`` and, where they are in the
        model, ``power``, ``aging``, ``aging_scale``, ``affinity``, ``fitness_variance``,
        ``references``, ``citers`` and ``selectivity``.
    notes : dict
        Why a parameter has no standard error (``nan``): it is fixed, on the boundary, or not
        identified. Under ``within_period``, ``loops`` and ``to_later_nodes``, how many edges are
        no draws for that reason. Under ``periods``, how much coarse times bias the estimates. Under
        ``fitness``, that the nodes differ more than a model without fitness allows. Under
        ``repeats``, that the draws were taken as independent and are far from it. Under
        ``monte_carlo``, how much a fit with copying depends on its seed.
    log_likelihood : float
        Of the drawn nodes, given the times, the out-degrees and the weights. For a newcomer's m
        distinct targets it is that of their set, less ``log(m!)``.
    log_likelihood_error : float
        Its Monte Carlo error. That is 0 unless the fit has copying, and either fitness too or a
        newcomer with over 14 targets.
    draws : int
        The edges to older nodes.
    free_parameters : int
        Those that are neither fixed nor unidentified.
    aging : None, "exponential", "power" or "shifted_power"
    weight : hashable or None
        The edge attribute that was fitted. Generated graphs have it as ``weight``.

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(1000, 3, directed=True, seed=1)
    >>> fit = wd.fit_barabasi_albert(G, time={node: 1900 + node // 10 for node in G})
    >>> len(fit.generate(seed=2)), len(fit.forecast(G, 200, seed=2))
    (1000, 1200)
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    log_likelihood_error: float
    draws: int
    free_parameters: int
    aging: str | None
    weight: Hashable | None
    _estimates: Estimates | None
    _options: Options | None  # It is None, as the estimates are, if an earlier release stored it.
    _fitness: NodeFitness | None
    _fingerprint: tuple[int, ...]
    _outline: Outline
    _weights: float | Resampled | None  # Their distribution, if G had any.
    # These are the names of the node attributes, if the arguments were names. Otherwise a node's
    # values are found in the outline, whose nodes have ``_labels``.
    _time: Hashable | None
    _attribute: Hashable | None
    _labels: Sequence[Hashable]
    _time_text: str | None  # One of the times, if they were given as text.
    _unlinked: Sequence[Hashable]  # The nodes that ``time`` added to a table or list of edges.

    _state_version = 2
    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {
        "_estimates": Estimates,
        "_options": Options,
        "_fitness": NodeFitness,
        "_outline": Outline,
    }

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        added = {"_options": None, "_fitness": None, "_time_text": None, "_unlinked": ()}
        return barabasi_albert_fit_from_version_1(state) | added | {"log_likelihood_error": 0.0}

    def generate(
        self, *, seed: Seed = None, create_using: CreateUsing[GraphT] = None, progress: bool = False
    ) -> GraphT:
        """A network with the observed times, attributes and out-degrees, and resampled weights.

        It starts from the observed nodes of the first time, with their edges. If later nodes of
        one time link to each other in G, its times are taken to be rounded: the graph grows node
        by node, and is labelled with the observed times afterwards. Otherwise the nodes of one time
        come at once.

        The nodes count from 0 in order of time, which they have as ``time``. An out-degree is
        capped by the number of earlier nodes. With fitness, each node draws its ``fitness`` from
        the posterior of the observed node in its place. The arguments are those of
        `barabasi_albert_graph`.
        """
        output = Output(create_using, directed=self._directed(), simple=True)
        rng = as_generator(seed)
        fitness = None if self._fitness is None else self._fitness.side("in").draw(rng)
        grown = self._growth.grow(self._outline, fitness=fitness, seed=rng, progress=progress)
        grown.edge_data["time"] = self._outline.times.values[grown.source]
        grown.node_data = self._node_data(self._outline)
        if fitness is not None:
            grown.node_data.setdefault("fitness", fitness)
        return output.build(grown)

    def forecast(
        self,
        G: Any,
        steps: int | None = None,
        *,
        until: Any = None,
        times: Any = None,
        seed: Seed = None,
        create_using: CreateUsing[GraphT] = None,
        progress: bool = False,
    ) -> GraphT:
        """The observed graph, grown onward by the fitted model. G is left as it is.

        Parameters
        ----------
        G : graph
            The fitted graph, or another with the same attributes.
        steps : int, optional
            The new nodes. Each has the out-degree and the attribute of a random node among G's
            last tenth.
        until : time, optional
            In place of ``steps``: go on at the pace of that tenth, up to and including this time,
            which is of the kind that G has.
        times : sequence, optional
            The time of each new node, of the kind that G has. By default they go on at the pace of
            that tenth.
        seed, create_using, progress
            As in `barabasi_albert_graph`.

        Returns
        -------
        graph
            With G's labels and attributes, and all its edges. New nodes have their time and their
            attribute under the fitted names. A ``time`` that is not the fitted one stays G's alone.
            Times that were given as text are written as text. With fitness, G's nodes draw theirs
            from their posteriors and new nodes from the fitted law; it is stored as ``fitness``
            unless G has that attribute.
        """
        check_horizon(steps=steps, until=until, times=times)
        observed = self._completed(read_observed(G, directed=self._directed()))
        output = Output(
            create_using,
            directed=observed.directed,
            simple=not observed.is_multigraph(),
            weight=self.weight,
        )
        rng = as_generator(seed)
        caller = CallerGraph(observed, self.weight)
        log = self._log_of(caller)
        step_times = times_onward(log.node_times, steps=steps, until=until, times=times)
        outline = outline_onward(log, step_times, rng)
        fitness = None
        if self._fitness is not None:
            known = self._fitness.draw("in", labels=observed.labels, rng=rng)
            nodes = len(known) + len(step_times)
            fitness = self._growth.with_fresh_fitness(known, nodes=nodes, rng=rng)
        grown = self._growth.grow(outline, fitness=fitness, seed=rng, progress=progress)

        # The grown graph lacks those of G's edges that the model leaves out, so only its new edges
        # are taken.
        is_new = grown.source >= observed.number_of_nodes()
        source = np.append(observed.source, grown.source[is_new])
        target = np.append(observed.target, grown.target[is_new])
        edge_data: Attributes = {}
        if self._weights is not None:
            weights = np.append(caller.weights, grown.edge_data["weight"][is_new])
            edge_data |= weights_onward(observed, self.weight, weights)
        if "time" in observed.edge_data:
            node_times = outline.times.values
            edge_times = np.maximum(node_times[source], node_times[target])
            if not has_other_time(observed.edge_data, Timeline(edge_times), log.edge_in_graph):
                edge_data |= continued(observed.edge_data, "time", edge_times)
        node_data = self._node_data_onward(observed, outline)
        if fitness is not None and find_name("fitness", "fitness", observed.node_data) is None:
            node_data.setdefault("fitness", fitness)
        extended = extend_graph(
            observed,
            source=source,
            target=target,
            num_nodes=grown.number_of_nodes(),
            edge_data=edge_data,
            node_data=node_data,
        )
        return output.build(extended)

    @property
    def _growth(self) -> BarabasiAlbertGrowth:
        # The fits that 0.2 stored do not know if their times were coarse, and keep their graphs.
        return BarabasiAlbertGrowth(
            params=self.params,
            aging=self.aging,
            weights=self._weights,
            is_coarse=bool(self._outline.is_coarse),
        )

    def _refit_replicate(self, seed: int, *, exact_times: bool = False) -> Estimates:
        assert self._options is not None
        outline = self._outline
        rng = as_generator(seed)
        fitness = None
        if self._fitness is not None:
            # Only the start is G's own. The others must follow the law, whose variance is refitted.
            known = self._fitness.side("in").draw(rng)[: outline.start.number_of_nodes()]
            fitness = self._growth.with_fresh_fitness(known, nodes=self._size, rng=rng)
        caller = CallerGraph(self._growth.grow(outline, fitness=fitness, seed=rng), "weight")
        times = self._growth.clock(outline) if exact_times else outline.times.values
        log = log_of_nodes(caller, times)
        if exact_times:
            log = _with_start_given(log, outline)
        if outline.kinds is not None:
            log = replace(log, kinds=outline.kinds, kind_values=outline.kind_values)
        return estimate(log, self._options, rng=rng, is_replicate=True).estimates

    def _with_estimates(self, estimates: Estimates) -> Self:
        return replace(
            self,
            params=estimates.values,
            stderr=estimates.stderr,
            notes=estimates.notes,
            _estimates=estimates,
        )

    def _node_data(self, outline: Outline) -> Attributes:
        """The times and the kinds of an outline's nodes, under the fitted names."""
        data: Attributes = {"time": outline.times.values}
        if self._time is not None:
            data[self._time] = outline.times.values
        if outline.kinds is not None:
            key = "attribute" if self._attribute is None else self._attribute
            data[key] = column_from_values(outline.kind_values)[outline.kinds]
        return data

    def _node_data_onward(self, observed: ArrayGraph, outline: Outline) -> Attributes:
        """Carry on G's node attributes, but for those that it uses for other things."""
        data = self._node_data(outline)
        old_nodes = np.arange(observed.number_of_nodes())
        if has_other_time(observed.node_data, outline.times, old_nodes):
            del data["time"]
        if self._attribute is None and outline.kinds is not None:
            own = observed._node_column("attribute", argument="attribute")
            if own is not None and plain_values(own) != plain_values(data["attribute"][old_nodes]):
                del data["attribute"]
        onward: Attributes = {}
        for key, column in data.items():
            is_new = find_name("the attribute", key, observed.node_data) is None
            if key == "time" and is_new and self._time_text is not None:
                # Files of graphs can hold text, but no dates.
                onward[key] = object_column(written_like(column, self._time_text))
            else:
                onward |= continued(observed.node_data, key, column)
        return onward

    def _log_of(self, caller: CallerGraph) -> EdgeLog:
        """Read a graph by the arguments of the fit."""
        outline = self._outline
        time: PerNode = self._fitted_times() if self._time is None else self._time
        attribute: PerNode = self._attribute
        if attribute is None and outline.kinds is not None:
            values = [outline.kind_values[kind] for kind in outline.kinds.tolist()]
            attribute = dict(zip(self._labels, values, strict=True))
        log = log_of_nodes(caller, time, guess_order=bool(outline.is_coarse))
        return with_kinds(log, caller, attribute)

    def _completed(self, graph: ArrayGraph) -> ArrayGraph:
        """A graph with those of the fitted nodes without edges that it cannot show."""
        if not self._unlinked:
            return graph
        is_absent = positions_among(self._unlinked, graph.labels) < 0
        absent = list(compress(self._unlinked, is_absent))
        return with_nodes_in_time(CallerGraph(graph), self._fitted_times(), absent).graph

    def _fitted_times(self) -> dict[Hashable, Any]:
        """The time of each fitted node, if ``time`` was not the name of an attribute."""
        fitted = self._outline.times
        # NumPy's own dates keep their resolution, which Python's would not.
        times = plain_values(fitted.values) if fitted.is_numeric else list(fitted.values)
        return dict(zip(self._labels, times, strict=True))

    def _range_of(self, name: str) -> tuple[float, float]:
        if name in HIGHEST_OF_COPYING:
            return 0.0, HIGHEST_OF_COPYING[name]
        return super()._range_of(name)

    def _time_unit(self) -> str:
        return Timeline(self._outline.start_times).unit_name

    @property
    def _aging_kind(self) -> str | None:
        return self.aging

    @property
    def _size(self) -> int:
        """The number of nodes that were fitted."""
        return len(self._outline.start_times) + len(self._outline.step_times)

    def _title(self) -> str:
        parts = []
        if self.aging:
            parts.append(f"{self.aging.replace('_', ' ')} aging")
        if "fitness_variance" in self.params:
            parts.append("fitness")
        if "references" in self.params:
            parts.append("copying")
        model = "Barabási-Albert model"
        if len(parts) == 1:
            model += f" with {parts[0]}"
        elif parts:
            model += f" with {', '.join(parts[:-1])} and {parts[-1]}"
        return f"{model} fitted to {self.draws:,} edges"

    def _directed(self) -> bool:
        return self._outline.start.directed

    def _score(self, mode: str) -> tuple[float, float]:
        if mode == "out" and self._directed():
            raise ValueError("a fit of fit_barabasi_albert has no score for mode='out'")
        return usable_score(power=self.params.get("power", 1), delta=self.params["zero_appeal"])

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        graph = self._completed(graph)
        log = self._log_of(CallerGraph(graph, self.weight))
        edge_data = {key: column[log.edge_in_graph] for key, column in graph.edge_data.items()}
        edge_data["weight"] = log.weights
        edge_data["time"] = log.edge_times.values
        node_data = {key: column[log.node_in_graph] for key, column in graph.node_data.items()}
        node_data |= self._node_data(log.outline_by_nodes())
        labels = graph.labels
        return graph._replace(
            source=log.source,
            target=log.target,
            labels=[labels[node] for node in log.node_in_graph.tolist()],
            edge_data=edge_data,
            node_data=node_data,
        )


def _with_start_given(log: EdgeLog, outline: Outline) -> EdgeLog:
    """Mark the edges of the outline's start as initial. They are G's own, and were not regrown."""
    is_initial = log.source < outline.start.number_of_nodes()
    scenarios = np.where(is_initial, Scenario.INITIAL, log.scenarios).astype(np.int8)
    return replace(log, scenarios=scenarios, initial_edges=int(np.count_nonzero(is_initial)))
