"""The Forest Fire model."""

import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import MAX_INDEX, check_count, check_real, describe, show
from ..._util.memory import TooLargeError, require_memory
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Seed
from ...graph._array_graph import ArrayGraph
from ...graph._types import CreateUsing, DiGraphT
from .._links import MeanLinks
from .._newcomers import Newcomers
from ._fire_kernel import FireKernel
from ._run import GrownEdges, KernelBytes, WalkRun

# The kernel's arrays reserve this much for each edge that they have room for.
_RESERVED_BYTES_PER_EDGE = 40
# An edge that exists has written to at least this much of them.
_HELD_BYTES_PER_EDGE = 16
# The peak comes while the arrays move to more room.
_PEAK_BYTES = KernelBytes(per_node=100, per_edge=64)


def forest_fire_graph(
    n: int,
    *,
    p_forward: float,
    backward_ratio: float = 1,
    ambassadors: int = 1,
    attributes: Any = None,
    attribute: Hashable = "attribute",
    initial_graph: Any = None,
    seed: Seed = None,
    create_using: CreateUsing[DiGraphT] = None,
    progress: bool = False,
) -> DiGraphT:
    """Grow a directed network in which each newcomer links to all that a fire reaches.

    The newcomer sets fire to ``ambassadors`` old nodes, drawn uniformly with replacement. Each
    burning node in turn, first come first served, sets fire to x of the unburnt nodes that it
    links to, and then to y of those that link to it, or to all if there are fewer. They are chosen
    uniformly and in random order. x and y are geometric from 0, with the mean ``p / (1 - p)``,
    where p is ``p_forward`` for x and ``p_forward * backward_ratio`` for y.

    Parameters
    ----------
    n : int
        The number of nodes in the result.
    p_forward : float
        From 0, and below 1.
    backward_ratio : float
        From 0, and below ``1 / p_forward``.
    ambassadors : int
    attributes, attribute : optional
        As in `arw_graph`. The values are only assigned, and have no effect on links.
    initial_graph : graph, optional
        As in `arw_graph`. By default one node, or a path of the nodes that a sequence
        ``attributes`` leaves over.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    create_using : class or instance, optional
        As in `pa_graph`, but by default ``nx.DiGraph``.
    progress : bool

    Returns
    -------
    graph
        Its edges point from newer to older nodes.

    Raises
    ------
    MemoryError
        Also a ``ValueError``: as soon as the fires so far show that the graph will not fit.

    Notes
    -----
    This is the rule of igraph's ``Forest_Fire``, except that igraph takes a node's neighbours in
    their stored order when x or y is at least their number.

    References
    ----------
    J. Leskovec, J. Kleinberg and C. Faloutsos (2007). Graph evolution: densification and
    shrinking diameters.

    Examples
    --------
    >>> G = wd.forest_fire_graph(1000, p_forward=0.3, seed=1)
    >>> G.number_of_edges() > 2000
    True
    """
    forward = check_real("p_forward", p_forward, low=0, high=1)
    ratio = check_real("backward_ratio", backward_ratio, low=0)
    if max(forward, forward * ratio) >= 1:
        raise ValueError(
            "p_forward and p_forward * backward_ratio must be below 1, got "
            f"p_forward={show(p_forward)} and backward_ratio={show(backward_ratio)}"
        )
    ambassadors = check_count("ambassadors", ambassadors, low=0, high=MAX_INDEX)
    # The fires decide the number of links, so none are planned and the start is a single node.
    links = MeanLinks(0)
    newcomers = Newcomers(
        n=n,
        links=links,
        directed=True,
        initial_graph=initial_graph,
        attributes=attributes,
        attribute=attribute,
        seed=seed,
        create_using=create_using,
        request={"n": n},
    )

    run = WalkRun(newcomers, links, kernel_bytes=_PEAK_BYTES)
    # The average newcomer finds n / 2 old nodes. Ambassadors may repeat, so count half of them.
    fewest_edges = newcomers.count * min(ambassadors, newcomers.n / 2) / 2
    require_memory(run.bytes_needed(fewest_edges), {"n": n, "ambassadors": ambassadors})
    model = partial(
        grow_forest_fire,
        n=newcomers.n,
        p_forward=forward,
        backward_ratio=ratio,
        ambassadors=ambassadors,
        bytes_needed=run.bytes_needed,
    )
    return run.grow(model, progress=progress)


def _kernel_bytes(edges: float) -> float:
    return _PEAK_BYTES.per_edge * edges


def grow_forest_fire(
    start: ArrayGraph,
    *,
    n: int,
    p_forward: float,
    backward_ratio: float,
    rng: np.random.Generator,
    report: Report = None,
    ambassadors: int = 1,
    most_edges: float = math.inf,
    bytes_needed: Callable[[float], float] = _kernel_bytes,
) -> GrownEdges:
    """Grow the edges from checked arguments. No newcomer gives up in this model.

    Raises `TooLargeError` once there are more than ``most_edges`` edges in all, or if the
    ``bytes_needed`` for the number of edges to be expected cannot be had.
    """
    guard = _FireSizeGuard(
        start,
        n=n,
        most_edges=most_edges,
        bytes_needed=bytes_needed,
        request={"n": n, "p_forward": p_forward, "backward_ratio": backward_ratio},
    )
    kernel = FireKernel(
        start,
        ambassadors=np.full(n - start.number_of_nodes(), ambassadors, dtype=np.int32),
        p_forward=p_forward,
        p_backward=p_forward * backward_ratio,
        most_edges=most_edges,
        check_size=guard.check,
        seed=kernel_seed(rng),
        pulse=Pulse(report),
    )
    source, target, gave_up = kernel.run()
    return GrownEdges(source=source, target=target, gave_up=gave_up)


class _FireSizeGuard:
    """Stops a run as soon as the fires so far show that its graph will be too large."""

    def __init__(
        self,
        start: ArrayGraph,
        *,
        n: int,
        most_edges: float,
        bytes_needed: Callable[[float], float],
        request: dict[str, object],
    ) -> None:
        self._n = n
        self._most_edges = most_edges
        self._bytes_needed = bytes_needed
        self._request = request
        self._last_nodes = start.number_of_nodes()
        self._last_edges = start.number_of_edges()

    def check(self, nodes: int, edges: int) -> None:
        """Raise `TooLargeError` unless a graph of this size so far can be finished."""
        if edges > self._most_edges:
            raise _too_much_fire(
                f"{describe(self._request)} makes over {self._most_edges:,.0f} edges; ask for less"
            )

        # Fires grow with the graph, so their recent size is a low estimate of those to come.
        recent_fire_size = (edges - self._last_edges) / (nodes - self._last_nodes)
        expected_edges = edges + recent_fire_size * (self._n - nodes)
        self._last_nodes = nodes
        self._last_edges = edges

        bytes_to_finish = self._bytes_needed(expected_edges) - _HELD_BYTES_PER_EDGE * edges
        # The kernel is about to make room for twice the edges, and for one more fire.
        bytes_to_go_on = _RESERVED_BYTES_PER_EDGE * (2 * edges + self._n)
        try:
            require_memory(max(bytes_to_finish, bytes_to_go_on), self._request)
        except TooLargeError as error:
            reason = f"with {edges:,} edges among {nodes:,} nodes so far, {error}"
            raise _too_much_fire(reason) from None


def _too_much_fire(reason: str) -> TooLargeError:
    return TooLargeError(
        f"the fire burns too much: {reason}, such as a lower p_forward or backward_ratio"
    )
