"""The weighted rich-club coefficient (Opsahl, Colizza, Panzarasa and Ramasco 2008)."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Floats
from .._util.warn import warn
from ..convert._columns import as_sequence, plain_values
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, PerNode
from ._pairs import Pairs
from ._strengths import in_mode, neighbour_counts, node_strengths

_ROUNDING = 1e-12  # of a strength, which the order of its sum can change


def read_richness(
    G: Any, richness: PerNode, weight: Hashable | None
) -> tuple[CallerGraph, str | Floats]:
    """The graph, and "degree", "strength" or a number for each node."""
    if isinstance(richness, str) and richness in ("degree", "strength"):
        return CallerGraph(G, weight), richness
    caller = CallerGraph(G, weight, richness)
    return caller, caller.numbers("richness", caller.values("richness", richness))


def rich_club(
    caller: CallerGraph, thresholds: Any, richness: str | Floats, mode: str
) -> dict[float, float]:
    """See `weighted_rich_club`. A club without an edge has NaN."""
    pairs = Pairs(caller.graph, caller.given_weights)
    (tails, heads), (pair, back) = pairs.ends(), np.nonzero(pairs.links)
    weights = pairs.weights[pair, back].astype(float)
    ends = np.where(back, heads[pair], tails[pair]), np.where(back, tails[pair], heads[pair])
    graph = in_mode(ArrayGraph._trusted(*ends, range(caller.size), caller.graph.directed), mode)
    wealth: Any
    if not isinstance(richness, str):
        wealth, margin = richness, 1.0
    elif richness == "degree":
        wealth, margin = neighbour_counts(graph, None, mode), 1.0
    else:
        wealth, margin = node_strengths(graph, weights, mode), 1 + _ROUNDING
    poorer = np.minimum(wealth[graph.source], wealth[graph.target])
    order = np.argsort(poorer)[::-1]
    if thresholds is None:
        keys = np.unique(wealth)
        keys = keys[:-1][(keys[1:] > keys[:-1] * margin)]  # the last of those that tie
        keys = keys[keys * margin < poorer.max()] if len(poorer) else keys[:0]
    else:
        keys = as_sequence("thresholds", [thresholds] if is_real(thresholds) else thresholds)
        if first_invalid(as_floats(keys)) is not None:
            raise ValueError(f"thresholds must be finite numbers, got {show(thresholds)}")
    counts = len(poorer) - poorer[order[::-1]].searchsorted(as_floats(keys) * margin, "right")
    held, most = (
        np.append(np.nan, x.cumsum())[counts] for x in (weights[order], np.sort(weights)[::-1])
    )
    return dict(zip(plain_values(keys), np.minimum(held / most, 1).tolist(), strict=True))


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
    caller, wealth = read_richness(G, richness, weight)
    curve = rich_club(caller, thresholds, wealth, mode)
    if empty := [threshold for threshold, value in curve.items() if np.isnan(value)]:
        warn(f"the rich club has no edge at the thresholds {show(empty)}, so it is nan there")
    return curve
