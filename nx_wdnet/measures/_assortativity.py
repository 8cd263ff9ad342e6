"""Assortativity by strength, by rank and by numeric features."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._util.checks import check_choice
from .._util.types import Column, Floats
from .._util.warn import warn
from ..graph._caller import CallerGraph, PerNode
from ._correlation import Feature, correlation
from ._mixing import PAIRS, ends_of, masses
from ._strengths import MODES, tied

# Strengths that vary by more than this, relative to their mean, drown the rounding of their sums.
_CLEAR_VARIATION = 2.0**-8


class _StrengthFeatures:
    """A graph's strengths, or their ranks, as features. Each is made once, when it is needed."""

    def __init__(self, caller: CallerGraph, rank: str | None) -> None:
        self._graph = caller.graph
        self._weights = caller.given_weights
        self._rank = rank
        self._strengths = masses(self._graph, self._weights)
        self._tied_strengths: dict[str, Column] = {}
        self._features: dict[tuple[str, str], Feature] = {}

    def get(self, mode: str, *, weighted_by: str) -> Feature:
        """Return the strength of one mode, with each node weighted by that of another.

        Over the edges' sources a node counts by its out-strength, and over their targets by its
        in-strength.
        """
        key = (mode, weighted_by) if self._graph.directed else ("out", "out")
        if key not in self._features:
            self._features[key] = self._make(*key)
        return self._features[key]

    def _make(self, mode: str, weighted_by: str) -> Feature:
        mass = self._strengths[weighted_by]
        if self._rank is None:
            feature = Feature(self._strengths[mode], mass)
            is_doubtful = feature.variation < _CLEAR_VARIATION
            if not is_doubtful:
                return feature
        # Rounding must neither pass for variance nor break a tie in rank. Ruling it out takes a
        # sort, which is why it comes second.
        if mode not in self._tied_strengths:
            ends = ends_of(self._graph, mode)
            self._tied_strengths[mode] = tied(
                self._strengths[mode], self._weights, *ends, rank=self._rank
            )
        return Feature(self._tied_strengths[mode], mass)


def _edge_correlation(caller: CallerGraph, at_source: Feature, at_target: Feature) -> float:
    graph = caller.graph
    return correlation(
        at_source,
        at_target,
        graph.source,
        graph.target,
        caller.given_weights,
        both_ways=not graph.directed,
    )


def strength_correlations(
    caller: CallerGraph, pairs: Iterable[tuple[str, str]], rank: str | None = None
) -> dict[tuple[str, str], float]:
    """Return the coefficient of each pair of modes, or NaN where it is undefined."""
    check_choice("rank", rank, (None, "average", "weighted"))
    features = _StrengthFeatures(caller, rank)
    coefficients = {}
    for x, y in pairs:
        at_source = features.get(x, weighted_by="out")
        at_target = features.get(y, weighted_by="in")
        coefficients[x, y] = _edge_correlation(caller, at_source, at_target)
    return coefficients


def warn_undefined(caller: CallerGraph, *, measure: str, constant: str) -> None:
    """Say why a measure is NaN. ``constant`` describes the values that do not vary."""
    if caller.weights.any():
        reason = f"there is no variance in {constant}"
    else:
        reason = "the graph has no edges of positive weight, and so no variance"
    warn(f"{measure} is undefined (nan), because {reason}")


def _profile(
    G: Any, pairs: Iterable[tuple[str, str]], *, rank: str | None, weight: Hashable | None
) -> dict[tuple[str, str], float]:
    """Return the `strength_correlations` of a caller's graph, and warn of undefined ones."""
    caller = CallerGraph(G, weight)
    profile = strength_correlations(caller, pairs, rank)
    undefined = [f"{x}-{y}" for (x, y), value in profile.items() if math.isnan(value)]
    if undefined:
        warn_undefined(
            caller,
            measure=f"the {', '.join(undefined)} assortativity",
            constant="the strengths of the edges' sources, or in those of their targets",
        )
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
    x = check_choice("x", x, MODES)
    y = check_choice("y", y, MODES)
    profile = _profile(G, [(x, y)], rank=rank, weight=weight)
    return profile[x, y]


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
    return _profile(G, PAIRS, rank=rank, weight=weight)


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
    x_values = _read_feature(caller, "x", x)
    y_values = x_values if y is None else _read_feature(caller, "y", y)
    mass = masses(caller.graph, caller.given_weights)
    at_source = Feature(x_values, mass["out"])
    at_target = Feature(y_values, mass["in"])
    value = _edge_correlation(caller, at_source, at_target)
    if math.isnan(value):
        warn_undefined(
            caller,
            measure="the feature assortativity",
            constant="the feature at the edges' sources, or at their targets",
        )
    return value


def _read_feature(caller: CallerGraph, name: str, argument: PerNode) -> Floats:
    column = caller.values(name, argument)
    if column.dtype.kind in "iu" and len(column) > 0:
        # A float cannot tell large integers apart, and a shift changes no correlation. Unsigned
        # arithmetic gives the true difference even where signed arithmetic would overflow.
        least = column.min(keepdims=True)
        column = column.astype(np.uint64) - least.astype(np.uint64)
    return caller.numbers(name, column)
