"""Random graphs that have a graph's degrees and strengths on average."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, overload

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.checks import show
from ..._util.progress import Report, progress_bar
from ..._util.seeds import as_generator
from ..._util.state import Record, State, Versioned, check_stored_indices
from ..._util.types import Floats, Indices, Seed
from ..._util.warn import silenced, warn
from ...graph._array_graph import ArrayGraph
from ...graph._like import Like
from ...graph._output import Output
from ...graph._read import read_argument
from ...graph._rebuild import Rebuilder, linked_pairs
from ...graph._types import CallerT, GraphT
from ...graph._weights import weight_key
from ..models._reading import warn_if_symmetric
from ._blocks import row_blocks
from ._rates import WIDEST_SPAN, Rates, fit_rates
from ._wiring import WiringLaw, fit_wiring

_MOST_PAIRS = 10_000**2  # The time of a fit, and of each graph, grows with the pairs.
_PROMISED_ERROR = 1e-6
_DISPERSION_STDERRS = 2


class MaxEntropyModel(Versioned, Generic[CallerT]):
    r"""The most random graphs that have G's degrees and strengths on average.

    This is the null model for dense tables of flows, in which the swaps of a `NullModel` cannot
    move. Each edge :math:`i \to j` is there independently, with the probability
    :math:`x_i y_j / (1 + x_i y_j)`, and its weight is exponential with the rate :math:`a_i + b_j`.
    In an undirected graph, :math:`x = y` and :math:`a = b`. A pair that the degrees force to be
    joined, or apart, has the probability 1 or 0.

    Loops and edges of weight 0 are dropped, and parallel edges are summed. `goodness_of_fit` reads
    G in the same way, and warns if its weights have a heavier tail than the model's. If all weights
    are equal, every random edge has that weight. The model keeps no reference to G, and pickles.

    Parameters
    ----------
    G : graph
        The nodes that send times those that receive may be at most 10,000 squared.
    weight : hashable or None
        With None, only the degrees are kept, and the graphs have no weights.
    progress : bool

    Attributes
    ----------
    weight
        As given.
    error : float
        The largest relative error of an expected degree or strength.

    Warns
    -----
    RuntimeWarning
        If that error is over 1e-6, or if the model can give no graph but G.
    UserWarning
        If G is directed and symmetric.

    References
    ----------
    T. Squartini and D. Garlaschelli (2011). Analytical maximum-likelihood method to detect patterns
    in real networks. *New Journal of Physics* 13, 083001.

    F. Parisi, T. Squartini and D. Garlaschelli (2020). A faster horse on a safer trail: generalized
    inference for the efficient reconstruction of weighted networks. *New Journal of Physics* 22,
    053053.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> model = wd.MaxEntropyModel(G)
    >>> round(sum(model.probability("Valjean", v) for v in G), 4), G.degree("Valjean")
    (36.0, 36)
    >>> wd.goodness_of_fit(G, model, seed=1).z_score["clustering"] > 5
    True
    """

    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {"_wiring": WiringLaw, "_rates": Rates}

    def __init__(
        self, G: CallerT, *, weight: Hashable | None = "weight", progress: bool = False
    ) -> None:
        self.weight = weight
        given = read_argument(G, name="G")
        edges, weights = linked_pairs(given, weight)
        if weight is None:
            weights = np.ones(len(edges))
        # The random graphs take their nodes from this one, and a table its cells from its edges.
        self._frame = given._replace(edge_data={})._copy()
        graph = self._frame._only_edges(edges)
        self._num_edges = len(edges)

        # An undirected graph is fitted as the directed one that has each edge both ways. The
        # solution is unique, and so it is symmetric.
        source, target, arc_weights = _arcs(graph, weights)
        self._senders = np.unique(source)
        self._receivers = np.unique(target)
        self._check_size()
        _check_span(weights, weight=weight)
        warn_if_symmetric(graph, weights)
        self._template = Like(G, multigraph=False, graph=given).template()

        # Parallel edges without weights add up to counts, which are then the weights.
        self._weight_key = weight_key(given, weight)
        if self._weight_key is None and (weights != 1).any():
            self._weight_key = "weight"
        self._only_weight = float(weights.max(initial=0))
        self._rates: Rates | None = None
        self._dispersion = 0.0
        with one_blas_thread(), progress_bar(progress, total=None, unit="step") as report:
            self._wiring, self.error = fit_wiring(source, target, size=given.number_of_nodes())
            if (weights != self._only_weight).any():
                self._rates, strength_error = fit_rates(
                    self._wiring, source=source, target=target, weights=arc_weights, report=report
                )
                self.error = max(self.error, strength_error)
                means = self._rates.mean_weights(graph.source, graph.target)
                self._dispersion = float(np.var(weights / means))
        self._warn_of_result(source, target)

    def _check_size(self) -> None:
        if len(self._senders) * len(self._receivers) > _MOST_PAIRS:
            raise ValueError(
                f"G has {len(self._senders):,} nodes that send and {len(self._receivers):,} that "
                f"receive, and MaxEntropyModel takes at most {_MOST_PAIRS:,} pairs of them; "
                "NullModel(G, keep='strengths') suits a large sparse graph"
            )

    def _warn_of_result(self, source: Indices, target: Indices) -> None:
        if self.error > _PROMISED_ERROR:
            warn(
                f"the expected degrees and strengths miss G's by a relative {self.error:.2g} at "
                "worst, as can happen if the weights span many orders of magnitude; drop the "
                "lightest edges, or transform the weights"
            )
        is_free = self._wiring.out_level[source] == self._wiring.in_level[target]
        if self._rates is None and not is_free.any():
            warn(
                "no other graph has the degrees of G, and its edges are all equal by "
                f"weight={show(self.weight)}, so the model gives G itself"
            )

    @cached_property
    def _position_of(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self._frame.labels)}

    @cached_property
    def _rebuilder(self) -> Rebuilder:
        return Rebuilder(self._template, graph=self._frame)

    def _pair(self, u: Hashable, v: Hashable) -> tuple[Indices, Indices]:
        """Return the positions of two nodes as arrays, in the order in which edges are drawn."""
        positions = []
        for name, node in (("u", u), ("v", v)):
            try:
                positions.append(self._position_of[node])
            except (KeyError, TypeError):
                raise ValueError(f"{name} must be a node of G, got {show(node)}") from None
        if not self._frame.directed:
            positions.sort()
        ends = np.array(positions, dtype=np.int32)
        return ends[:1], ends[1:]

    def probability(self, u: Hashable, v: Hashable) -> float:
        """The probability of an edge from the node u to the node v; 0 for a loop."""
        return float(self._wiring.probabilities(*self._pair(u, v)).item())

    def expected_weight(self, u: Hashable, v: Hashable) -> float:
        """The mean weight from u to v over all graphs, in which an absent edge counts as 0.

        Over `probability`, it is the mean weight of the edge where it is there.
        """
        probability = self.probability(u, v)
        if probability == 0:
            return 0.0
        if self._rates is None:
            return probability * self._only_weight
        return probability * float(self._rates.mean_weights(*self._pair(u, v)).item())

    @overload
    def generate(
        self, *, seed: Seed = None, create_using: None = None, progress: bool = False
    ) -> CallerT: ...

    @overload
    def generate(
        self, *, seed: Seed = None, create_using: type[GraphT] | GraphT, progress: bool = False
    ) -> GraphT: ...

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A random simple graph on the nodes of G, whose edges have no attribute but the weight.

        Parameters
        ----------
        seed : int, Generator, SeedSequence, RandomState or random.Random, optional
        create_using : class or instance, optional
            By default G's own type. A table or a list cannot show a node that drew no edge.
        progress : bool

        Returns
        -------
        graph
        """
        rng = as_generator(seed)
        output = None
        if create_using is not None:
            output = Output(create_using, directed=self._frame.directed, simple=True)
        with progress_bar(progress, total=len(self._senders), unit="node") as report:
            source, target = self._draw_edges(rng, report=report)

        graph = self._frame._replace(source=source, target=target)._copy()
        if self._rates is not None:
            means = self._rates.mean_weights(source, target)
            graph.edge_data[self._weight_key] = means * rng.standard_exponential(len(means))
        elif self._weight_key is not None:
            graph.edge_data[self._weight_key] = np.full(len(source), self._only_weight)
        if output is None:
            return self._rebuilder.with_new_edges(graph, weight=self._weight_key)
        return output.build(graph)

    def _draw_edges(self, rng: np.random.Generator, *, report: Report) -> tuple[Indices, Indices]:
        sources = [self._senders[:0]]
        targets = [self._receivers[:0]]
        for rows in row_blocks(len(self._senders), len(self._receivers)):
            senders = self._senders[rows]
            probabilities = self._wiring.probabilities(senders, self._receivers)
            is_edge = rng.random(probabilities.shape) < probabilities
            if not self._frame.directed:
                is_edge &= senders[:, None] < self._receivers
            row, column = np.nonzero(is_edge)
            sources.append(senders[row])
            targets.append(self._receivers[column])
            if report is not None:
                report(rows.start + len(senders))
        return np.concatenate(sources), np.concatenate(targets)

    # These methods tell `goodness_of_fit` how to compare a graph with the model.

    def _directed(self) -> bool:
        return self._frame.directed

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        self._warn_of_heavy_tails()
        edges, weights = linked_pairs(graph, self.weight)
        edge_data = {} if self._weight_key is None else {self._weight_key: weights}
        return graph._only_edges(edges)._replace(edge_data=edge_data)

    def _warn_of_heavy_tails(self) -> None:
        # An exponential over its mean has the variance 1, and m of them estimate that with a
        # variance of 8 / m.
        stderr = np.sqrt(8 / max(self._num_edges, 1))
        if self._dispersion > 1 + _DISPERSION_STDERRS * stderr:
            warn(
                f"the weights of G vary {self._dispersion:.3g} times as much about their means as "
                "the model's exponential weights do, which alone can reject a statistic of the "
                "weights; confirm one with NullModel(G, keep='strengths'), which keeps G's weights"
            )

    def _refitted(self, graph: ArrayGraph) -> "MaxEntropyModel[ArrayGraph]":
        """Fit one of the model's own graphs, which shows how the fitting shifts a statistic."""
        with silenced():
            return MaxEntropyModel(graph, weight=self._weight_key)

    def _kept_labels(self) -> Sequence[Hashable]:
        return self._frame.labels

    def _weight_name(self) -> Hashable | None:
        return self._weight_key

    def _statistic_families(self) -> tuple[str, ...]:
        return ("wiring",) if self._rates is None else ("wiring", "weights")

    def __repr__(self) -> str:
        kept = "degrees" if self._rates is None else "degrees and strengths"
        kind = "directed" if self._frame.directed else "undirected"
        size = f"{self._frame.number_of_nodes():,} nodes, {self._num_edges:,} edges"
        return f"<MaxEntropyModel: {kept} on average; {kind}, {size}>"

    def _state(self) -> State:
        state = dict(vars(self))
        for cached in ("_position_of", "_rebuilder"):
            state.pop(cached, None)
        for name in self._stored_as_dict:
            if state[name] is not None:
                state[name] = state[name]._state()
        return state

    def _restore(self, state: State) -> None:
        for name in ("_senders", "_receivers"):
            check_stored_indices(state, name, count=state["_frame"].number_of_nodes())
        super()._restore(state)


def _arcs(graph: ArrayGraph, weights: Floats) -> tuple[Indices, Indices, Floats]:
    """Return the sources, targets and weights, with an undirected edge in both directions."""
    if graph.directed:
        return graph.source, graph.target, weights
    source = np.concatenate([graph.source, graph.target])
    target = np.concatenate([graph.target, graph.source])
    return source, target, np.tile(weights, 2)


def _check_span(weights: Floats, *, weight: Hashable | None) -> None:
    if len(weights) > 0 and weights.max() / WIDEST_SPAN > weights.min():
        raise ValueError(
            f"weight={show(weight)} runs from {weights.min():g} to {weights.max():g}, and may span "
            f"a factor of at most {WIDEST_SPAN:g}; drop the lightest edges"
        )
