"""The result of fitting preferential attachment."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from ..._util.checks import show
from ..._util.seeds import as_generator
from ..._util.state import Record, State
from ..._util.types import Seed
from ...generators.attachment._pa import PAModel
from ...generators.attachment._process import SideFitness
from ...graph._array_graph import ArrayGraph
from ...graph._extend import extend_graph
from ...graph._output import Output
from ...graph._timeline import Timeline
from ...graph._types import CreateUsing, MultiGraphT
from ...graph._weights import edge_weights
from ..estimation._bootstrap import TOPIC as BOOTSTRAP
from ..estimation._estimates import Estimates, Parameter
from ..history._edge_times import TimeLookup
from ..history._log import Outline
from ..history._of_edges import log_of_timed_edges
from ..history._onward import (
    check_horizon,
    read_observed,
    times_onward,
    weights_onward,
    write_times_onward,
)
from ._pa_estimate import PAOptions, estimate
from ._pa_growth import PAGrowth, times_of_edges
from ._pa_model import model_for, score_of
from ._result import AttachmentFit
from ._snapshot import snapshot_estimates
from ._stored import pa_fit_from_version_1, pa_fit_from_version_2
from .fitness._nodes import NodeFitness, fitness_law


@dataclass(frozen=True, eq=False, repr=False)
class PAFit(AttachmentFit):
    """The result of `fit_pa`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors, under the keys ``alpha``, ``beta``, ``gamma``, ``xi``,
        ``rho``, ``delta_in`` and ``delta_out``; and, where they are in the model, ``power_in``,
        ``aging_in``, ``aging_scale_in``, ``fitness_variance_in``, the same with ``_out``, and
        ``reciprocal``. In an undirected graph they have no suffix, and ``alpha`` includes
        ``gamma``.
    notes : dict
        Why a parameter has no standard error (``nan``): it is fixed, on the boundary, or not
        identified. In a snapshot fit, also that a delta and its error are unreliable, as the
        degrees on its side do not fit the model. Under ``model``, that another model suits G.
        Under ``periods``, ``order`` and ``scenarios``, what tied times leave in doubt. Under
        ``chance``, how many replies would arise by chance. Under ``fitness_in`` and the like, that
        nodes differ in fitness.
    log_likelihood : float
        Of the scenarios, the replies and the drawn nodes, given the weights and the times; ``nan``
        for a snapshot.
    draws : int
        The ends of edges that were drawn by preference.
    free_parameters : int
        Those that are neither fixed nor unidentified; the scenarios that occur count less one.
    model : PAModel
        It has no fitness, which `generate` and `forecast` add.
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
    _estimates: Estimates | None = None
    _fingerprint: tuple[int, ...] | None = None
    # A fit without times has none of these.
    _outline: Outline | None = None
    _time_lookup: TimeLookup | None = None
    _options: PAOptions | None = None
    _fitness: NodeFitness | None = None

    _state_version = 3
    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {
        "_estimates": Estimates,
        "_outline": Outline,
        "_time_lookup": TimeLookup,
        "_options": PAOptions,
        "_fitness": NodeFitness,
    }

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        if version == 1:
            state = pa_fit_from_version_1(state)
        return pa_fit_from_version_2(state)

    def generate(
        self,
        *,
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        progress: bool = False,
    ) -> MultiGraphT:
        """A network with the observed initial graph, steps and times, and resampled weights.

        The nodes count from 0. Nodes and edges have ``time``, unless the fit was of a snapshot.
        Scores are frozen while the time stands still, unless G shows that its times are merely
        coarse, by an edge to a node born at the same time. Then it grows edge by edge, and for an
        aging the tied times are spread evenly. With fitness, every node draws its own afresh.
        The arguments are those of `pa_graph`.
        """
        if self._outline is None or self._time_lookup is None:
            return self.model.generate(
                self.steps,
                initial_graph=self.initial_graph,
                seed=seed,
                create_using=create_using,
                progress=progress,
            )
        output = Output(create_using, directed=self._directed())
        start_times = Timeline(self._outline.start_times)
        step_times = Timeline(self._outline.step_times)
        grown = self._growth().in_time(
            self.initial_graph,
            start_times=start_times,
            step_times=step_times,
            seed=seed,
            progress=progress,
        )
        times = times_of_edges(grown, start_times=start_times, step_times=step_times)
        # The generator's own ``step`` gives way only to times that could be steps, and its
        # ``weight`` to none.
        could_be_steps = times.values.dtype.kind == "i" and times.values[0] == 0
        for key in self._time_lookup.keys:
            if key != "weight" and (key != "step" or could_be_steps):
                grown.edge_data[key] = times.values.copy()
        grown.node_data["time"] = times.first_of_each_node(grown).values
        return output.build(grown)

    def forecast(
        self,
        G: Any,
        steps: int | None = None,
        *,
        until: Any = None,
        times: Any = None,
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        progress: bool = False,
    ) -> MultiGraphT:
        """The observed graph, grown onward by the fitted model. G is left as it is.

        Parameters
        ----------
        G : graph
            The fitted graph, or another with the same attributes of time and weight.
        steps : int, optional
            The new edges, not counting their replies.
        until : time, optional
            In place of ``steps``: go on at the pace of G's last tenth, up to and including this
            time, which is of the kind that G has.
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
            With fitness, each of G's nodes draws its own from its posterior.
        """
        steps = check_horizon(steps=steps, until=until, times=times)
        observed = read_observed(G, directed=self._directed())
        output = Output(create_using, directed=observed.directed, weight=self.weight)
        rng = as_generator(seed)
        # The generator gets only what the model depends on, and G's other attributes join later.
        start = ArrayGraph._wrap(
            source=observed.source,
            target=observed.target,
            labels=range(observed.number_of_nodes()),
            directed=observed.directed,
            edge_data={"weight": edge_weights(observed, self.weight)},
        )

        growth = self._growth(observed, rng)
        lookup = self._time_lookup
        observed_times = None if lookup is None else lookup.find(observed)
        edge_times = None
        if observed_times is None:
            if steps is None or times is not None or growth.has_aging:
                raise self._lack_of_times()
            grown = growth.by_steps(start, steps, seed=rng, progress=progress)
        else:
            pace = self._times_of_steps(observed_times)
            step_times = times_onward(
                observed_times, steps=steps, until=until, times=times, pace=pace
            )
            grown = growth.in_time(
                start,
                start_times=observed_times,
                step_times=step_times,
                seed=rng,
                progress=progress,
            )
            edge_times = times_of_edges(grown, start_times=observed_times, step_times=step_times)

        weights = grown.edge_data.pop("weight")
        grown.edge_data.update(weights_onward(observed, self.weight, weights))
        grown.node_data.pop("group", None)  # Replies need groups, but the model has only one.
        if lookup is not None and edge_times is not None:
            write_times_onward(
                grown,
                observed=observed,
                keys=lookup.keys,
                times=edge_times,
                text=lookup.sample_text(observed),
            )
        extended = extend_graph(
            observed,
            source=grown.source,
            target=grown.target,
            num_nodes=grown.number_of_nodes(),
            edge_data=grown.edge_data,
            node_data=grown.node_data,
        )
        return output.build(extended)

    def _lack_of_times(self) -> ValueError:
        if self._time_lookup is not None and self._time_lookup.name is not None:
            reason = f"it lacks {show(self._time_lookup.name)}"
        else:
            reason = "the fit does not have them; fit with time= the name of an attribute"
        return ValueError(
            f"a forecast with until, times or aging needs the times of G's edges, but {reason}"
        )

    def _times_of_steps(self, edge_times: Timeline) -> Timeline:
        """The ascending times of a graph's edges, less those that are replies."""
        assert self._outline is not None
        times = np.sort(edge_times.values)
        reply_share = self.params.get("reciprocal", 0)
        if not reply_share:
            return Timeline(times)
        fitted = self._outline.step_times
        if times.dtype == fitted.dtype and times[-1] == fitted[-1]:
            return Timeline(fitted)
        # The replies of another graph are not known, so its edges are thinned evenly.
        backwards = np.arange(len(times) - 1, -0.5, -1 - reply_share)
        return Timeline(times[backwards[::-1].round().astype(np.int64)])

    def _growth(
        self, observed: ArrayGraph | None = None, rng: np.random.Generator | None = None
    ) -> PAGrowth:
        """How graphs grow. Nodes of an ``observed`` one draw a fitness from their posterior."""
        suffix_of_mode = {"out": "_out", "in": "_in"} if self._directed() else {"in": ""}
        sides: list[SideFitness | None] = []
        for mode, suffix in suffix_of_mode.items():
            law = fitness_law(self.params.get(f"fitness_variance{suffix}", 0))
            if law is None:
                sides.append(None)
                continue
            initial = None
            if observed is not None and rng is not None and self._fitness is not None:
                initial = self._fitness.draw(mode, labels=observed.labels, rng=rng)
            sides.append(SideFitness(distribution=law, initial=initial))
        is_coarse = self._outline is not None and bool(self._outline.is_coarse)
        return PAGrowth(model=self.model, fitness=tuple(sides), is_coarse=is_coarse)

    def _refit_replicate(self, seed: Seed, *, exact_times: bool = False) -> Estimates:
        if self._outline is None or self._options is None:
            snapshot = self.model.generate(self.steps, seed=seed, create_using=ArrayGraph)
            values = snapshot_estimates(snapshot)
            parameters = {name: Parameter(value=value) for name, value in values.items()}
            return Estimates(parameters=parameters, log_likelihood=math.nan)

        growth = self._growth()
        start_times = Timeline(self._outline.start_times)
        step_times = Timeline(self._outline.step_times)
        grown = growth.in_time(
            self.initial_graph, start_times=start_times, step_times=step_times, seed=seed
        )
        if exact_times:
            start_times, step_times = growth.exact_times(start_times, step_times)
        times = times_of_edges(grown, start_times=start_times, step_times=step_times)
        weights = grown.edge_data["weight"]
        if not self._options.is_recorded:
            grown = grown._replace(edge_data={})  # The refit may know no more than the fit did.
        log = log_of_timed_edges(
            grown,
            times,
            weights=weights,
            ties=self._options.ties,
            reply_span=self._options.reply_span,
            initial_edges=len(start_times),
        )
        return estimate(log, self._options, check=False).estimates

    def _with_estimates(self, estimates: Estimates) -> Self:
        if BOOTSTRAP in estimates.remarks:  # Its refits had replies by chance too.
            remarks = {key: text for key, text in estimates.remarks.items() if key != "chance"}
            estimates = replace(estimates, remarks=remarks)
        return replace(
            self,
            params=estimates.values,
            stderr=estimates.stderr,
            notes=estimates.notes,
            model=model_for(estimates.values, weights=self.model.weights, aging=self._aging_kind),
            _estimates=estimates,
        )

    @property
    def _aging_kind(self) -> str | None:
        if self._options is not None:
            return self._options.aging
        # A fit that an earlier release stored has the kind only in its model.
        for aging in (self.model.source_aging, self.model.target_aging, self.model.aging):
            if aging is not None:
                return "exponential" if str(aging).startswith("exp") else "power"
        return None

    def _time_unit(self) -> str | None:
        if self._outline is None:
            return None
        return Timeline(self._outline.step_times).unit_name

    def _title(self) -> str:
        title = f"Preferential attachment fitted to {self.steps:,} edges"
        if "reciprocal" in self.params:
            title += " and their replies"
        if math.isnan(self.log_likelihood):
            title += " of a snapshot"
        return title

    def _directed(self) -> bool:
        return self.initial_graph.directed

    def _score(self, mode: str) -> tuple[float, float]:
        return score_of(self.params, f"_{mode}" if self._directed() else "")

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        weights = edge_weights(graph, self.weight)
        edge_data = {key: column for key, column in graph.edge_data.items() if key != "time"}
        lookup = self._time_lookup
        times = None if lookup is None else lookup.find(graph)
        if lookup is not None and times is not None:
            edge_data |= dict.fromkeys(lookup.keys, times.values)
        edge_data["weight"] = weights

        # Edges of weight 0 are left out, and then the nodes without edges.
        kept = weights > 0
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
