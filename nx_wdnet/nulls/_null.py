"""Random graphs that keep a graph's degrees, weights or strengths."""

import math
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_choice, check_count, check_flag, show
from .._util.memory import require_memory
from .._util.progress import Report, progress_bar
from .._util.seeds import as_generator, kernel_seed
from .._util.state import restore_state
from .._util.types import Floats, Indices, Seed
from .._util.warn import warn
from ..convert._labels import positions_among
from ..convert._parts import summary
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, PerNode, is_name
from ..graph._like import Like, Moved, rewired
from ..graph._merge import has_parallel_edges, pair_codes
from ..graph._output import Output
from ..graph._read import origin_of, read_graph
from ..graph._weights import edge_weights, weight_key
from ._simple import repair, require_simple_degrees
from ._strengths import Strengths
from ._swaps import SwapChain

_STATE_VERSION = 1
_KEEPS = ("degrees", "weights", "strengths")
_SWAPS_PER_EDGE = 10  # by default
_LEAST_ATTEMPTS, _MOST_SWEEPS = 2000, 300
_TRIAL = 20_000  # attempts, which show how many succeed
_FEW_SWAPS = 0.03  # of the attempts
_DENSE = 0.5
_LARGE_ERROR = 0.05


class NullModel:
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

    __module__ = "nx_wdnet"  # pickles name the public path, which never moves

    def __init__(
        self,
        G: Any,
        *,
        keep: str = "degrees",
        simple: bool | None = None,
        groups: PerNode = None,
        weight: Hashable | None = "weight",
        sweeps: int | None = None,
        annealing: int | None = None,
    ) -> None:
        self.keep, self.weight = check_choice("keep", keep, _KEEPS), weight
        simple = None if simple is None else check_flag("simple", simple)
        sweeps = None if sweeps is None else check_count("sweeps", sweeps, 1, MAX_INDEX)
        annealing = None if annealing is None else check_count("annealing", annealing, 1, 10**7)
        read = read_graph(G, origin_of(G))
        size = 100 * read.number_of_nodes() + 200 * read.number_of_edges()
        require_memory(size, {"G": read})
        self._graph = graph = ArrayGraph._trusted(*rewired(read, read.source, read.target, None))
        self.annealing = annealing or max(1000, 5_000_000 // max(graph.number_of_edges(), 1000))
        caller = CallerGraph(graph, weight)
        self._has_weights = bool(len(caller.weights) and np.ptp(caller.weights))
        self._groups: Indices | None = None
        if groups is not None:  # G's own library knows how its nodes are keyed
            keyed = caller if is_name(groups) else CallerGraph(G, None, groups)
            self._groups = keyed.categories("groups", groups, required=True)[0]
        has_parallels = has_parallel_edges(graph)
        is_simple = not (has_parallels or (graph.source == graph.target).any())
        self.simple = is_simple if simple is None else simple
        may_repeat = not self.simple and keep != "weights"
        self._template = Like(G, multigraph=may_repeat, graph=graph).template()
        self._start = graph.source, graph.target
        self.sweeps = 0
        if keep == "weights":
            self._check_weights(is_simple)
        elif graph.number_of_edges():
            if self.simple and not is_simple:
                require_simple_degrees(graph)
                chain = self._chain(np.random.default_rng(0))
                repair(chain, graph.number_of_edges(), chain.repair)
                self._start = chain.edges()
            self.sweeps = self._try(sweeps, has_parallels)

    def _check_weights(self, is_simple: bool) -> None:
        if self.simple and not is_simple:
            raise ValueError(
                "simple=True, but keep='weights' keeps the loops or parallel edges of G; pass "
                "as_array_graph(G).simplify()"
            )
        if not self._has_weights:
            warn(
                f"all edges of G are equal by weight={show(self.weight)}, so keep='weights' gives "
                "G itself; name the weights, or use keep='degrees'"
            )

    def _chain(self, rng: np.random.Generator) -> SwapChain:
        start = ArrayGraph._trusted(*self._start, range(len(self._graph._labels)), self._directed)
        return SwapChain(start, None, None, self.simple, kernel_seed(rng), self._groups)

    @property
    def _directed(self) -> bool:
        return self._graph.directed

    def _try(self, sweeps: int | None, has_parallels: bool) -> int:
        """The sweeps, which are set beforehand: stopping by the swaps made would not be uniform."""
        chain, edges = self._chain(np.random.default_rng(0)), self._graph.number_of_edges()
        share = chain.shuffle(_TRIAL) / _TRIAL
        remedy = "keep='weights' would work" + ", given weights" * (not self._has_weights)
        if share < _FEW_SWAPS:
            warn(
                f"G admits almost no swap ({share:.1%} of the attempts succeed), so its degrees "
                f"all but fix its wiring, and the replicates are much like it; {remedy}"
            )
        elif (self.simple or not has_parallels) and (taken := self._share_taken()) > _DENSE:
            effect = "keep most of its edges" if self.simple else "have many parallel edges"
            warn(
                f"G is nearly complete where its edges are: {taken:.0%} of those that swaps would "
                f"make are there already, so the replicates {effect}; {remedy}"
            )
        needed = math.ceil(min(_SWAPS_PER_EDGE / share, _MOST_SWEEPS)) if share else 10
        return sweeps or max(needed, math.ceil(_LEAST_ATTEMPTS / edges))

    def _share_taken(self) -> float:
        """Of the edges that swaps would make, those that are there already; 0 on a small graph."""
        graph, rng = self._graph, np.random.default_rng(0)
        if graph.number_of_edges() < 100:
            return 0.0
        tails, heads = rng.integers(graph.number_of_edges(), size=(2, _TRIAL))
        ends = graph.source[tails], graph.target[heads]
        made = pair_codes(ArrayGraph._trusted(*ends, graph._labels, graph.directed))
        present = np.sort(pair_codes(graph))
        return float(np.mean(present.take(present.searchsorted(made), mode="clip") == made))

    @cached_property
    def _like(self) -> Like:
        return Like(self._template, multigraph=False, graph=self._graph)

    @cached_property
    def _weights(self) -> Floats:
        return edge_weights(self._graph, self.weight)

    @cached_property
    def _strengths(self) -> Strengths:
        return Strengths(self._graph, self._weights)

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
        rng, edges = as_generator(seed), self._graph.number_of_edges()
        output = None
        if create_using is not None:
            output = Output(create_using, self._directed, weight=self.weight)
        anneals = self.keep == "strengths" and self._has_weights
        (source, target), moved, error = self._start, None, 0.0
        key = weight_key(self._graph, self.weight)
        with progress_bar(progress, self.sweeps + anneals * self.annealing, "sweep") as report:
            if self.sweeps:
                source, target = self._shuffle(rng, report)
            if anneals:
                later = report and (lambda done: report(self.sweeps + done))
                order = self._strengths.lay(source, target, self.annealing, rng, later)
                error = self._strengths.error(source, target, self._weights[order])
                moved = Moved(key, order)
                if later:
                    later(self.annealing)
            elif self.keep == "weights" and self._has_weights:
                moved = Moved(key, rng.permutation(edges))
        if error > _LARGE_ERROR:
            warn(
                f"the strengths are off by {error:.0%} of their sum, as G's weights do not fit a "
                f"random wiring; an annealing above {self.annealing} may help, and "
                "keep='degrees' keeps the out-strengths of a directed graph exactly"
            )
        graph = rewired(self._graph, source, target, moved)
        if self.keep == "strengths":
            graph = graph._replace(graph_data=graph.graph_data | {"strength_error": error})
        return self._like.build(graph, moved) if output is None else output.build(graph)

    def _shuffle(self, rng: np.random.Generator, report: Report) -> tuple[Indices, Indices]:
        chain, edges = self._chain(rng), self._graph.number_of_edges()
        at_once = -(-self.sweeps // 100) if edges > 10_000 else self.sweeps
        for done in range(0, self.sweeps, at_once):
            count = min(at_once, self.sweeps - done)
            chain.shuffle(count * edges)
            if report:
                report(done + count)
        return chain.edges()

    def strength_error(self, H: Any) -> float:
        """How far a graph's strengths are from G's: the sum of absolute errors over that of G's.

        In- and out-strengths both count, if there are directions.

        Parameters
        ----------
        H : graph
            On the nodes of G, such as a result of `generate`.
        """
        caller = CallerGraph(H, self.weight, name="H")
        nodes = positions_among(caller.graph.labels, self._graph.labels)
        if caller.graph.directed != self._directed or (nodes < 0).any():
            raise ValueError(f"H must have the direction and the nodes of G, got {caller.graph}")
        ends = nodes[caller.graph.source], nodes[caller.graph.target]
        return self._strengths.error(*ends, caller.weights)

    def __repr__(self) -> str:
        options = f"keep={self.keep!r}, simple={self.simple}, sweeps={self.sweeps}"
        options += ", with groups" * (self._groups is not None)
        return f"<NullModel: {options}; {summary(self._graph).split(';')[0]}>"

    def __getstate__(self) -> dict[str, Any]:
        derived = ("_like", "_weights", "_strengths")
        state = {key: value for key, value in vars(self).items() if key not in derived}
        return state | {"version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)
