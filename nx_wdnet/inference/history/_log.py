"""The one log of who arrived and linked when, and the outline of it that a fit keeps."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from ..._util.state import Record, State, check_stored_indices
from ..._util.types import Column, Floats, Indices, Offsets
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._timeline import Timeline
from ._answers import Replies


def steps_among(scenarios: Column) -> Column:
    """A mask of the edges that are neither initial nor replies."""
    return (scenarios != Scenario.INITIAL) & (scenarios != Scenario.RECIPROCAL)


@dataclass(frozen=True, kw_only=True)
class EdgeCounts:
    """How many edges turned out to be special when times of nodes were read."""

    within_period: int = 0  # They join nodes of the same time.
    loops: int = 0  # They are left out.
    to_later_nodes: int = 0  # They are left out.


@dataclass(frozen=True, kw_only=True)
class EdgeLog:
    """The edges of an observed graph in order of time, with its nodes numbered in order of birth.

    It is read from times of edges (`log_of_edges`), where a node is born with its first edge, or
    from times of nodes (`log_of_nodes`), where an edge arrives with its newer end. Time is cut
    into periods, and whatever happens in one sees the graph as it stood before.
    """

    directed: bool

    # These have an entry for each edge.
    source: Indices
    target: Indices
    weights: Floats
    scenarios: Column
    edge_times: Timeline
    period: Offsets
    edge_in_graph: Offsets  # The position in G.

    # These have an entry for each node.
    node_times: Timeline
    born: Offsets  # The period.
    node_in_graph: Offsets  # The position in G.
    kinds: Indices | None = None  # A position in kind_values, if the nodes have an attribute.

    kind_values: list[Hashable] = field(default_factory=list)
    clock: Floats  # For each period, the time since the first.
    initial_edges: int  # So many of the first edges are the initial graph.
    is_coarse: bool  # The graph visibly grew while its time stood still, so times are rounded.
    given_times: Timeline  # The argument ``time``, in G's order of edges or of nodes.
    counts: EdgeCounts = field(default_factory=EdgeCounts)

    # Only a log from times of edges has these. A moment is a run of edges whose order is unknown,
    # and so it is a period, unless the graph records the order within those.
    moment: Offsets | None = None  # For each edge.
    replies: Replies | None = None
    is_unscored: Column | None = None  # A mask of the steps that `steps_left_unscored` gives.
    is_recorded: bool = False  # The graph has the attributes "step" and "scenario".

    @property
    def sender(self) -> Indices:
        """The node that made each edge: its source or, without a direction, its newer end."""
        if self.directed:
            return self.source
        return np.maximum(self.source, self.target)

    @property
    def is_step(self) -> Column:
        """A mask of the steps whose ends are draws, if they are older than their period."""
        is_step = steps_among(self.scenarios)
        return is_step if self.is_unscored is None else is_step & ~self.is_unscored

    def counted_steps(self) -> Column:
        """A mask of the steps from which the scenarios and the replies are counted.

        Any edge of the first moment could be the initial one. So that moment is left out whole,
        unless there is no other; then it is counted whole.
        """
        assert self.moment is not None
        is_later_step = steps_among(self.scenarios) & (self.moment > 0)
        if is_later_step.any():
            return is_later_step
        return self.scenarios != Scenario.RECIPROCAL

    def initial_graph(self, num_nodes: int | None = None) -> ArrayGraph:
        """A copy of the initial graph. By default it has only the nodes of its edges."""
        initial = slice(self.initial_edges)
        return ArrayGraph(
            self.source[initial],
            self.target[initial],
            num_nodes=num_nodes,
            directed=self.directed,
            edge_data={"weight": self.weights[initial].copy()},
        )

    def outline_by_edges(self) -> "Outline":
        """The outline in which each step is an edge. Replies are no steps."""
        return Outline(
            start=self.initial_graph(),
            start_times=self.edge_times.values[: self.initial_edges].copy(),
            step_times=self.edge_times.values[steps_among(self.scenarios)],
            is_coarse=self.is_coarse,
        )

    def outline_by_nodes(self) -> "Outline":
        """The outline in which each step is a node. Those of the first period are the start."""
        initial_nodes = int(np.count_nonzero(self.born == 0))
        return Outline(
            start=self.initial_graph(initial_nodes),
            start_times=self.node_times.values[:initial_nodes],
            step_times=self.node_times.values[initial_nodes:],
            links=self.links_of_nodes()[initial_nodes:],
            kinds=self.kinds,
            kind_values=self.kind_values,
            is_coarse=self.is_coarse,
        )

    def links_of_nodes(self) -> Offsets:
        """The number of edges of which each node is the source."""
        return np.bincount(self.source, minlength=len(self.born))


@dataclass(frozen=True, kw_only=True)
class Outline(Record):
    """What a model takes from a log as given: its start, and each step's time and size.

    A fit keeps this in place of the log, and grows graphs by filling in whom each step links to.
    A step is an edge or a newcomer, and ``start_times`` is of the start's edges or nodes to match.
    """

    start: ArrayGraph
    start_times: Column
    step_times: Column
    links: Offsets | None = None  # The edges that each newcomer brings.
    kinds: Indices | None = None  # Of the start's nodes, and then of the newcomers.
    kind_values: list[Hashable] = field(default_factory=list)
    is_coarse: bool | None = None  # It is None if an earlier release stored the fit without it.

    def _restore(self, state: State) -> None:
        check_stored_indices(state, "kinds", count=len(state["kind_values"] or ()))
        super()._restore(state)

    @property
    def times(self) -> Timeline:
        """The times of the start, and then of the steps."""
        return Timeline(np.concatenate([self.start_times, self.step_times]))
