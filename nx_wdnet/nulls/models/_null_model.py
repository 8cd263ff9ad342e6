"""Random graphs that keep a graph's degrees, weights or strengths."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, Generic, overload

import numpy as np

from ..._util.checks import MAX_INDEX, check_choice, check_count, check_flag, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import as_generator
from ..._util.state import State, Versioned
from ..._util.types import Indices, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode, is_name
from ...graph._columns import positions_among
from ...graph._like import Like, Moved, with_other_ends
from ...graph._merge import has_parallel_edges
from ...graph._output import Output
from ...graph._read import read_argument
from ...graph._types import CallerT, GraphT
from ...graph._weights import edge_weights, weight_key
from ._freedom import default_sweeps, trial_swap_rate, warn_of_little_freedom
from ._random_wiring import RandomWiring
from ._replicates import RandomEdges, keep_degrees, keep_strengths, keep_weights
from ._strengths import StrengthGoal

_KEEPS = ("degrees", "weights", "strengths")
_BYTES_PER_NODE = 100
_BYTES_PER_EDGE = 200

_MOST_ANNEALING = 10**7
_USUAL_ANNEALING = 1000
_ANNEALING_ATTEMPTS = 5_000_000  # A small graph can afford this many in all.
_SMALL_GRAPH_ANNEALING = 5000  # This limits the attempts per edge that it then gets.
_LARGE_STRENGTH_ERROR = 0.05

_CACHED = ("_like", "_wiring", "_strength_goal")  # These are built again after unpickling.


class NullModel(Versioned, Generic[CallerT]):
    """Random graphs that share some of G's properties, to compare G with.

    ``goodness_of_fit(G, NullModel(G))`` gives z-scores and p-values. The model reads G once, keeps
    a copy, and pickles.

    ============= ================================================ ==============================
    ``keep``      stays exactly                                    is random
    ============= ================================================ ==============================
    ``degrees``   every degree; a directed edge keeps its source   the wiring
                  and weight, so out-strengths stay too
    ``weights``   the edges, and the list of weights               which edge has which weight
    ``strengths`` every degree, and the list of weights; nearly,   the wiring, and then the
                  every strength                                   weights, by annealing
    ============= ================================================ ==============================

    The wiring comes from a chain of edge swaps. It is uniform over simple graphs, or else over the
    matchings of edge ends. Degrees count parallel edges, and edges of weight 0.

    Parameters
    ----------
    G : graph
    keep : {"degrees", "weights", "strengths"}
    simple : bool, optional
        Whether the graphs have no loop or parallel edge. By default, if G has none. Those that G
        has are swapped away.
    groups : per-node values, optional
        The number of edges from each group to each other stays too, so a bipartite graph stays so.
    weight : hashable or None
    sweeps : int, optional
        Attempts at a swap per edge. By default enough for 10 swaps per edge, by the share that
        succeeds in a short trial, but at most 300 on any but a tiny graph.
    annealing : int, optional
        For ``"strengths"``: attempts per edge to exchange its weight. More leave a smaller error.
        By default 1,000, and up to 5,000 on a small graph.

    Attributes
    ----------
    keep, simple, weight, sweeps, annealing
        As they are in force.

    Warns
    -----
    RuntimeWarning
        If G admits almost no swap or is nearly complete, or has equal weights and
        ``keep="weights"``.

    References
    ----------
    A. Berger and M. Müller-Hannemann (2010). Uniform sampling of digraphs with a fixed degree
    sequence. *Graph-Theoretic Concepts in Computer Science*, 220-231.

    F. Milisav, V. Bazinet, R. F. Betzel and B. Misic (2025). A simulated annealing algorithm for
    randomizing weighted networks. *Nature Computational Science* 5, 48-64.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> null = wd.NullModel(G)
    >>> dict(null.generate(seed=1).degree) == dict(G.degree)
    True
    >>> wd.goodness_of_fit(G, null, seed=1).z_score["clustering"] > 5
    True
    """

    def __init__(
        self,
        G: CallerT,
        *,
        keep: str = "degrees",
        simple: bool | None = None,
        groups: PerNode = None,
        weight: Hashable | None = "weight",
        sweeps: int | None = None,
        annealing: int | None = None,
    ) -> None:
        self.keep = check_choice("keep", keep, _KEEPS)
        self.weight = weight
        if simple is not None:
            simple = check_flag("simple", simple)
        if sweeps is not None:
            sweeps = check_count("sweeps", sweeps, low=1, high=MAX_INDEX)
        if annealing is not None:
            annealing = check_count("annealing", annealing, low=1, high=_MOST_ANNEALING)

        graph = _own_copy(G)
        self._graph = graph
        self.annealing = annealing or _default_annealing(graph.number_of_edges())
        caller = CallerGraph(graph, weight)
        # Weights that are all equal leave nothing to permute or to anneal.
        self._has_weights = bool(len(caller.weights) > 0 and np.ptp(caller.weights) > 0)
        self._groups = _read_groups(G, groups, copy=caller)

        has_parallels = has_parallel_edges(graph)
        is_simple = not has_parallels and not (graph.source == graph.target).any()
        self.simple = is_simple if simple is None else simple
        needs_repair = self.simple and not is_simple
        may_add_parallels = not self.simple and keep != "weights"
        self._template = Like(G, multigraph=may_add_parallels, graph=graph).template()

        self._start = graph.source, graph.target
        self.sweeps = 0
        if keep == "weights":
            self._check_weights(needs_repair=needs_repair)
        elif graph.number_of_edges() > 0:
            self._prepare_swaps(sweeps, needs_repair=needs_repair, has_parallels=has_parallels)

    def _check_weights(self, *, needs_repair: bool) -> None:
        """Check that permuting the weights does what was asked."""
        if needs_repair:
            raise ValueError(
                "simple=True, but keep='weights' keeps the loops or parallel edges of G; pass "
                "as_array_graph(G).simplify()"
            )
        if not self._has_weights:
            warn(
                f"all edges of G are equal by weight={show(self.weight)}, so keep='weights' gives "
                "G itself; name the weights, or use keep='degrees'"
            )

    def _prepare_swaps(
        self, sweeps: int | None, *, needs_repair: bool, has_parallels: bool
    ) -> None:
        """Set where the chain starts and how long it runs, and warn if it can hardly move."""
        graph = self._graph
        wiring = RandomWiring(start=graph, simple=self.simple, groups=self._groups)
        if needs_repair:
            wiring = wiring.with_simple_start()
            self._start = wiring.start.source, wiring.start.target
        swap_rate = trial_swap_rate(wiring)
        warn_of_little_freedom(
            graph,
            swap_rate=swap_rate,
            simple=self.simple,
            has_parallels=has_parallels,
            has_weights=self._has_weights,
        )
        if sweeps is None:
            sweeps = default_sweeps(swap_rate=swap_rate, num_edges=graph.number_of_edges())
        self.sweeps = sweeps

    @cached_property
    def _like(self) -> Like:
        return Like(self._template, multigraph=False, graph=self._graph)

    @cached_property
    def _wiring(self) -> RandomWiring:
        source, target = self._start
        start = self._graph._replace(source=source, target=target)
        return RandomWiring(start=start, simple=self.simple, groups=self._groups)

    @cached_property
    def _strength_goal(self) -> StrengthGoal:
        return StrengthGoal(self._graph, edge_weights(self._graph, self.weight))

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
        """A random graph, with the labels and attributes of G.

        Parameters
        ----------
        seed : int, Generator, SeedSequence, RandomState or random.Random, optional
        create_using : class or instance, optional
            By default G's own type; in NetworkX a multigraph if parallel edges can arise. In a
            matrix, ``nx.Graph`` or ``nx.DiGraph`` they add up.
        progress : bool

        Returns
        -------
        graph
            With ``keep="strengths"``, a type that has graph attributes has ``strength_error``
            among them; see `strength_error`.

        Warns
        -----
        RuntimeWarning
            If that error is over 0.05.
        """
        rng = as_generator(seed)
        output = None
        if create_using is not None:
            output = Output(create_using, directed=self._graph.directed, weight=self.weight)

        edges = self._draw(rng, progress=progress)
        if edges.strength_error > _LARGE_STRENGTH_ERROR:
            warn(
                f"the strengths are off by {edges.strength_error:.0%} of their sum, as G's weights "
                f"do not fit a random wiring; an annealing above {self.annealing} may help, and "
                "keep='degrees' keeps the out-strengths of a directed graph exactly"
            )

        moved = None
        if edges.weight_order is not None:
            moved = Moved(key=weight_key(self._graph, self.weight), order=edges.weight_order)
        graph = with_other_ends(self._graph, source=edges.source, target=edges.target, moved=moved)
        if self.keep == "strengths":
            graph.graph_data["strength_error"] = edges.strength_error
        if output is None:
            return self._like.build(graph, moved=moved)
        return output.build(graph)

    def _draw(self, rng: np.random.Generator, *, progress: bool) -> RandomEdges:
        """Draw a replicate's edges. If all weights are equal, at most the wiring is random."""
        anneals = self.keep == "strengths" and self._has_weights
        total = self.sweeps
        if anneals:
            total += self.annealing
        with progress_bar(progress, total=total, unit="sweep") as report:
            if anneals:
                return keep_strengths(
                    self._wiring,
                    self._strength_goal,
                    sweeps=self.sweeps,
                    annealing=self.annealing,
                    rng=rng,
                    report=report,
                )
            if self.keep == "weights" and self._has_weights:
                return keep_weights(self._graph, rng=rng)
            return keep_degrees(self._wiring, sweeps=self.sweeps, rng=rng, report=report)

    def strength_error(self, H: Any) -> float:
        """How far a graph's strengths are from G's: the sum of absolute errors over that of G's.

        In- and out-strengths both count, if there are directions.

        Parameters
        ----------
        H : graph
            On the nodes of G, such as a result of `generate`.
        """
        caller = CallerGraph(H, self.weight, name="H")
        other = caller.graph
        nodes = positions_among(other.labels, self._graph.labels)
        if other.directed != self._graph.directed or (nodes < 0).any():
            raise ValueError(f"H must have the direction and the nodes of G, got {other}")
        return self._strength_goal.error(nodes[other.source], nodes[other.target], caller.weights)

    # The next methods tell goodness_of_fit how to compare a graph with the replicates.

    def _directed(self) -> bool:
        return self._graph.directed

    def _kept_labels(self) -> Sequence[Hashable]:
        return self._graph.labels

    def _weight_name(self) -> Hashable | None:
        return self.weight

    def _statistic_families(self) -> tuple[str, ...]:
        """Return those that the model can change."""
        if not self._has_weights:
            return ("wiring",)
        if self.keep == "weights":
            return ("weights",)
        return ("wiring", "weights")

    def __repr__(self) -> str:
        options = f"keep={self.keep!r}, simple={self.simple}, sweeps={self.sweeps}"
        if self._groups is not None:
            options += ", with groups"
        return f"<NullModel: {options}; {self._graph._describe_size()}>"

    def _state(self) -> State:
        return {name: value for name, value in vars(self).items() if name not in _CACHED}


def _own_copy(G: Any) -> ArrayGraph:
    """Read G into arrays that no later change of G can reach."""
    graph = read_argument(G, name="G")
    size = _BYTES_PER_NODE * graph.number_of_nodes() + _BYTES_PER_EDGE * graph.number_of_edges()
    require_memory(size, {"G": graph})
    return with_other_ends(graph, source=graph.source, target=graph.target)


def _default_annealing(num_edges: int) -> int:
    affordable = _ANNEALING_ATTEMPTS // max(num_edges, 1)
    return min(max(affordable, _USUAL_ANNEALING), _SMALL_GRAPH_ANNEALING)


def _read_groups(G: Any, groups: PerNode, *, copy: CallerGraph) -> Indices | None:
    """Return each node's group as a number from 0, or None if there are no groups."""
    if groups is None:
        return None
    # An attribute is in the copy, but only G's own library knows how a mapping keys its nodes.
    caller = copy if is_name(groups) else CallerGraph(G, None, groups)
    return caller.categories("groups", groups, required=True)[0]
