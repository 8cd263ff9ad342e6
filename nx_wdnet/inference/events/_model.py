"""The event model."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import as_generator
from ..._util.state import State, Versioned
from ..._util.types import Column, Floats, Indices, Seed
from ...generators._attributes import check_attribute_name, check_attributes, draw_node_values
from ...generators._distributions import DistributionLike, parse_distribution
from ...generators._times import read_times_argument
from ...generators.events._law import Law
from ...generators.events._terms import Role, of_role
from ...graph._array_graph import ArrayGraph
from ...graph._columns import as_sequence
from ...graph._output import Output
from ...graph._types import CreateUsing, MultiGraphT
from ..estimation._result import check_direction
from ..history._edge_times import read_edge_times
from ._events import log_of_events, read_caller
from ._likelihood import check_chances, log_probabilities
from ._scenarios import births_of, ends_of, read_scenarios

_MOST_EVENTS = MAX_INDEX // 2  # Each may bring two nodes.
_BYTES_PER_EVENT = 200  # This allows for a new pair at every third event.
_BYTES_PER_VALUE = 8
_LEDGER_VALUES_PER_SCALE = 12  # Of each node, in the generator's running totals.


class EventModel(Versioned):
    r"""A model of logs of messages, calls or trades, in which pairs meet again and again.

    Each event draws a sender :math:`i` and then a receiver :math:`j`:

    .. math::

        P(i) = \frac{S(i)}{\sum_k S(k)}, \qquad
        P(j \mid i) = \frac{C(i, j) + E(i)\, G(j) / \sum_{k \ne i} G(k)}{\sum_k C(i, k) + E(i)},

    with ``S = sent + received``, ``G = popular + active``, ``C = repeat + reply`` and
    ``E = 1 + explore``. A term named ``t`` is worth ``exp(params[t])`` times the sum over the
    scales of ``scale**-params[t + "_decay"]`` times its memory at that scale. That memory is a
    *count*, the sum of ``exp(-age / scale)`` over some past events, or a *last*, that of the latest
    one alone. `fit_events` lists the terms.

    Parameters
    ----------
    params : mapping
        The level and the decay of each term that the model is to have; ``sent`` and ``popular``
        have only a decay. ``triangle`` is the probability that the draw by G is replaced by two
        uniform steps over contacts. ``affinity`` multiplies G(j) where the two nodes differ in an
        attribute.
    scales : sequence
        The time scales, in the unit of time. For dates that is the day, and timedeltas or text such
        as ``"2h"`` will do too.
    directed : bool
        Without a direction, an event counts both ways and has the probability of i -> j plus that
        of j -> i. A new node is then the sender of its event.
    weights : distribution, optional
        The weight of each generated edge, as in `pa_graph`. Weights play no part in the draws.

    Examples
    --------
    >>> params = {"sent_decay": 1.0, "received": 0.0, "received_decay": 0.8,
    ...           "active": 0.0, "active_decay": 0.5, "reply": 1.0, "reply_decay": 0.8}
    >>> model = wd.EventModel(params, scales=[1, 10, 100, 1000])
    >>> G = model.generate(range(1000), scenarios={"alpha": 0.05, "beta": 0.95}, seed=1)
    >>> type(G).__name__, G.number_of_edges(), model.log_likelihood(G, time="time") < 0
    ('MultiDiGraph', 1000, True)
    """

    def __init__(
        self,
        params: Mapping[str, float],
        *,
        scales: Any,
        directed: bool = True,
        weights: DistributionLike = None,
    ) -> None:
        self._law = Law.read(params, scales=scales, directed=directed)
        self._weights = weights
        self._weight_law = parse_distribution("weights", 1 if weights is None else weights)

    @property
    def params(self) -> dict[str, float]:
        """A copy of the parameters."""
        return dict(self._law.params)

    @property
    def terms(self) -> tuple[str, ...]:
        """The names of the terms, as `fit_events` takes them."""
        names = tuple(term.name for term in self._law.terms)
        return (*names, "triangle") if "triangle" in self._law.params else names

    @property
    def scales(self) -> tuple[float, ...]:
        """The time scales, in ascending order."""
        return tuple(self._law.scales.tolist())

    @property
    def directed(self) -> bool:
        """Whether the events have a direction."""
        return self._law.directed

    @property
    def weights(self) -> DistributionLike:
        """The distribution of the weights, as it was given."""
        return self._weights

    def generate(
        self,
        times: Any,
        *,
        scenarios: Any,
        attributes: Any = None,
        attribute: Hashable = "attribute",
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        progress: bool = False,
    ) -> MultiGraphT:
        """Draw a log of events, exactly by the model's law.

        Parameters
        ----------
        times : sequence of numbers or dates
            The time of each event, which never falls. Tied events follow one another at age 0.
        scenarios : sequence or mapping
            Which ends are new nodes: one `Scenario` for each event, or probabilities such as
            ``{"alpha": 0.02, "beta": 0.98}``. The first event brings both of its ends in any case.
        attributes : mapping or sequence, optional
            For a model with an ``affinity``: the probability of each value, or the value of each
            node in order of arrival.
        attribute : hashable
            The name under which the nodes get those values.
        seed, create_using, progress
            As in `pa_graph`.

        Returns
        -------
        graph
            Its edges have ``weight``, ``scenario``, ``time`` and ``step``, the event's position
            from 0. Its nodes count from 0 as they appear, and have ``time`` and their strengths.
        """
        times = as_sequence("times", times)
        count = check_count("the number of times", len(times), low=1, high=_MOST_EVENTS)
        output = Output(create_using, directed=self.directed)
        check_attribute_name(attribute)
        self._check_attribute("attributes", attributes)
        no_graph = ArrayGraph([], [], num_nodes=0)
        timeline = read_times_argument(times, no_graph, count=count, unit="event")

        rng = as_generator(seed)
        codes = read_scenarios(
            scenarios, count=count, directed=self.directed, starts_log=True, rng=rng
        )
        births = births_of(codes)
        node_data: dict[Hashable, Column] = {"time": timeline.node_attribute(births + 1)}
        kinds = None
        if attributes is not None:
            kinds, values = _node_values(attributes, nodes=len(births), rng=rng)
            node_data[attribute] = values

        graph = self._grow(
            timeline.steps - timeline.steps[0], codes, kinds=kinds, rng=rng, progress=progress
        )
        graph.edge_data["time"] = timeline.edge_attribute(np.arange(1, count + 1))
        graph.node_data.update(node_data)
        return output.build(graph)

    def log_likelihood(self, G: Any, *, time: Any, attribute: Any = None) -> float:
        """The log-probability of a log, given its times and which ends are new nodes.

        The arguments are those of `fit_events`. Loops are left out. It is an error if the model
        gives some event no chance.
        """
        self._check_attribute("attribute", attribute)
        caller = read_caller(G, time=time, attribute=attribute)
        check_direction(caller.graph, directed=self.directed)
        log = log_of_events(caller, read_edge_times(caller, time), attribute=attribute)
        require_memory(size_of_memory(self._law, nodes=len(log.born)), {"G": caller.graph})
        logs = log_probabilities(log, self._law)
        check_chances(logs, log=log, law=self._law)
        return float(logs.sum())

    def _check_attribute(self, name: str, value: Any) -> None:
        has_affinity = "affinity" in self._law.params
        if has_affinity and value is None:
            raise ValueError(f"a model with an affinity needs {name}, got None")
        if value is not None and not has_affinity:
            raise ValueError(f"{name}={show(value)} needs a model with an 'affinity' in its params")

    def _grow(
        self,
        elapsed: Floats,
        scenarios: Column,
        *,
        kinds: Indices | None,
        rng: np.random.Generator,
        progress: bool = False,
    ) -> ArrayGraph:
        """A graph with every attribute but the times and the kinds."""
        source, target = ends_of(scenarios, nodes=0)
        nodes = self._fill(source, target, elapsed, kinds=kinds, rng=rng, progress=progress)
        weights = self._draw_weights(len(source), rng)
        as_source = np.bincount(source, weights, minlength=nodes)
        as_target = np.bincount(target, weights, minlength=nodes)
        strengths: dict[Hashable, Column] = {"out_strength": as_source, "in_strength": as_target}
        return ArrayGraph._wrap(
            source=source,
            target=target,
            labels=range(nodes),
            directed=self.directed,
            edge_data={
                "weight": weights,
                "scenario": scenarios.copy(),
                "step": np.arange(len(source), dtype=np.int32),
            },
            node_data=strengths if self.directed else {"strength": as_source + as_target},
        )

    def _fill(
        self,
        source: Indices,
        target: Indices,
        elapsed: Floats,
        *,
        kinds: Indices | None,
        rng: np.random.Generator,
        progress: bool,
    ) -> int:
        """Draw the ends that are missing, and give the number of nodes."""
        nodes = int(max(source.max(), target.max())) + 1
        ledgers = _BYTES_PER_VALUE * _LEDGER_VALUES_PER_SCALE * len(self.scales) * nodes
        size = _BYTES_PER_EVENT * len(source) + size_of_memory(self._law, nodes=nodes) + ledgers
        require_memory(size, {"events": len(source), "nodes": nodes})
        with progress_bar(progress=progress, total=len(source), unit="event") as report:
            self._law.draw(
                source=source, target=target, times=elapsed, kinds=kinds, rng=rng, report=report
            )
        return nodes

    def _draw_weights(self, count: int, rng: np.random.Generator) -> Floats:
        weights = np.empty(count)
        self._weight_law.fill(weights, rng)
        return weights

    def __repr__(self) -> str:
        arguments = [repr(self.params), f"scales={self.scales!r}"]
        if not self.directed:
            arguments.append("directed=False")
        if self.weights is not None:
            arguments.append(f"weights={show(self.weights)}")
        return f"EventModel({', '.join(arguments)})"

    def _state(self) -> State:
        return {
            "params": self.params,
            "scales": self.scales,
            "directed": self.directed,
            "weights": self.weights,
        }

    def _restore(self, state: State) -> None:
        EventModel.__init__(self, **state)


def size_of_memory(law: Law, *, nodes: int) -> int:
    """The bytes that the nodes remember, with one pair for each. Further pairs are not known."""
    per_node = len(law.terms) + 2 * len(of_role(law.terms, Role.PAIR))
    return _BYTES_PER_VALUE * nodes * per_node * (len(law.scales) + 1)


def _node_values(
    attributes: Any, *, nodes: int, rng: np.random.Generator
) -> tuple[Indices, Column]:
    """The kind of each node as a code, and as the value itself."""
    checked = check_attributes(attributes)
    assert checked is not None
    if not isinstance(checked, Mapping) and len(checked) != nodes:
        raise ValueError(
            f"attributes must have one value per node ({nodes}, by the scenarios), "
            f"got {len(checked)}"
        )
    values = draw_node_values(checked, initial=None, attribute=None, n=nodes, rng=rng)
    return values.codes.astype(np.int32), values.column()
