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
from ._arrivals import Arrivals, Grown
from ._walk import Fire

_RESERVED_PER_EDGE = 40  # bytes in the kernel's arrays
_HELD_PER_EDGE = 16  # the least of them that an edge has written to
_PEAK_PER_EDGE = 64  # while the arrays move to more room


def burn(
    initial: ArrayGraph,
    n: int,
    parameters: tuple[float, float],
    rng: np.random.Generator,
    report: Report = None,
    *,
    ambassadors: int = 1,
    most_edges: float = math.inf,
    size: Callable[[float], float] = lambda edges: _PEAK_PER_EDGE * edges,
) -> Grown:
    """Sources, targets and 0 (nobody gives up), for (p_forward, backward_ratio).

    Raises `TooLargeError` once there are more than ``most_edges`` edges in all, or if the
    ``size`` in bytes of the edges to be expected cannot be had.
    """
    p_forward, backward_ratio = parameters
    request = {"n": n, "p_forward": p_forward, "backward_ratio": backward_ratio}
    before = initial.number_of_nodes(), initial.number_of_edges()

    def refusal(reason: str) -> TooLargeError:
        return TooLargeError(
            f"the fire burns too much: {reason}, such as a lower p_forward or backward_ratio"
        )

    def check(nodes: int, edges: int) -> None:
        nonlocal before
        if edges > most_edges:
            raise refusal(f"{describe(request)} makes over {most_edges:,.0f} edges; ask for less")
        # Fires grow with the graph, so their recent size is a low estimate of those to come.
        expected = edges + (edges - before[1]) / (nodes - before[0]) * (n - nodes)
        before, capacity = (nodes, edges), 2 * edges + n
        needed = max(size(expected) - _HELD_PER_EDGE * edges, _RESERVED_PER_EDGE * capacity)
        try:
            require_memory(needed, request)
        except TooLargeError as error:
            raise refusal(f"with {edges:,} edges among {nodes:,} nodes so far, {error}") from None

    links = np.full(n - before[0], ambassadors, dtype=np.int32)
    chances = p_forward, p_forward * backward_ratio
    kernel = Fire(initial, links, chances, most_edges, check, kernel_seed(rng), Pulse(report))
    return *kernel.run(), kernel.gave_up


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
    create_using: Any = None,
    progress: bool = False,
) -> Any:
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
    forward = check_real("p_forward", p_forward, 0, 1)
    ratio = check_real("backward_ratio", backward_ratio, 0)
    if max(forward, forward * ratio) >= 1:
        raise ValueError(
            "p_forward and p_forward * backward_ratio must be below 1, got "
            f"p_forward={show(p_forward)} and backward_ratio={show(backward_ratio)}"
        )
    ambassadors = check_count("ambassadors", ambassadors, 0, MAX_INDEX)
    common = attributes, attribute, initial_graph, seed, create_using
    new = Arrivals(n, 0, *common, footprint=(100, _PEAK_PER_EDGE), request={"n": n})
    least = new.steps * min(ambassadors, new.n / 2) / 2  # ambassadors may repeat
    require_memory(new.size(least), {"n": n, "ambassadors": ambassadors})
    model = partial(burn, new.start, new.n, (forward, ratio), new.rng)
    return new.grow(partial(model, ambassadors=ambassadors, size=new.size), progress)
