"""Rewire a graph to chosen assortativity coefficients."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._util.checks import check_count, check_flag, check_real, show
from .._util.memory import require_memory
from .._util.progress import progress_bar
from .._util.seeds import as_generator, kernel_seed
from .._util.state import restore_state
from .._util.types import Column, Floats, Offsets, Seed
from .._util.warn import warn
from ..convert._pandas import to_frame
from ..graph._like import Like
from ..measures._mixing import PAIRS
from ._arguments import Interval, Targets, check_bounds, check_mixing, warn_of_weighted_target
from ._classes import DegreeClasses
from ._run import Run
from ._simple import require_simple_degrees
from ._steering import Steering
from ._swaps import SwapChain

_STATE_VERSION = 1
_LOG_OF_ZERO = -1e4  # finite, so that the chain can leave a graph that has such edges


@dataclass(frozen=True, eq=False)
class Rewiring:
    """The result of `rewire_assortativity`, which describes its attributes.

    Examples
    --------
    >>> result = wd.rewire_assortativity(nx.karate_club_graph(), -0.3, tol=0.02, seed=1)
    >>> result.converged, result.mixing.shape
    (True, (11, 11))
    """

    graph: Any
    achieved: float | dict[tuple[str, str], float]
    converged: bool
    trace: Floats = field(repr=False)
    history: Offsets | None = field(repr=False)
    source_classes: Column = field(repr=False)
    target_classes: Column = field(repr=False)
    _build_mixing: Callable[[], Floats] = field(repr=False)

    @cached_property
    def mixing(self) -> Floats:
        """Built on first use, as it grows with the square of the number of classes."""
        return self._build_mixing()

    def to_pandas(self) -> Any:
        """The ``trace`` as a DataFrame: a row for each sweep, and a column for each coefficient."""
        pairs = self.achieved if isinstance(self.achieved, dict) else [()]
        names = ["_".join(("assortativity", *pair)) for pair in pairs]
        rows = self.trace.reshape(len(self.trace), -1).tolist()
        return to_frame(("sweep", *names), [(i, *row) for i, row in enumerate(rows)])

    def __getstate__(self) -> dict[str, Any]:
        state = {key: value for key, value in vars(self).items() if key != "_build_mixing"}
        return {**state, "mixing": self.mixing, "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)


Rewiring.__module__ = "nx_wdnet"  # pickles name the public path, which never moves


def rewire_assortativity(
    G: Any,
    target: Interval | Targets | None = None,
    *,
    mixing: Any = None,
    simple: bool = False,
    tol: float = 0.005,
    max_sweeps: int = 1000,
    history: bool = False,
    seed: Seed = None,
    progress: bool = False,
) -> Rewiring:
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
    if (target is None) == (mixing is None):
        raise ValueError(
            f"give either target or mixing, got {'neither' if mixing is None else 'both'}"
        )
    simple, history = check_flag("simple", simple), check_flag("history", history)
    tol, max_sweeps = check_real("tol", tol, 0), check_count("max_sweeps", max_sweeps, 1)
    rng = as_generator(seed)
    like = Like(G, multigraph=not simple)
    graph = like.graph
    require_memory(
        80 * graph.number_of_nodes() + (50 + 64 * simple) * graph.number_of_edges(), {"G": graph}
    )
    classes = DegreeClasses(graph)
    if simple:
        require_simple_degrees(graph)

    steering, log_mixing = None, None
    build_mixing: Callable[[], Floats]
    if mixing is None:
        bounds = check_bounds("target", target, classes)
        warn_of_weighted_target(graph, bounds)
        steering = Steering(classes, bounds, tol)
        build_mixing = partial(steering.mixing.on_classes, classes)
    else:
        classes.require_defined((classes.defined or [0])[0])
        mixing = check_mixing(mixing, classes)
        implied = (classes.sources.features.T @ mixing @ classes.targets.features).ravel()
        bounds = {k: (implied[k], implied[k]) for k in classes.defined}
        log_mixing = np.log(mixing, out=np.full(mixing.shape, _LOG_OF_ZERO), where=mixing > 0)
        build_mixing = mixing.copy

    chain = SwapChain(graph, classes, log_mixing, simple, kernel_seed(rng))
    with progress_bar(progress, None, "sweep") as report:
        run = Run(chain, graph, bounds, tol, max_sweeps, history, report)
        run.complete(steering)

    converged = run.on_target
    values = np.clip(run.trace, -1, 1)[:, classes.defined if graph.directed else 0]
    achieved = values[-1].tolist()
    if graph.directed:
        achieved = {PAIRS[k]: value for k, value in zip(classes.defined, achieved, strict=True)}
    if not converged:
        hint = "; a simple graph may not reach it at all" if simple else ""
        warn(
            f"rewiring did not converge: after max_sweeps={max_sweeps} it has {show(achieved)}, "
            f"which is {run.miss:.3g} from its target, and tol={tol:g}{hint}"
        )
    elif run.doubt:
        warn(run.doubt)
    return Rewiring(
        like.with_ends(*chain.edges()),
        achieved,
        converged,
        values,
        None if run.swaps is None else _as_edges(np.concatenate(run.swaps), graph.directed),
        classes.degrees[0],
        classes.degrees[1],
        build_mixing,
    )


def _as_edges(ends: Offsets, directed: bool) -> Offsets:
    return ends >> 1 if directed else np.column_stack([ends >> 1, ends[:, 1] & 1])
