"""Check the ``target``, ``constraints`` and ``mixing`` arguments."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import as_floats, check_real, first_invalid, is_real, show
from ..._util.types import Floats
from ..._util.warn import warn_ambiguous
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ...graph._weights import weight_key
from ...measures._assortativity import strength_correlations
from ...measures._mixing import PAIRS
from ._bounds import Bounds
from ._classes import DegreeClasses

Interval: TypeAlias = float | Sequence[float]
Targets: TypeAlias = Mapping[tuple[str, str], Interval]

_SAME = 1e-9  # Coefficients that differ by less are one number, rounded in two ways.

# A given mixing may miss its row sums, its column sums and its symmetry by this much.
_RELATIVE_TOLERANCE = 1e-4
_SUM_TOLERANCE = 1e-7
_SYMMETRY_TOLERANCE = 1e-12


def check_bounds(name: str, given: Any, classes: DegreeClasses) -> Bounds:
    """Return an interval for each coefficient that the argument names."""
    read_bounds = _directed_bounds if classes.directed else _undirected_bounds
    bounds = read_bounds(name, given)
    for coefficient in bounds:
        classes.require_defined(coefficient)
    return bounds


def _undirected_bounds(name: str, given: Any) -> Bounds:
    if isinstance(given, Mapping):
        raise TypeError(
            f"an undirected graph has one coefficient, so {name} must be a number or "
            f"(low, high), got {show(given)}"
        )
    return {0: _check_interval(name, given)}


def _directed_bounds(name: str, given: Any) -> Bounds:
    if not isinstance(given, Mapping):
        raise TypeError(
            f"a directed graph has four coefficients, so {name} must be a dict such as "
            f"{{('out', 'in'): 0.1}}, got {show(given)}"
        )
    for key in given:
        if key not in PAIRS:
            raise ValueError(f"the keys of {name} must be among {PAIRS}, got {show(key)}")
    return {
        coefficient: _check_interval(f"{name}[{pair}]", given[pair])
        for coefficient, pair in enumerate(PAIRS)
        if pair in given
    }


def _check_interval(name: str, value: Any) -> tuple[float, float]:
    if is_real(value):
        value = (value, value)
    elif isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{name} must be a number or a pair (low, high), got {show(value)}")
    low = check_real(name, value[0])
    high = check_real(name, value[1])
    if low > high:
        raise ValueError(f"{name} must be (low, high) with low <= high, got {show(value)}")
    return low, high


def warn_of_weighted_target(graph: ArrayGraph, bounds: Bounds) -> None:
    """Warn if a target, or the middle of an interval, was measured on G with its weights."""
    # A target of 0 is a natural wish, whatever G has.
    middles = {
        PAIRS[coefficient]: (low + high) / 2
        for coefficient, (low, high) in bounds.items()
        if abs(low + high) > _SAME
    }
    try:
        if not middles or weight_key(graph, "weight") is None:
            return
        weighted = strength_correlations(CallerGraph(graph, "weight"), middles)
    except (TypeError, ValueError):
        return  # Such weights give no coefficient, and rewiring needs none.

    matches = [pair for pair, middle in middles.items() if abs(middle - weighted[pair]) < _SAME]
    unweighted = strength_correlations(CallerGraph(graph), matches)
    for pair in matches:
        if abs(unweighted[pair] - weighted[pair]) > _SAME:
            name = f"target[{pair}]" if graph.directed else "target"
            warn_ambiguous(
                f"{name} is G's weighted coefficient, {weighted[pair]:.6g}, but rewiring ignores "
                f"weights, and G's unweighted one is {unweighted[pair]:.6g}; to keep that, measure "
                "the target with weight=None"
            )
            return


def check_mixing(given: Any, classes: DegreeClasses) -> Floats:
    """Return the matrix, scaled to sum to 1."""
    shape = len(classes.sources), len(classes.targets)
    try:
        mixing = as_floats(np.asarray(given))
    except ValueError:
        mixing = np.empty(0)  # What is no array of numbers is refused for its shape.
    if mixing.shape != shape:
        raise ValueError(
            f"mixing must have the shape {shape}, with a row for each degree class of G's sources "
            f"and a column for each of its targets, got {mixing.shape}"
        )
    if first_invalid(mixing.ravel(), low=0) is not None or not mixing.any():
        raise ValueError(f"mixing must be finite, not negative and not all 0, got {show(given)}")

    mixing = mixing / mixing.max()  # The sum then cannot overflow.
    mixing /= mixing.sum()
    _require_sums("row", sums=mixing.sum(axis=1), shares=classes.sources.shares)
    _require_sums("column", sums=mixing.sum(axis=0), shares=classes.targets.shares)
    if classes.directed:
        return mixing
    if not np.allclose(mixing, mixing.T, rtol=_RELATIVE_TOLERANCE, atol=_SYMMETRY_TOLERANCE):
        raise ValueError("mixing must be symmetric for an undirected graph")
    return mixing


def _require_sums(line: str, *, sums: Floats, shares: Floats) -> None:
    if not np.allclose(sums, shares, rtol=_RELATIVE_TOLERANCE, atol=_SUM_TOLERANCE):
        raise ValueError(
            f"the {line} sums of mixing must be in proportion to the edges of G's degree "
            f"classes, {show(shares.tolist())}, got {show(sums.tolist())}"
        )
