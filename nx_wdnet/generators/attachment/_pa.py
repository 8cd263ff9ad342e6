"""General preferential attachment."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, ClassVar

from ..._util.checks import check_count
from ..._util.seeds import as_generator
from ..._util.state import State, Versioned
from ..._util.types import Seed
from ...graph._array_graph import ArrayGraph
from ...graph._output import Output
from ...graph._selection import Attrs
from ...graph._types import CreateUsing, LazyFrame, MultiGraphT
from ...sampling.preference._aging import AgingLike
from ...sampling.preference._preference import PreferenceLike
from .._distributions import Distribution, DistributionLike, parse_distribution
from .._initial import read_initial_graph
from ..partitioned._frame import edge_frame
from ..partitioned._model import linear_model
from ._grow import IMMUTABLE_TYPES, GrowthPlan
from ._pa_arguments import SCENARIOS, build_process, freeze_arguments, needs_undirected
from ._process import Process, SideFitness

_MOST_STEPS = 2**62  # Far fewer fit in memory; this only keeps the arithmetic on sizes finite.
_CACHED_MODELS = 64
# The default initial graph, by whether it is directed.
_ONE_EDGE = {directed: ArrayGraph([0], [1], directed=directed) for directed in (True, False)}


def _is_same(value: object, immutable: object) -> bool:
    """Whether two arguments are equal and of one type, so that True does not pass for 1."""
    return type(value) is type(immutable) and value == immutable


@dataclass(frozen=True, kw_only=True, repr=False)
class PAModel(Versioned):
    """A preferential attachment model: checked once, to generate many graphs.

    It takes the arguments of `pa_graph` from ``alpha`` to ``directed``, and has them as read-only
    attributes. It pickles if they do, and ``dataclasses.replace`` makes a variant of it.

    Examples
    --------
    >>> model = wd.PAModel(alpha=0.5, gamma=0.5, target_preference="sqrt(ins) + 1")
    >>> model
    PAModel(alpha=0.5, gamma=0.5, target_preference='sqrt(ins) + 1')
    >>> model.generate(100, seed=1).number_of_nodes()
    102
    """

    alpha: float | None = None
    beta: float | None = None
    gamma: float | None = None
    xi: float | None = None
    rho: float | None = None
    beta_loops: bool = True
    source_first: bool = True
    weights: DistributionLike = None
    edges_per_step: DistributionLike = 1
    fitness: DistributionLike = None
    source_preference: PreferenceLike | None = None
    target_preference: PreferenceLike | None = None
    source_replace: bool = True
    target_replace: bool = True
    group_probs: Sequence[float] | None = None
    reciprocal_probs: Sequence[Sequence[float]] | None = None
    reciprocal_loops: bool = False
    preference: PreferenceLike | None = None
    replace: bool = True
    source_aging: AgingLike = None
    target_aging: AgingLike = None
    aging: AgingLike = None
    directed: bool | None = None

    # Version 1 has no agings, so `_restore` gives them their defaults.
    _state_version: ClassVar[int] = 2

    def __post_init__(self) -> None:
        self._counts: Distribution
        self._processes: dict[bool, Process]
        self._last_plan: tuple[dict[str, Any], GrowthPlan] | None

        arguments = freeze_arguments(vars(self))
        counts = parse_distribution("edges_per_step", self.edges_per_step, least_count=1)
        for name, value in arguments.items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "_counts", counts)
        object.__setattr__(self, "_processes", {})
        object.__setattr__(self, "_last_plan", None)

        # Building a process checks the remaining arguments. With directed=None the initial graph
        # decides later, so they are checked for the direction that can still work.
        directed = self.directed
        if directed is None:
            directed = not needs_undirected(arguments)
        self._process(directed=directed)

    def _process(self, *, directed: bool) -> Process:
        """The process on a directed or an undirected graph, which is built once."""
        if directed not in self._processes:
            self._processes[directed] = build_process(vars(self), directed=directed)
        return self._processes[directed]

    def generate(
        self,
        steps: int,
        *,
        initial_graph: Any = None,
        times: Any = None,
        method: str = "auto",
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
        progress: bool = False,
    ) -> MultiGraphT:
        """Grow a graph: the one that `pa_graph` gives for the same arguments."""
        arguments: dict[str, Any] = {
            "steps": steps,
            "times": times,
            "method": method,
            "create_using": create_using,
            "edge_attrs": edge_attrs,
            "node_attrs": node_attrs,
        }
        if initial_graph is None:
            plan = self._plan_from_default_start(arguments)
        else:
            plan = self._plan(initial_graph, **arguments)
        return plan.grow(as_generator(seed), progress=progress)

    def _generate_with_fitness(
        self,
        steps: int,
        side_fitness: tuple[SideFitness | None, ...],
        *,
        initial_graph: Any = None,
        times: Any = None,
        method: str = "auto",
        seed: Seed = None,
        create_using: CreateUsing[MultiGraphT] = None,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
        progress: bool = False,
    ) -> MultiGraphT:
        """Do as `generate`, with a separate fitness for each side in place of the model's own.

        The sides are the sources and the targets, or the one side of an undirected graph.
        """
        plan = self._plan(
            initial_graph,
            steps=steps,
            times=times,
            method=method,
            create_using=create_using,
            edge_attrs=edge_attrs,
            node_attrs=node_attrs,
            side_fitness=side_fitness,
        )
        return plan.grow(as_generator(seed), progress=progress)

    def generate_dask(
        self, steps: int, *, partition_size: int = 5_000_000, seed: Seed = None
    ) -> LazyFrame:
        """Grow one graph in partitions that are computed alone, so it need not fit in memory.

        The graph has exactly the distribution of `generate` from its default start, but is another
        for the same seed. The model must have linear preferences, one edge a step, and weights that
        are a number, a `Resampled` or a finite discrete SciPy distribution. It can have no fitness,
        aging or reciprocity, and must allow ``beta_loops``.

        Parameters
        ----------
        steps : int
            Up to :math:`2^{61}`. Fewer steps give the beginning of the same graph.
        partition_size : int
            The rows of a partition, of 33 bytes each. It has no effect on the graph.
        seed : int, Generator, SeedSequence, RandomState or random.Random, optional
            It is used at once, so a frame always computes to the same graph.

        Returns
        -------
        dask.dataframe.DataFrame
            A lazy row for each step and the initial edge, with ``source``, ``target``, ``weight``,
            ``scenario`` and ``step``. A node is ``2 * step`` if it was born as a source or with a
            loop, and ``2 * step + 1`` if as a target.

        References
        ----------
        P. Sanders and C. Schulz (2016) do this for Barabási-Albert graphs: Scalable generation of
        scale-free graphs. *Information Processing Letters* 116, 489-491.

        Examples
        --------
        >>> model = wd.PAModel(alpha=0.5, beta=0.5)
        >>> edges = model.generate_dask(10**9, partition_size=10**6, seed=1)
        >>> edges.tail(1).step.tolist()
        [1000000000]
        """
        process = self._process(directed=self.directed is not False)
        model = linear_model(
            vars(self),
            preferences=process.preferences,
            drawn=process.draws,
            thresholds=process.thresholds,
            only_scenario=process.only_scenario,
        )
        return edge_frame(model, steps, partition_size, seed)

    def _plan_from_default_start(self, arguments: dict[str, Any]) -> GrowthPlan:
        """Reuse the last plan if it fits, because small graphs are made by the thousand."""
        if self._last_plan is not None:
            last_arguments, plan = self._last_plan
            if all(map(_is_same, arguments.values(), last_arguments.values())):
                return plan
        plan = self._plan(initial_graph=None, **arguments)
        # A plan with times holds an array as long as the run, which is too much to keep.
        if not plan.timed and IMMUTABLE_TYPES.issuperset(map(type, arguments.values())):
            object.__setattr__(self, "_last_plan", (arguments, plan))
        return plan

    def _plan(
        self,
        initial_graph: Any,
        *,
        steps: int,
        times: Any,
        method: str,
        create_using: Any,
        edge_attrs: Attrs,
        node_attrs: Attrs,
        side_fitness: tuple[SideFitness | None, ...] = (),
    ) -> GrowthPlan:
        """Check the arguments of one call against the model."""
        request = {"steps": steps, "edges_per_step": self.edges_per_step}
        steps = check_count("steps", steps, 0, _MOST_STEPS)
        if initial_graph is None:
            initial = _ONE_EDGE[self.directed is not False]
        else:
            initial = read_initial_graph(initial_graph, directed=self.directed)
        process = self._process(directed=initial.directed)
        if side_fitness:
            assert len(side_fitness) == len(process.preferences)
            process = replace(process, fitness=None, side_fitness=side_fitness)
        output = Output(
            create_using,
            directed=initial.directed,
            edge_attrs=edge_attrs,
            node_attrs=node_attrs,
        )
        return GrowthPlan(
            process=process,
            initial=initial,
            steps=steps,
            counts=self._counts,
            method=method,
            output=output,
            request=request,
            times=times,
        )

    def __repr__(self) -> str:
        shown = []
        for field in fields(self):
            value = getattr(self, field.name)
            default = 0 if field.name in SCENARIOS else field.default
            if value != default:
                shown.append(f"{field.name}={value!r}")
        return f"PAModel({', '.join(shown)})"

    def _state(self) -> State:
        return {"arguments": {field.name: getattr(self, field.name) for field in fields(self)}}

    def _restore(self, state: State) -> None:
        PAModel.__init__(self, **state["arguments"])


@lru_cache(maxsize=_CACHED_MODELS, typed=True)
def _cached_model(**arguments: Any) -> PAModel:
    return PAModel(**arguments)


def _is_immutable(value: object) -> bool:
    if type(value) is tuple:
        return {int, float}.issuperset(map(type, value))
    return type(value) in IMMUTABLE_TYPES


def _model(**arguments: Any) -> PAModel:
    """The model, from a cache if possible: checking one takes longer than growing a small graph."""
    values = arguments.values()
    # The first test is a quick form of the second, for the usual call without a tuple.
    if IMMUTABLE_TYPES.issuperset(map(type, values)) or all(map(_is_immutable, values)):
        return _cached_model(**arguments)
    return PAModel(**arguments)


def pa_graph(
    steps: int,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    xi: float | None = None,
    rho: float | None = None,
    beta_loops: bool = True,
    source_first: bool = True,
    weights: DistributionLike = None,
    edges_per_step: DistributionLike = 1,
    fitness: DistributionLike = None,
    source_preference: PreferenceLike | None = None,
    target_preference: PreferenceLike | None = None,
    source_replace: bool = True,
    target_replace: bool = True,
    group_probs: Sequence[float] | None = None,
    reciprocal_probs: Sequence[Sequence[float]] | None = None,
    reciprocal_loops: bool = False,
    preference: PreferenceLike | None = None,
    replace: bool = True,
    source_aging: AgingLike = None,
    target_aging: AgingLike = None,
    aging: AgingLike = None,
    directed: bool | None = None,
    initial_graph: Any = None,
    times: Any = None,
    method: str = "auto",
    seed: Seed = None,
    create_using: CreateUsing[MultiGraphT] = None,
    edge_attrs: Attrs = True,
    node_attrs: Attrs = True,
    progress: bool = False,
) -> MultiGraphT:
    r"""Grow a weighted network by general preferential attachment.

    Each step adds edges. Each edge draws a scenario, which says which of its ends are new nodes.
    An old node :math:`v` is drawn with probability

    .. math:: \frac{\eta_v\, f(s^{out}_v, s^{in}_v)}{\sum_u \eta_u\, f(s^{out}_u, s^{in}_u)},

    where :math:`f` is the source or the target preference, :math:`s` a strength and :math:`\eta`
    the fitness. These scores are frozen during a step: its new nodes and weights count from the
    next one.

    Parameters
    ----------
    steps : int
        The number of steps. A whole float such as ``1e6`` will do.
    alpha, beta, gamma, xi, rho : float, optional
        The probabilities of an edge from a new node to an old one, between old nodes, from an old
        node to a new one, between new nodes, and of a loop on a new node. They sum to 1, and those
        left out are 0. If none is given, ``alpha=1``.
    beta_loops : bool
        If false, the second end of a beta edge is drawn with the first left out.
    source_first : bool
        Whether that first end is the source.
    weights : distribution, optional
        The weight of each new edge; 1 by default. A distribution is a number, a SciPy
        distribution, or a callable ``(rng, size) -> array``. Its values must be positive.
    edges_per_step : distribution
        The number of edges in each step, reciprocal ones not counted.
    fitness : distribution, optional
        A factor on a node's scores, drawn at its birth. An initial node with a ``fitness``
        attribute keeps that.
    source_preference, target_preference : tuple, str or function, optional
        For directed graphs; by default ``"outs + 1"`` and ``"ins + 1"``. One of:

        - ``(a1, a2, a3, a4, a5)``, for ``a1*outs**a2 + a3*ins**a4 + a5``, with ``0**0 = 1``;
        - an expression in ``outs`` and ``ins``, of numbers, arithmetic, comparisons, ``and``,
          ``or``, ``not``, ``a if c else b``, ``pow``, ``sqrt``, ``log``, ``log1p``, ``exp``,
          ``min``, ``max`` and ``abs``, at most 2000 characters long and 100 levels deep;
        - a C function ``double f(double outs, double ins)``: a ``scipy.LowLevelCallable``, a numba
          ``cfunc`` or a ctypes function;
        - any Python callable ``f(outs, ins)``, which is slower.
    source_replace, target_replace : bool
        If false, a node is drawn as a source (as a target) at most once in a step.
    group_probs : sequence of float, optional
        The probability that a new node is in group 0, 1, and so on. An initial node is in the group
        of its ``group`` attribute, or else in group 0.
    reciprocal_probs : matrix of float, optional
        An edge ``u -> v`` is followed by ``v -> u``, with a fresh weight, with probability
        ``reciprocal_probs[group(v)][group(u)]``. ``[[p]]`` needs no ``group_probs``.
    reciprocal_loops : bool
        Whether loops are reciprocated too.
    preference : tuple, str or function, optional
        For undirected graphs; by default ``"s + 1"``. As above, but of the one strength ``s``, to
        which a loop adds its weight twice. The tuple is ``(b1, b2)``, for ``s**b1 + b2``.
    replace : bool
        For undirected graphs. If false, a node is drawn at most once in a step.
    source_aging, target_aging, aging : str or callable, optional
        A factor on a node's score, by its age: the step's time less that of its birth. ``aging`` is
        for undirected graphs. It is an expression in ``age``, such as ``"exp(-0.01 * age)"``,
        ``"(age + 1)**-1.5"`` or ``"age <= 50"``, or a callable on an array of ages. It must be
        finite, not negative and never rise; it may reach 0.
    directed : bool, optional
        By default as ``initial_graph``, and true if there is none.
    initial_graph : graph, optional
        Anything that `as_array_graph` takes; by default one edge ``0 -> 1`` of weight 1. The result
        keeps its labels and attributes, but for those named under Returns. New nodes are numbered
        from its number of nodes, or from above its largest numeric label.
    times : sequence of numbers or dates, optional
        The time of each step, which never falls. Steps that share a time are a period: scores are
        frozen for all of it, and nodes born in it cannot be drawn. An initial node was born at its
        ``time`` attribute, or else one unit before the first time. By default 1, 2, 3, ..., or
        onward from the latest ``time`` in the initial graph. Dates are ``datetime64`` values,
        ``date`` or ``datetime`` objects, pandas' Timestamps or Periods, or ISO text. With dates the
        unit is a day, for ages too, and every ``time`` is a date, in the initial graph and in the
        result.
    method : {"auto", "bag", "tree", "linear"}
        How nodes are drawn; all give the same distribution. ``"bag"`` takes constant time per draw
        and needs preferences that have the tuple's form and never decrease. ``"tree"`` takes
        logarithmic time, and ``"linear"`` is the plain baseline. ``"auto"`` is the bag where it is
        valid, else the tree. R's ``"bagx"`` and ``"binary"`` mean ``"bag"`` and ``"tree"``. The bag
        takes no aging.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    create_using : class or instance, optional
        ``nx.MultiDiGraph`` or ``nx.MultiGraph`` (the default), ``nx.DiGraph`` or ``nx.Graph``
        (parallel edges merge and their weights add), ``igraph.Graph`` or `ArrayGraph`.
    edge_attrs, node_attrs : bool, str or iterable of names
        Which attributes the result has, of those under Returns and the initial graph's: all, none,
        or those named. Leaving some out saves time and memory, and the network is the same.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    graph
        Its edges have ``weight``, ``scenario`` (see `Scenario`) and ``step`` (0 for the initial
        graph). Its nodes have ``out_strength``, ``in_strength``, ``source_preference`` and
        ``target_preference`` (undirected: ``strength`` and ``preference``), and ``group`` and
        ``fitness`` if those are in use. With ``times`` or an aging, nodes and edges have ``time``.
        The preferences include neither the fitness nor the aging.

    Raises
    ------
    ValueError
        If a score is negative, NaN or infinite, or the scores' total overflows.
    MemoryError
        At once, if the result would not fit in memory. The error is a ValueError too.

    Warns
    -----
    RuntimeWarning
        Once, if steps ended early because no node with a positive score was left to draw.

    References
    ----------
    Y. Yuan, T. Wang, J. Yan and P. Zhang (2023). Generating general preferential attachment
    networks with R package wdnet.

    Examples
    --------
    >>> from scipy import stats
    >>> G = wd.pa_graph(1000, alpha=0.2, beta=0.6, gamma=0.2, weights=stats.gamma(5, scale=0.2),
    ...                 target_preference="log(ins + 1) + 1", seed=1)
    >>> type(G).__name__, G.number_of_edges()
    ('MultiDiGraph', 1001)
    """
    model = _model(
        alpha=alpha,
        beta=beta,
        gamma=gamma,
        xi=xi,
        rho=rho,
        beta_loops=beta_loops,
        source_first=source_first,
        weights=weights,
        edges_per_step=edges_per_step,
        fitness=fitness,
        source_preference=source_preference,
        target_preference=target_preference,
        source_replace=source_replace,
        target_replace=target_replace,
        group_probs=group_probs,
        reciprocal_probs=reciprocal_probs,
        reciprocal_loops=reciprocal_loops,
        preference=preference,
        replace=replace,
        source_aging=source_aging,
        target_aging=target_aging,
        aging=aging,
        directed=directed,
    )
    return model.generate(
        steps,
        initial_graph=initial_graph,
        times=times,
        method=method,
        seed=seed,
        create_using=create_using,
        edge_attrs=edge_attrs,
        node_attrs=node_attrs,
        progress=progress,
    )
