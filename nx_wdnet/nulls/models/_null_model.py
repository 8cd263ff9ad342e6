"""Random graphs that keep a graph's degrees, weights or strengths."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, overload

import numpy as np

from ..._util.checks import MAX_INDEX, check_choice, check_count, check_flag, show
from ..._util.memory import require_memory
from ..._util.progress import Report, progress_bar
from ..._util.seeds import as_generator
from ..._util.state import State, Versioned, check_stored_indices
from ..._util.types import Indices, Offsets, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode, is_name
from ...graph._columns import positions_among
from ...graph._like import Like, Moved, with_other_ends
from ...graph._merge import has_parallel_edges
from ...graph._output import Output
from ...graph._read import read_argument
from ...graph._some_rows import template_with_edges
from ...graph._types import CallerT, GraphT
from ...graph._weights import edge_weights, weight_key
from ._freedom import default_sweeps, lack_of_freedom, trial_swap_rate, warn_of_trial
from ._random_wiring import SETUP_SEED, RandomWiring
from ._reading import vary, warn_if_symmetric, warn_of_repeats, without_zeros
from ._replicates import RandomEdges, keep_degrees, keep_strengths, keep_weights
from ._strengths import StrengthGoal

_KEEPS = ("degrees", "weights", "strengths")
_BYTES_PER_NODE = 100
_BYTES_PER_EDGE = 200

_MOST_ANNEALING = 10**7
_USUAL_ANNEALING = 1000
_ANNEALING_ATTEMPTS = 5_000_000  # A small graph can afford this many in all.
_SMALL_GRAPH_ANNEALING = 5000  # This limits the attempts per edge that it then gets.
_TRIAL_ANNEALING = 100  # This is enough to see whether the weights can move.
_LARGE_STRENGTH_ERROR = 0.05

# These are built again after unpickling.
_CACHED = ("_like", "_moving_edges", "_moving", "_wiring", "_moving_goal", "_strength_goal")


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
    ``strengths`` every degree, and the list of weights; nearly,   the wiring and the weights,
                  every strength                                   annealed together
    ============= ================================================ ==============================

    The wiring comes from a chain of edge swaps. It is uniform over simple graphs, or else over the
    matchings of edge ends. Degrees count parallel edges. An edge of weight 0 is no edge, and the
    replicates lack it.

    Loops stay in place with their weights under ``keep="weights"`` and ``reciprocity``. By default
    they also do in a weighted G that is otherwise simple, and the rest of it then stays simple.

    Parameters
    ----------
    G : graph
    keep : {"degrees", "weights", "strengths"}
    simple : bool, optional
        Whether the graphs have no loop or parallel edge. By default, if G has none. Those that G
        has are swapped away.
    groups : per-node values, optional
        The number of edges from each group to each other stays too, so a bipartite graph stays so.
        Under ``"degrees"``, so does the total weight between undirected groups. Among simple
        graphs, swaps may not reach all that have these numbers: the law is uniform over those that
        they do.
    reciprocity : bool
        Whether each node of a directed graph keeps its numbers of mutual pairs and of single edges,
        in and out. Here too, swaps may not reach every such graph. With ``keep="weights"``, the two
        weights of a mutual pair move together.
    weight : hashable or None
    sweeps : int, optional
        Attempts at a swap per edge. By default enough for 10 swaps per edge, by the share that
        succeeds in a short trial, but at most 300 on any but a tiny graph.
    annealing : int, optional
        For ``"strengths"``: attempts per edge to exchange its weight or an end. More leave a
        smaller error. By default 1,000, and up to 5,000 on a small graph.

    Attributes
    ----------
    keep, simple, reciprocity, weight, sweeps, annealing
        As they are in force.

    Warns
    -----
    RuntimeWarning
        If G leaves so little freedom that the replicates are much like it, or has equal weights
        and ``keep="weights"``.
    UserWarning
        If G is directed and symmetric.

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

    _state_version: ClassVar[int] = 2

    def __init__(
        self,
        G: CallerT,
        *,
        keep: str = "degrees",
        simple: bool | None = None,
        groups: PerNode = None,
        reciprocity: bool = False,
        weight: Hashable | None = "weight",
        sweeps: int | None = None,
        annealing: int | None = None,
    ) -> None:
        self.keep = check_choice("keep", keep, _KEEPS)
        self.reciprocity = check_flag("reciprocity", reciprocity)
        self.weight = weight
        if simple is not None:
            simple = check_flag("simple", simple)
        if sweeps is not None:
            sweeps = check_count("sweeps", sweeps, low=1, high=MAX_INDEX)
        if annealing is not None:
            annealing = check_count("annealing", annealing, low=1, high=_MOST_ANNEALING)

        whole = _own_copy(G)
        caller = CallerGraph(whole, weight)
        self._groups = _read_groups(G, groups, copy=caller)
        is_edge = caller.weights > 0
        graph = without_zeros(whole, weight)
        weights = caller.weights[is_edge]
        self._graph = graph
        self.annealing = annealing or _default_annealing(graph.number_of_edges())

        has_parallels = has_parallel_edges(graph)
        has_loops = bool((graph.source == graph.target).any())
        is_simple = not has_parallels and not has_loops
        self.simple = is_simple if simple is None else simple
        self._is_meant_as_multigraph = simple is False
        needs_repair = self.simple and not is_simple
        if self.reciprocity:
            self._check_reciprocity(has_parallels=has_parallels, needs_repair=needs_repair)

        # The diagonal of a matrix of weights is on a scale of its own, as a correlation of 1 is.
        has_diagonal = simple is None and not has_parallels and vary(weights)
        self._holds_loops = has_loops and (keep == "weights" or self.reciprocity or has_diagonal)
        # Weights that are all equal leave nothing to permute or to anneal.
        self._has_weights = vary(weights[self._moving_edges])
        if self._has_weights or not self.reciprocity:
            warn_if_symmetric(graph, weights)

        may_add_parallels = not self._stays_simple and keep != "weights"
        self._template = Like(G, multigraph=may_add_parallels, graph=whole).template()
        if graph is not whole:
            self._template = template_with_edges(self._template, is_edge)

        self._start = graph.source, graph.target
        self.sweeps = 0
        if keep == "weights":
            self._check_weights(needs_repair=needs_repair)
        elif len(self._moving_edges) > 0:
            self._prepare_swaps(sweeps, needs_repair=needs_repair, has_parallels=has_parallels)

    def _check_reciprocity(self, *, has_parallels: bool, needs_repair: bool) -> None:
        """Check that G has mutual pairs and single edges to tell apart."""
        if not self._graph.directed:
            raise ValueError("reciprocity=True needs a directed G; it is undirected")
        if self._is_meant_as_multigraph:
            raise ValueError("reciprocity=True makes no parallel edges, so simple cannot be False")
        if has_parallels or needs_repair:
            raise ValueError(
                "reciprocity=True needs a G without parallel edges and, if simple=True, without "
                "loops; pass as_array_graph(G).simplify()"
            )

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
        if needs_repair:
            self._wiring = self._wiring.with_simple_start()
            self._start = self._wiring.start.source, self._wiring.start.target
        graph = self._moving
        swap_rate = trial_swap_rate(self._wiring)
        if sweeps is None:
            sweeps = default_sweeps(swap_rate=swap_rate, num_edges=graph.number_of_edges())
        self.sweeps = sweeps

        reason = lack_of_freedom(
            graph, swap_rate=swap_rate, simple=self._stays_simple, has_parallels=has_parallels
        )
        if reason is None:
            return
        rng = np.random.default_rng(SETUP_SEED)
        trial = self._draw(rng, annealing=_TRIAL_ANNEALING, report=None)
        weights = edge_weights(graph, self.weight) if self._has_weights else None
        warn_of_trial(graph, trial, reason=reason, weights=weights, keep=self.keep)

    @property
    def _stays_simple(self) -> bool:
        """Whether the edges that move make no loop and no parallel edge."""
        return self.simple or self._holds_loops

    @property
    def _anneals(self) -> bool:
        return self.keep == "strengths" and self._has_weights

    @cached_property
    def _like(self) -> Like:
        return Like(self._template, multigraph=False, graph=self._graph)

    @cached_property
    def _moving_edges(self) -> Offsets:
        """The positions of all the edges, but for loops that stay in place."""
        if self._holds_loops:
            return np.flatnonzero(self._graph.source != self._graph.target)
        return np.arange(self._graph.number_of_edges())

    @cached_property
    def _moving(self) -> ArrayGraph:
        if self._holds_loops:
            return self._graph._only_edges(self._moving_edges)
        return self._graph

    @cached_property
    def _wiring(self) -> RandomWiring:
        source, target = (ends[self._moving_edges] for ends in self._start)
        return RandomWiring(
            start=self._moving._replace(source=source, target=target),
            simple=self._stays_simple,
            groups=self._groups,
            reciprocity=self.reciprocity,
        )

    @cached_property
    def _moving_goal(self) -> StrengthGoal:
        if not self._holds_loops:
            return self._strength_goal
        return StrengthGoal(self._moving, self._strength_goal.weights[self._moving_edges])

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
            If that error is over 0.05, or if parallel edges were added up.
        """
        rng = as_generator(seed)
        output = None
        if create_using is not None:
            output = Output(create_using, directed=self._graph.directed, weight=self.weight)

        total = self.sweeps
        if self._anneals:
            total += self.annealing
        with progress_bar(progress, total=total, unit="sweep") as report:
            edges = self._draw(rng, annealing=self.annealing, report=report)
        if self._holds_loops:
            edges = edges.among(self._graph, self._moving_edges)

        moved = None
        if edges.weight_order is not None:
            moved = Moved(key=weight_key(self._graph, self.weight), order=edges.weight_order)
        graph = with_other_ends(self._graph, source=edges.source, target=edges.target, moved=moved)
        if self.keep == "strengths":
            graph.graph_data["strength_error"] = self._checked_error(edges)
        if output is None:
            return self._like.build(graph, moved=moved)
        if not output._holds_parallel_edges and has_parallel_edges(graph):
            warn(
                "parallel edges were added up, as create_using cannot hold them, so the result "
                "no longer shows the degrees; pass simple=True, or create_using=nx.MultiGraph or "
                "nx.MultiDiGraph"
            )
        return output.build(graph)

    def _draw(self, rng: np.random.Generator, *, annealing: int, report: Report) -> RandomEdges:
        """Draw the edges that move. If all weights are equal, at most the wiring is random."""
        if self._anneals:
            return keep_strengths(
                self._wiring,
                self._moving_goal,
                sweeps=self.sweeps,
                annealing=annealing,
                rng=rng,
                report=report,
            )
        if self.keep == "weights" and self._has_weights:
            return keep_weights(self._moving, reciprocity=self.reciprocity, rng=rng)
        return keep_degrees(
            self._wiring, sweeps=self.sweeps, has_weights=self._has_weights, rng=rng, report=report
        )

    def _checked_error(self, edges: RandomEdges) -> float:
        """Return a replicate's error in the strengths, and warn if it is large."""
        if edges.weight_order is None:
            return 0.0  # The weights are equal, so the degrees keep the strengths.
        goal = self._strength_goal
        error = goal.error(edges.source, edges.target, goal.weights[edges.weight_order])
        if error > _LARGE_STRENGTH_ERROR:
            warn(
                f"the strengths are off by {error:.0%} of their sum, as few wirings fit G's "
                f"weights; an annealing above {self.annealing} may help, and keep='degrees' keeps "
                "the out-strengths of a directed graph exactly"
            )
        return error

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

    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        return without_zeros(graph, self.weight)

    def _warn_of_repeats(self, graph: ArrayGraph) -> bool:
        if self.simple or self._is_meant_as_multigraph:
            return False
        return warn_of_repeats(graph, rewires=self.keep != "weights", holds_loops=self._holds_loops)

    def _kept_labels(self) -> Sequence[Hashable]:
        return self._graph.labels

    def _weight_name(self) -> Hashable | None:
        return self.weight

    def _statistic_families(self) -> tuple[str, ...]:
        """Return those that the model can change."""
        if not self._has_weights:
            return ("wiring",)
        if self.keep == "weights" or (self._stays_simple and _is_complete(self._moving)):
            return ("weights",)
        return ("wiring", "weights")

    def __repr__(self) -> str:
        options = f"keep={self.keep!r}, simple={self.simple}, sweeps={self.sweeps}"
        if self._groups is not None:
            options += ", with groups"
        if self.reciprocity:
            options += ", with reciprocity"
        return f"<NullModel: {options}; {self._graph._describe_size()}>"

    def _state(self) -> State:
        return {name: value for name, value in vars(self).items() if name not in _CACHED}

    def _restore(self, state: State) -> None:
        nodes = state["_graph"].number_of_nodes()
        edges = state["_graph"].number_of_edges()
        for ends in state["_start"]:
            check_stored_indices({"_start": ends}, "_start", count=nodes, length=edges)
        check_stored_indices(state, "_groups", count=nodes, length=nodes)
        super()._restore(state)

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        """Version 1 had no reciprocity, moved every loop, and took weight 0 for an edge."""
        graph = state["_graph"]
        is_edge = edge_weights(graph, state["weight"]) > 0
        has_loops = (graph.source == graph.target).any()
        if is_edge.all() and not (has_loops and state["keep"] == "weights"):
            added = {"reciprocity": False, "_holds_loops": False, "_is_meant_as_multigraph": False}
            return state | added
        corrected = NullModel(
            graph,
            keep=state["keep"],
            simple=state["simple"] or None,
            groups=state["_groups"],
            weight=state["weight"],
            annealing=state["annealing"],
        )
        return corrected._state() | {"_template": template_with_edges(state["_template"], is_edge)}


def _own_copy(G: Any) -> ArrayGraph:
    """Read G into arrays that no later change of G can reach."""
    graph = read_argument(G, name="G")
    size = _BYTES_PER_NODE * graph.number_of_nodes() + _BYTES_PER_EDGE * graph.number_of_edges()
    require_memory(size, {"G": graph})
    return with_other_ends(graph, source=graph.source, target=graph.target)


def _is_complete(graph: ArrayGraph) -> bool:
    """Say whether a simple graph has every edge that it can."""
    num_nodes = graph.number_of_nodes()
    ordered_pairs = num_nodes * (num_nodes - 1)
    return graph.number_of_edges() == (ordered_pairs if graph.directed else ordered_pairs // 2)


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
