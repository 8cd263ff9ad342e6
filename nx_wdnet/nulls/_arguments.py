"""Check the ``target``, ``constraints`` and ``mixing`` arguments."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import as_floats, check_real, first_invalid, is_real, show
from .._util.types import Floats
from .._util.warn import warn_ambiguous
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph
from ..graph._weights import weight_key
from ..measures._assortativity import strength_correlations
from ..measures._mixing import PAIRS
from ._classes import Bounds, DegreeClasses

Interval: TypeAlias = float | Sequence[float]
Targets: TypeAlias = Mapping[tuple[str, str], Interval]

_SAME = 1e-9  # coefficients that differ by less are one number, rounded in two ways


def _interval(name: str, value: Any) -> tuple[float, float]:
    if is_real(value):
        value = (value, value)
    elif isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{name} must be a number or a pair (low, high), got {show(value)}")
    low, high = (check_real(name, end) for end in value)
    if low > high:
        raise ValueError(f"{name} must be (low, high) with low <= high, got {show(value)}")
    return low, high


def check_bounds(name: str, given: Any, classes: DegreeClasses) -> Bounds:
    """An interval for each coefficient that the argument names."""
    if not classes.directed:
        if isinstance(given, Mapping):
            raise TypeError(
                f"an undirected graph has one coefficient, so {name} must be a number or "
                f"(low, high), got {show(given)}"
            )
        bounds = {0: _interval(name, given)}
    elif not isinstance(given, Mapping):
        raise TypeError(
            f"a directed graph has four coefficients, so {name} must be a dict such as "
            f"{{('out', 'in'): 0.1}}, got {show(given)}"
        )
    else:
        for key in given.keys() - set(PAIRS):
            raise ValueError(f"the keys of {name} must be among {PAIRS}, got {show(key)}")
        bounds = {
            k: _interval(f"{name}[{pair}]", given[pair])
            for k, pair in enumerate(PAIRS)
            if pair in given
        }
    for k in bounds:
        classes.require_defined(k)
    return bounds


def warn_of_weighted_target(graph: ArrayGraph, bounds: Bounds) -> None:
    """Warn if a target, or the middle of an interval, was measured on G with its weights."""
    # A target of 0 is a natural wish, whatever G has.
    middles = {PAIRS[k]: sum(ends) / 2 for k, ends in bounds.items() if abs(sum(ends)) > _SAME}
    try:
        if not middles or weight_key(graph, "weight") is None:
            return
        weighted = strength_correlations(CallerGraph(graph, "weight"), middles)
    except (TypeError, ValueError):  # such weights give no coefficient, and rewiring needs none
        return
    matches = [pair for pair, value in middles.items() if abs(value - weighted[pair]) < _SAME]
    for pair, plain in strength_correlations(CallerGraph(graph), matches).items():
        if abs(plain - weighted[pair]) > _SAME:
            name = f"target[{pair}]" if graph.directed else "target"
            warn_ambiguous(
                f"{name} is G's weighted coefficient, {weighted[pair]:.6g}, but rewiring ignores "
                f"weights, and G's unweighted one is {plain:.6g}; to keep that, measure the "
                "target with weight=None"
            )
            return


def check_mixing(given: Any, classes: DegreeClasses) -> Floats:
    """The matrix scaled to sum to 1."""
    shape = len(classes.sources), len(classes.targets)
    try:
        mixing = as_floats(np.asarray(given))
    except ValueError:
        mixing = np.empty(0)
    if mixing.shape != shape:
        raise ValueError(
            f"mixing must have the shape {shape}, with a row for each degree class of G's sources "
            f"and a column for each of its targets, got {mixing.shape}"
        )
    if first_invalid(mixing.ravel(), 0) is not None or not mixing.any():
        raise ValueError(f"mixing must be finite, not negative and not all 0, got {show(given)}")
    mixing = mixing / mixing.max()
    mixing /= mixing.sum()
    for axis, ends, lines in ((1, classes.sources, "row"), (0, classes.targets, "column")):
        if not np.allclose(mixing.sum(axis), ends.shares, rtol=1e-4, atol=1e-7):
            raise ValueError(
                f"the {lines} sums of mixing must be in proportion to the edges of G's degree "
                f"classes, {show(ends.shares.tolist())}, got {show(mixing.sum(axis).tolist())}"
            )
    if not (classes.directed or np.allclose(mixing, mixing.T, rtol=1e-4, atol=1e-12)):
        raise ValueError("mixing must be symmetric for an undirected graph")
    return mixing
