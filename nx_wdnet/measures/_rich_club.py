"""The weighted rich-club coefficient (Opsahl, Colizza, Panzarasa and Ramasco 2008)."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Column, Floats
from .._util.warn import warn
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, PerNode
from ..graph._columns import as_sequence, plain_values
from ._pairs import Pairs
from ._strengths import in_mode, neighbour_counts, node_strengths

# Strengths tie within this ratio, because the order of a sum can change them by so much.
_STRENGTH_TIE_RATIO = 1 + 1e-12


def read_richness(
    G: Any, richness: PerNode, weight: Hashable | None
) -> tuple[CallerGraph, str | Floats]:
    """Read the graph, and the richness as "degree", "strength" or a number for each node."""
    if isinstance(richness, str) and richness in ("degree", "strength"):
        return CallerGraph(G, weight), richness
    caller = CallerGraph(G, weight, richness)
    column = caller.values("richness", richness)
    return caller, caller.numbers("richness", column)


def _simple_graph(caller: CallerGraph) -> tuple[ArrayGraph, Floats]:
    """Return the graph without loops and with parallel edges summed, and its weights."""
    pairs = Pairs(caller.graph, caller.given_weights)
    tails, heads = pairs.ends()
    pair, column = np.nonzero(pairs.links)
    is_backwards = column == 1
    graph = ArrayGraph._wrap(
        source=np.where(is_backwards, heads[pair], tails[pair]),
        target=np.where(is_backwards, tails[pair], heads[pair]),
        labels=range(caller.size),
        directed=caller.graph.directed,
    )
    return graph, pairs.weights[pair, column].astype(float)


def _default_thresholds(node_richness: Column, edge_richness: Column, tie_ratio: float) -> Column:
    """Return each distinct richness whose club has an edge; of any that tie, the greatest."""
    levels = np.unique(node_richness)
    if len(edge_richness) == 0:
        return levels[:0]
    is_below_next = levels[:-1] * tie_ratio < levels[1:]
    levels = levels[:-1][is_below_next]
    return levels[levels * tie_ratio < edge_richness.max()]


def _check_thresholds(thresholds: Any) -> Column:
    levels = as_sequence("thresholds", [thresholds] if is_real(thresholds) else thresholds)
    if first_invalid(as_floats(levels)) is not None:
        raise ValueError(f"thresholds must be finite numbers, got {show(thresholds)}")
    return levels


def _sums_of_first(weights: Floats, counts: Column) -> Floats:
    """Sum the first so many weights, for each count. A count of 0 gives NaN."""
    return np.append(np.nan, weights.cumsum())[counts]


def rich_club(
    caller: CallerGraph, thresholds: Any, richness: str | Floats, mode: str
) -> dict[float, float]:
    """Return the curve of `weighted_rich_club`, with NaN for a club without an edge."""
    graph, weights = _simple_graph(caller)
    return _curve(graph, weights, thresholds=thresholds, richness=richness, mode=mode)


def _curve(
    graph: ArrayGraph, weights: Floats, *, thresholds: Any, richness: str | Floats, mode: str
) -> dict[float, float]:
    graph = in_mode(graph, mode)
    node_richness: Column
    tie_ratio = 1.0
    if not isinstance(richness, str):
        node_richness = richness
    elif richness == "degree":
        node_richness = neighbour_counts(graph, None, mode)
    else:
        node_richness = node_strengths(graph, weights, mode)
        tie_ratio = _STRENGTH_TIE_RATIO

    # An edge is in a club if its poorer end is. So, with the edges in falling order of that end's
    # richness, each club holds the first so many.
    edge_richness = np.minimum(node_richness[graph.source], node_richness[graph.target])
    if thresholds is None:
        levels = _default_thresholds(node_richness, edge_richness, tie_ratio)
    else:
        levels = _check_thresholds(thresholds)
    rising = np.argsort(edge_richness)
    edges_outside = edge_richness[rising].searchsorted(as_floats(levels) * tie_ratio, side="right")
    edges_inside = len(weights) - edges_outside

    club_weight = _sums_of_first(weights[rising[::-1]], edges_inside)
    greatest_weight = _sums_of_first(np.sort(weights)[::-1], edges_inside)
    coefficients = np.minimum(club_weight / greatest_weight, 1)  # The two sums round differently.
    return dict(zip(plain_values(levels), coefficients.tolist(), strict=True))


def weighted_rich_club(
    G: Any,
    thresholds: Iterable[float] | None = None,
    *,
    richness: PerNode = "degree",
    mode: str = "out",
    weight: Hashable | None = "weight",
) -> dict[float, float]:
    r"""How much of the heaviest weights the rich nodes keep among themselves.

    The club at :math:`r` is the nodes whose richness is above :math:`r`. If :math:`e` edges join
    them, the coefficient is their weight over that of the :math:`e` heaviest edges of the graph.
    Loops are dropped and parallel edges summed first. Chance alone makes it vary with :math:`r`,
    so judge it against a `NullModel`, as `plotting.rich_club` does.

    Parameters
    ----------
    G : graph
    thresholds : sequence of numbers, optional
        By default every distinct richness whose club has an edge. Give them to compare graphs.
    richness : {"degree", "strength"} or per-node numbers
        The degree counts distinct neighbours. Strengths within a relative 1e-12 tie.
    mode : {"out", "in", "all"}
        Which degree or strength, in a directed graph.
    weight : hashable or None

    Returns
    -------
    dict
        From threshold to coefficient; ``nan``, with a warning, where the club has no edge.

    Warns
    -----
    RuntimeWarning
        If all weights are equal, since every coefficient is then 1.

    References
    ----------
    T. Opsahl, V. Colizza, P. Panzarasa and J. J. Ramasco (2008). Prominence and control: the
    weighted rich-club effect. *Physical Review Letters* 101, 168702.

    Examples
    --------
    >>> G = nx.Graph([(0, 1, {"weight": 4}), (1, 2, {"weight": 3}), (2, 3)])
    >>> wd.weighted_rich_club(G)
    {1: 0.75}
    """
    caller, checked_richness = read_richness(G, richness, weight)
    graph, weights = _simple_graph(caller)
    curve = _curve(graph, weights, thresholds=thresholds, richness=checked_richness, mode=mode)
    if len(weights) > 0 and np.ptp(weights) == 0:
        warn(
            f"all edges of G are equal by weight={show(weight)}, so the weighted rich club is 1 at "
            "every threshold; name the weights, or use NetworkX's rich_club_coefficient"
        )
    empty = [threshold for threshold, value in curve.items() if np.isnan(value)]
    if empty:
        warn(f"the rich club has no edge at the thresholds {show(empty)}, so it is nan there")
    return curve
