"""Rewire a graph to chosen assortativity coefficients."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._util.checks import check_count, check_flag, check_real, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import as_generator, kernel_seed
from ..._util.types import Floats, Offsets, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._like import Like
from ...graph._types import CallerT
from ...measures._mixing import PAIRS
from ..swaps._metropolis import MetropolisChain
from ..swaps._simple import require_simple_degrees
from ..swaps._wiring import Wiring
from ._arguments import Interval, Targets, check_bounds, check_mixing, warn_of_weighted_target
from ._bounds import Bounds
from ._classes import DegreeClasses, coefficients_of
from ._result import Rewiring
from ._run import RewiringRun
from ._steering import Steering

_LOG_OF_ZERO = -1e4  # It is finite, so that the chain can leave a graph that has such edges.
_BYTES_PER_NODE = 80
_BYTES_PER_EDGE = 50
_BYTES_PER_SIMPLE_EDGE = 114  # A simple graph also needs the set of its edges.


@dataclass(frozen=True, kw_only=True)
class _RewiringAim:
    """The bounds to be met, and the way there: either steering or a mixing to follow."""

    bounds: Bounds
    build_mixing: Callable[[], Floats]
    steering: Steering | None = None
    log_mixing: Floats | None = None


def rewire_assortativity(
    G: CallerT,
    target: Interval | Targets | None = None,
    *,
    mixing: Any = None,
    simple: bool = False,
    tol: float = 0.005,
    max_sweeps: int = 1000,
    history: bool = False,
    seed: Seed = None,
    progress: bool = False,
) -> Rewiring[CallerT]:
    r"""A random graph with the degrees of G and chosen degree assortativity coefficients.

    A swap turns :math:`(a \to b, c \to d)` into :math:`(a \to d, c \to b)`. Under a mixing
    :math:`\eta` it is made with probability :math:`\min(1, \eta_{ad} \eta_{cb} / \eta_{ab}
    \eta_{cd})`. For a target, the chain starts from the mixing of greatest entropy and is steered
    by the achieved coefficients. It stops within ``tol`` of the target once it has mixed, and warns
    if it could not mix. A sweep is one attempt per edge; where the target is hard to sample, it is
    at least 1000 attempts. Graphs with the same coefficients are equally likely, and with up to 200
    edges so are all within ``tol``. The manual's page on rewiring has the details.

    Weights play no part, and degrees count parallel edges. To keep G's own coefficients, measure
    them with ``weight=None``; a target that is G's weighted coefficient brings a warning.

    Parameters
    ----------
    G : graph
    target : float, (low, high) or dict
        For an undirected graph, a value or an interval. For a directed one, a dict from any of
        ``("out", "out")``, ``("out", "in")``, ``("in", "out")`` and ``("in", "in")`` to those.
    mixing : array_like, optional
        In place of a target: the share of edges from each degree class to each other, such as the
        ``mixing`` of an earlier result. A row is a distinct (out-degree, in-degree) of the sources
        and a column one of the targets, in ascending order; undirected, each is a degree. The chain
        follows it without steering, and ``tol`` applies to the coefficients that it implies.
    simple : bool
        If true, the result has no loop or parallel edge. Those that G has are swapped away.
    tol : float
    max_sweeps : int
    history : bool
        Whether to keep every swap.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    progress : bool

    Returns
    -------
    Rewiring
        ``graph``
            Of G's type, with its labels and attributes; in NetworkX a multigraph unless ``simple``.
            A directed edge keeps its attributes and its source. In a matrix, parallel edges add up.
        ``achieved``
            The coefficient, or for a directed graph a dict of all that are defined.
        ``converged``
            Whether they are within ``tol``. If not, there is also a warning.
        ``trace``
            The coefficients at the start and after each sweep; a column for each of ``achieved``.
        ``mixing``, ``source_classes``, ``target_classes``
            The mixing that was aimed at, and the degrees of its rows and columns.
        ``history``
            None, or a row ``(e, f)`` for each swap: edges e and f, numbered as in
            ``as_array_graph(G)``, exchanged targets. An undirected graph has a third column, which
            is 0 where the target of e was exchanged with the source of f instead.

    Raises
    ------
    ValueError
        Before any swap, if a target is undefined or out of reach (see `assortativity_range`), or
        if ``simple`` is true and no simple graph has the degrees of G.

    References
    ----------
    T. Wang, J. Yan, Y. Yuan and P. Zhang (2022). Generating directed networks with predetermined
    assortativity measures. *Statistics and Computing* 32, 91.

    Examples
    --------
    >>> G = nx.barabasi_albert_graph(1000, 3, seed=1)
    >>> result = wd.rewire_assortativity(G, 0.1, simple=True, seed=1)
    >>> result.converged, round(nx.degree_assortativity_coefficient(result.graph), 1)
    (True, 0.1)
    """
    if target is None and mixing is None:
        raise ValueError("give either target or mixing, got neither")
    if target is not None and mixing is not None:
        raise ValueError("give either target or mixing, got both")
    simple = check_flag("simple", simple)
    history = check_flag("history", history)
    tol = check_real("tol", tol, low=0)
    max_sweeps = check_count("max_sweeps", max_sweeps, low=1)
    rng = as_generator(seed)

    like = Like(G, multigraph=not simple)
    graph = like.graph
    _require_memory(graph, simple=simple)
    classes = DegreeClasses(graph)
    if simple:
        require_simple_degrees(graph)
    if mixing is None:
        aim = _aim_at_target(target, graph=graph, classes=classes, tol=tol)
    else:
        aim = _aim_at_mixing(mixing, classes=classes)

    wiring = Wiring(graph, simple=simple, classes=classes.of_nodes)
    chain = MetropolisChain(
        wiring,
        kernel_seed(rng),
        source_features=classes.sources.features,
        target_features=classes.targets.features,
        log_mixing=aim.log_mixing,
    )
    with progress_bar(progress, total=None, unit="sweep") as report:
        run = RewiringRun(
            chain,
            graph=graph,
            bounds=aim.bounds,
            tol=tol,
            max_sweeps=max_sweeps,
            keeps_history=history,
            report=report,
        )
        if aim.steering is None:
            run.follow_mixing()
        else:
            run.steer_to_target(aim.steering)

    trace, achieved = _trace_and_achieved(run, classes)
    if not run.on_target:
        hint = "; a simple graph may not reach it at all" if simple else ""
        warn(
            f"rewiring did not converge: after max_sweeps={max_sweeps} it has {show(achieved)}, "
            f"which is {run.miss:.3g} from its target, and tol={tol:g}{hint}"
        )
    elif run.doubt is not None:
        warn(run.doubt)

    new_source, new_target = wiring.edges()
    return Rewiring(
        graph=like.with_ends(source=new_source, target=new_target),
        achieved=achieved,
        converged=run.on_target,
        trace=trace,
        history=_history_by_edges(run, directed=graph.directed),
        source_classes=classes.source_degrees,
        target_classes=classes.target_degrees,
        _build_mixing=aim.build_mixing,
    )


def _require_memory(graph: ArrayGraph, *, simple: bool) -> None:
    bytes_per_edge = _BYTES_PER_SIMPLE_EDGE if simple else _BYTES_PER_EDGE
    size = _BYTES_PER_NODE * graph.number_of_nodes() + bytes_per_edge * graph.number_of_edges()
    require_memory(size, {"G": graph})


def _aim_at_target(
    target: Any, *, graph: ArrayGraph, classes: DegreeClasses, tol: float
) -> _RewiringAim:
    bounds = check_bounds("target", target, classes)
    warn_of_weighted_target(graph, bounds)
    steering = Steering(classes, bounds, tol=tol)
    build_mixing = partial(steering.mixing.on_classes, classes)
    return _RewiringAim(bounds=bounds, build_mixing=build_mixing, steering=steering)


def _aim_at_mixing(given: Any, *, classes: DegreeClasses) -> _RewiringAim:
    """Aim at the coefficients that a mixing implies."""
    if not classes.defined:
        classes.require_defined(0)  # This raises, with the reason.
    mixing = check_mixing(given, classes)
    implied = coefficients_of(mixing, classes.sources, classes.targets)
    bounds = {k: (implied[k], implied[k]) for k in classes.defined}
    log_mixing = np.full(mixing.shape, _LOG_OF_ZERO)
    np.log(mixing, out=log_mixing, where=mixing > 0)
    return _RewiringAim(bounds=bounds, build_mixing=mixing.copy, log_mixing=log_mixing)


def _trace_and_achieved(
    run: RewiringRun, classes: DegreeClasses
) -> tuple[Floats, float | dict[tuple[str, str], float]]:
    """Return the coefficients that are defined: after each sweep, and at the end."""
    trace = np.clip(run.trace, -1, 1)  # Rounding can take a correlation just past 1.
    if not classes.directed:
        return trace[:, 0], float(trace[-1, 0])
    achieved = {PAIRS[k]: float(trace[-1, k]) for k in classes.defined}
    return trace[:, classes.defined], achieved


def _history_by_edges(run: RewiringRun, *, directed: bool) -> Offsets | None:
    """Return the swaps as `Rewiring` has them. The run has end 2e or 2e + 1 for edge e."""
    if run.history is None:
        return None
    ends = np.concatenate(run.history)
    edges = ends // 2
    if directed:
        return edges
    second_side = ends[:, 1] % 2  # The first end is always a target.
    return np.column_stack([edges, second_side])
