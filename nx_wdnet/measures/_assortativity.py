"""Assortativity by strength, by rank and by numeric features."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._util.checks import check_choice
from .._util.types import Column, Floats
from .._util.warn import warn
from ..graph._caller import CallerGraph, PerNode
from ._mixing import PAIRS, ends_of, masses
from ._strengths import MODES, tied
from ._sums import Feature, correlation

# Strengths that vary by more than this, relative to their mean, drown the rounding of their sums.
_CLEAR_VARIATION = 2.0**-8


def strength_correlations(
    caller: CallerGraph, pairs: Iterable[tuple[str, str]], rank: str | None = None
) -> dict[tuple[str, str], float]:
    """The coefficient of each pair, NaN if undefined."""
    check_choice("rank", rank, (None, "average", "weighted"))
    graph, weights = caller.graph, caller.given_weights
    strengths = masses(graph, weights)
    settled: dict[str, Column] = {}
    features: dict[tuple[str, str], Feature] = {}

    def feature(mode: str, end: str) -> Feature:
        if not graph.directed:
            mode = end = "out"
        if (mode, end) not in features:
            found = None if rank else Feature(strengths[mode], strengths[end])
            if found is None or found.variation < _CLEAR_VARIATION:
                if mode not in settled:
                    settled[mode] = tied(strengths[mode], weights, *ends_of(graph, mode), rank=rank)
                found = Feature(settled[mode], strengths[end])
            features[mode, end] = found
        return features[mode, end]

    edges = graph.source, graph.target, weights, not graph.directed
    return {(x, y): correlation(feature(x, "out"), feature(y, "in"), *edges) for x, y in pairs}


def warn_undefined(caller: CallerGraph, what: str, values: str) -> None:
    """Say why a coefficient is NaN."""
    reason = f"there is no variance in {values}"
    if not caller.weights.any():
        reason = "the graph has no edges of positive weight, and so no variance"
    warn(f"{what} is undefined (nan), because {reason}")


def _profile(
    G: Any, pairs: Iterable[tuple[str, str]], rank: str | None, weight: Hashable | None
) -> dict[tuple[str, str], float]:
    caller = CallerGraph(G, weight)
    profile = strength_correlations(caller, pairs, rank)
    if undefined := [f"{x}-{y}" for (x, y), value in profile.items() if math.isnan(value)]:
        values = "the strengths of the edges' sources, or in those of their targets"
        warn_undefined(caller, f"the {', '.join(undefined)} assortativity", values)
    return profile


def weighted_assortativity(
    G: Any,
    x: str = "out",
    y: str = "in",
    *,
    rank: str | None = None,
    weight: Hashable | None = "weight",
) -> float:
    r"""The correlation of strengths across edges, each edge counted by its weight.

    .. math:: \frac{\sum_{ij} W_{ij} (s^x_i - \bar s^x) (s^y_j - \bar s^y)}
              {\sigma^x \sigma^y \sum_{ij} W_{ij}}

    Means and deviations are weighted in the same way. An undirected edge is listed in both
    directions, a loop too. NetworkX's ``degree_assortativity_coefficient(weight=...)`` is another
    quantity: it uses strengths, but counts every edge once.

    Parameters
    ----------
    G : graph
    x, y : {"out", "in"}
        Which strength to take at the source, and which at the target.
    rank : {None, "average", "weighted"}
        Replace strengths by ranks among all nodes. ``"average"`` is the usual mid-rank. With
        ``"weighted"``, a strength :math:`s` that :math:`t` nodes share has the rank
        :math:`s (t + 1) / 2` plus the sum of all smaller strengths.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    float
        ``nan``, with a warning, if the strengths at either end do not vary.

    References
    ----------
    Y. Yuan, J. Yan and P. Zhang (2021). Assortativity measures for weighted and directed networks.
    *Journal of Complex Networks* 9, cnab017. The ranks are from Shen, Feng, Yan and Zhang (2025).

    Examples
    --------
    >>> round(wd.weighted_assortativity(nx.karate_club_graph(), weight=None), 4)
    -0.4756
    """
    pair = check_choice("x", x, MODES), check_choice("y", y, MODES)
    return _profile(G, [pair], rank, weight)[pair]


def assortativity_profile(
    G: Any, *, rank: str | None = None, weight: Hashable | None = "weight"
) -> dict[tuple[str, str], float]:
    """All four coefficients of `weighted_assortativity`, with its parameters.

    Returns
    -------
    dict
        From ``(x, y)`` to the coefficient.

    References
    ----------
    Y. Yuan, J. Yan and P. Zhang (2021). *Journal of Complex Networks* 9, cnab017.

    Examples
    --------
    >>> profile = wd.assortativity_profile(nx.DiGraph([(0, 1), (0, 2), (1, 2), (2, 3)]))
    >>> list(profile)
    [('out', 'out'), ('out', 'in'), ('in', 'out'), ('in', 'in')]
    >>> round(profile["in", "in"], 3)
    -0.302
    """
    return _profile(G, PAIRS, rank, weight)


def feature_assortativity(
    G: Any, x: PerNode, y: PerNode = None, *, weight: Hashable | None = "weight"
) -> float:
    r"""The correlation of numeric features across edges, each edge counted by its weight.

    It is `weighted_assortativity` with :math:`x_i` and :math:`y_j` in place of the strengths.

    Parameters
    ----------
    G : graph
    x, y : attribute name, mapping, Series or sequence
        The feature at the source and the one at the target, which is ``x`` by default. Every node
        needs a finite value.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    float
        ``nan``, with a warning, if the feature at either end does not vary.

    References
    ----------
    Y. Yuan, J. Yan and P. Zhang (2021). *Journal of Complex Networks* 9, cnab017.

    Examples
    --------
    >>> round(wd.feature_assortativity(nx.path_graph(4), [1, 2, 3, 4]), 3)
    0.455
    """
    caller = CallerGraph(G, weight, x, y)
    first = _feature(caller, "x", x)
    second = first if y is None else _feature(caller, "y", y)
    graph, weights = caller.graph, caller.given_weights
    mass = masses(graph, weights)
    features = Feature(first, mass["out"]), Feature(second, mass["in"])
    value = correlation(*features, graph.source, graph.target, weights, not graph.directed)
    if math.isnan(value):
        values = "the feature at the edges' sources, or at their targets"
        warn_undefined(caller, "the feature assortativity", values)
    return value


def _feature(caller: CallerGraph, name: str, argument: PerNode) -> Floats:
    column = caller.values(name, argument)
    if column.dtype.kind in "iu" and len(column):  # a float cannot tell large integers apart
        column = column.astype(np.uint64) - column.min(keepdims=True).astype(np.uint64)
    return caller.numbers(name, column)
