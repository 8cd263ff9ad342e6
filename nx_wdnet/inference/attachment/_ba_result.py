"""The result of fitting the Barabási-Albert model."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.seeds import as_generator
from ..._util.state import restore_state
from ..._util.types import Column, Indices, Seed
from ...convert._columns import column_from_values, plain_values
from ...convert._names import find_name
from ...convert._parts import only_edges, parts_of
from ...generators.attachment._barabasi import barabasi_albert_graph
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._extend import extend_graph
from ...graph._output import Output
from ._calendar import carried_on, check_later, elapsed, latest_tenth
from ._cohorts import Cohorts, read_cohorts, read_kinds
from ._fading import aging_expression
from ._result import LikelihoodFit, continued, has_other_time, usable_score

_STATE_VERSION = 1


@dataclass(frozen=True)
class Arrivals:
    """Nodes in order of time, of which the first make up ``start``."""

    start: ArrayGraph
    times: Column
    links: Column  # of each newcomer
    kinds: Indices | None
    values: list[Hashable]  # behind the kinds


@dataclass(frozen=True, eq=False, repr=False)
class BarabasiAlbertFit(LikelihoodFit):
    """The result of `fit_barabasi_albert`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors, under the key ``zero_appeal`` and, where they are in the
        model, ``power``, ``aging`` and ``affinity``.
    notes : dict
        Why a parameter has no standard error (``nan``): it is fixed, on the boundary, or not
        identified. Under ``within_period``, ``loops`` and ``to_later_nodes``, how many edges are
        no draws for that reason. Under ``repeats``, that hubs make the draws far from independent.
    log_likelihood : float
        Of the drawn nodes, given the times, the out-degrees and the weights.
    draws : int
        The edges to older nodes.
    free_parameters : int
        Those that are neither fixed nor unidentified.
    aging : None, "exponential" or "power"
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
    draws: int
    free_parameters: int
    aging: str | None
    weight: Hashable | None
    _fingerprint: tuple[int, ...]
    _arrivals: Arrivals
    _weights: Any  # a distribution
    _time: Hashable | None  # the names of the attributes; without one, the values are found
    _attribute: Hashable | None
    _labels: Sequence[Hashable]  # by these labels of the arrivals

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A network with the observed times, attributes and out-degrees, and resampled weights.

        It starts from the observed nodes of the first time. The nodes count from 0 in order of
        time, which they have as ``time``. An out-degree includes the edges within a period, which
        here go to older nodes, and is capped by their number. The arguments are those of
        `barabasi_albert_graph`.
        """
        arrivals = self._arrivals
        output = Output(create_using, self._directed(), simple=True)
        grown = self._grow(arrivals, seed, progress)
        grown.edge_data["time"] = arrivals.times[grown.source]
        return output.build(parts_of(grown, node_data=self._node_data(arrivals)))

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
            The fitted graph, or another with the same attributes.
        steps : int
            The new nodes. Each has the out-degree and the attribute of a random node among G's
            last tenth.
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
        """
        graph, steps = self._read_observed(G, steps)
        simple = not graph.is_multigraph()
        output = Output(create_using, graph.directed, simple=simple, weight=self.weight)
        rng, (caller, cohorts, seen) = as_generator(seed), self._read(graph)
        new = carried_on(seen.times, steps) if times is None else times
        new = check_later(new, steps, seen.times[-1])
        peers = rng.integers(latest_tenth(seen.times), caller.size, size=steps)
        links = np.bincount(cohorts.source, minlength=caller.size)[peers]
        # From here on the nodes are in G's order, and the newcomers follow.
        rank, order = np.argsort(cohorts.order), cohorts.order.astype(np.int32)
        ends, data = (order[cohorts.source], order[cohorts.target]), {"weight": cohorts.weights}
        arrivals = Arrivals(
            ArrayGraph(*ends, num_nodes=caller.size, directed=graph.directed, edge_data=data),
            np.append(seen.times[rank], new),
            links,
            None if seen.kinds is None else seen.kinds[np.append(rank, peers)],
            seen.values,
        )
        grown = self._grow(arrivals, rng, progress)
        added = only_edges(grown, grown.source >= caller.size)
        source, target = (
            np.append(graph.source, added.source),
            np.append(graph.target, added.target),
        )
        edge_data: dict[Hashable, Column] = {}
        node_data: dict[Hashable, Column] = {}
        if self._weights is not None:
            weights = np.append(caller.weights, added.edge_data["weight"])
            edge_data = self._weights_onward(graph, weights)
        if "time" in graph.edge_data:
            made = np.maximum(arrivals.times[source], arrivals.times[target])
            if not has_other_time(graph.edge_data, made, cohorts.kept):
                edge_data |= continued(graph.edge_data, "time", made)
        for key, column in self._node_data_onward(graph, arrivals).items():
            node_data |= continued(graph.node_data, key, column)
        size = len(arrivals.times)
        return output.build(extend_graph(graph, source, target, size, edge_data, node_data))

    def _grow(self, arrivals: Arrivals, seed: Seed, progress: bool) -> ArrayGraph:
        start, old = arrivals.start, arrivals.start.number_of_nodes()
        since = elapsed(arrivals.times, arrivals.times.min())
        node_data: dict[Hashable, Column] = {"time": since[:old]}
        options: dict[str, Any] = {}
        if arrivals.kinds is not None and self.params["affinity"] >= 0:
            node_data["attribute"] = arrivals.kinds[:old]
            options = {"attributes": arrivals.kinds[old:], "affinity": self.params["affinity"]}
        power, zero_appeal = self._score("in")
        grown = barabasi_albert_graph(
            len(since),
            np.minimum(arrivals.links, old + since[old:].searchsorted(since[old:])),
            seed,
            ArrayGraph._trusted(*parts_of(start, node_data=node_data)),
            power=power,
            zero_appeal=zero_appeal,
            directed=start.directed,
            weights=self._weights,
            aging=aging_expression(self.aging, self.params.get("aging", math.nan)),
            times=since[old:],
            create_using=ArrayGraph,
            progress=progress,
            **options,
        )
        if self._weights is None and (grown.edge_data["weight"] == 1).all():
            del grown.edge_data["weight"]
        return grown

    def _node_data(self, arrivals: Arrivals) -> dict[Hashable, Column]:
        data = {key: arrivals.times.copy() for key in ("time", self._time) if key is not None}
        if arrivals.kinds is not None:
            key = "attribute" if self._attribute is None else self._attribute
            data[key] = column_from_values(arrivals.values)[arrivals.kinds]
        return data

    def _node_data_onward(self, graph: ArrayGraph, arrivals: Arrivals) -> dict[Hashable, Column]:
        """`_node_data`, less the names that G uses for other things."""
        data, given, size = self._node_data(arrivals), graph.node_data, graph.number_of_nodes()
        if has_other_time(given, arrivals.times, np.arange(size)):
            del data["time"]
        if self._attribute is None and arrivals.kinds is not None:
            found = find_name("attribute", "attribute", given)
            if found and plain_values(given[found]) != plain_values(data["attribute"][:size]):
                del data["attribute"]
        return data

    def _read(self, graph: ArrayGraph) -> tuple[CallerGraph, Cohorts, Arrivals]:
        """A graph, by the arguments of the fit."""
        fitted, time, attribute = self._arrivals, self._time, self._attribute
        if time is None:
            is_date = fitted.times.dtype.kind in "mM"
            times = list(fitted.times) if is_date else plain_values(fitted.times)
            time = dict(zip(self._labels, times, strict=True))  # type: ignore[assignment]
        if attribute is None and fitted.kinds is not None:
            values = (fitted.values[kind] for kind in fitted.kinds.tolist())
            attribute = dict(zip(self._labels, values, strict=True))  # type: ignore[assignment]
        caller = CallerGraph(graph, self.weight)
        cohorts = read_cohorts(caller, time)
        kinds = None if attribute is None else read_kinds(caller, attribute)
        return caller, cohorts, arrivals_of(cohorts, kinds)

    @property
    def _size(self) -> int:
        return len(self._arrivals.times)

    def _directed(self) -> bool:
        return self._arrivals.start.directed

    def _score(self, mode: str) -> tuple[float, float]:
        if mode == "out" and self._directed():
            raise ValueError("a fit of fit_barabasi_albert has no score for mode='out'")
        return usable_score(self.params.get("power", 1), self.params["zero_appeal"])

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        _, cohorts, arrivals = self._read(graph)
        data = {"weight": cohorts.weights, "time": arrivals.times[cohorts.source]}
        own = {key: column[cohorts.order] for key, column in graph.node_data.items()}
        return ArrayGraph._trusted(
            cohorts.source,
            cohorts.target,
            [graph.labels[node] for node in cohorts.order.tolist()],
            graph.directed,
            only_edges(graph, cohorts.kept).edge_data | data,
            own | self._node_data(arrivals),
            graph.graph_data,
        )

    def __repr__(self) -> str:
        aging = f" with {self.aging} aging" if self.aging else ""
        return self._describe(f"Barabási-Albert model{aging} fitted to {self.draws:,} edges")

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION, "_arrivals": vars(self._arrivals)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)
        vars(self)["_arrivals"] = Arrivals(**vars(self)["_arrivals"])


def arrivals_of(cohorts: Cohorts, kinds: tuple[Indices, list[Hashable]] | None) -> Arrivals:
    """The first period as the start, and the other nodes as newcomers."""
    old = int(np.sum(cohorts.born == 0))
    first = slice(int(cohorts.source.searchsorted(old)))
    start = ArrayGraph(
        cohorts.source[first],
        cohorts.target[first],
        num_nodes=old,
        directed=cohorts.directed,
        edge_data={"weight": cohorts.weights[first].copy()},
    )
    links = np.bincount(cohorts.source, minlength=len(cohorts.born))[old:]
    codes, values = (None, []) if kinds is None else (kinds[0][cohorts.order], kinds[1])
    return Arrivals(start, cohorts.given_times[cohorts.order], links, codes, values)


def name_of(argument: Any) -> Hashable | None:
    """A per-node argument, if it names an attribute."""
    return argument if is_name(argument) else None


BarabasiAlbertFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves
