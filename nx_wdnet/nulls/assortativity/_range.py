"""The range of an assortativity coefficient over the rewirings of a graph."""

from typing import Any

import numpy as np

from ..._util.checks import check_choice, show
from ..._util.types import Floats
from ...graph._caller import CallerGraph
from ...measures._mixing import PAIRS
from ...measures._strengths import MODES
from ._arguments import Targets, check_bounds
from ._bounds import NUM_COEFFICIENTS, Bounds, source_feature, target_feature
from ._classes import DegreeClasses, EndClasses
from ._entropy import greatest_entropy
from ._transport import least_value

_ROUNDING = 1e-9
_SOLVER_ROUNDING = 1e-7
_MANY_CLASSES = 600  # With more, an error does not wait for the exact range.


def assortativity_range(
    G: Any, x: str = "out", y: str = "in", *, constraints: Targets | None = None
) -> tuple[float, float]:
    r"""The least and greatest degree assortativity over the multigraphs with G's degrees.

    Weights play no part, and degrees count parallel edges. A coefficient is linear in the mixing
    :math:`\eta`, the share of edges from each degree class to each other:

    .. math:: r(x, y) = \sum_{ij} \eta_{ij} \tilde x_i \tilde y_j,

    with standardised degrees. Rewiring keeps the row and column sums of :math:`\eta`. Alone, a
    coefficient's range is exact, and some rewiring attains each end. Under constraints it is that
    of a linear programme in :math:`\eta`, which a finite graph approaches as it grows. Without
    loops and parallel edges the range can be much narrower.

    The programme takes seconds for some hundreds of degree classes, and can take minutes for
    thousands.

    Parameters
    ----------
    G : graph
    x, y : {"out", "in"}
        Which degree to take at the source, and which at the target. An undirected graph has one.
    constraints : dict, optional
        For directed graphs: from pairs such as ``("out", "out")`` to a value or ``(low, high)``.

    Returns
    -------
    low, high : float

    Raises
    ------
    ValueError
        If the coefficient is undefined, or the constraints cannot be met.

    References
    ----------
    T. Wang, J. Yan, Y. Yuan and P. Zhang (2022). Generating directed networks with predetermined
    assortativity measures. *Statistics and Computing* 32, 91.

    Examples
    --------
    >>> [round(end, 3) for end in wd.assortativity_range(nx.karate_club_graph())]
    [-0.831, 0.994]
    """
    pair = check_choice("x", x, MODES), check_choice("y", y, MODES)
    classes = DegreeClasses(CallerGraph(G).graph)
    if not classes.directed and constraints:
        raise ValueError(
            f"constraints={show(constraints)} applies only to directed graphs, as an undirected "
            "one has no other coefficient"
        )
    coefficient = PAIRS.index(pair) if classes.directed else 0
    classes.require_defined(coefficient)

    bounds: Bounds = {}
    if classes.directed and constraints is not None:
        bounds = check_bounds("constraints", constraints, classes)
    require_reachable("constraints", classes, bounds, jointly=False)
    reach = _exact_range(classes, coefficient, given=bounds)
    if reach is None:
        # This slower check names the constraint at fault, unless only rounding is.
        require_reachable("constraints", classes, bounds, jointly=True)
        raise ValueError(f"constraints={show(constraints)} lie just beyond the reachable range")
    return reach


def require_reachable(name: str, classes: DegreeClasses, bounds: Bounds, *, jointly: bool) -> None:
    """Raise, with the range, at the first bound out of reach: alone, or given those before it."""
    given: Bounds = {}
    for coefficient, wanted in bounds.items():
        _require_one_reachable(name, classes, coefficient, wanted=wanted, given=given)
        if jointly:
            given[coefficient] = wanted


def _require_one_reachable(
    name: str,
    classes: DegreeClasses,
    coefficient: int,
    *,
    wanted: tuple[float, float],
    given: Bounds,
) -> None:
    is_rough = bool(given) and len(classes.sources) + len(classes.targets) > _MANY_CLASSES
    if is_rough:
        reach = _rough_range(classes, coefficient, given=given, wanted=wanted)
    else:
        reach = _exact_range(classes, coefficient, given=given)

    if reach is None:
        shown = "empty"
    else:
        low, high = wanted
        least, greatest = reach
        slack = _SOLVER_ROUNDING if given else _ROUNDING
        if high >= least - slack and low <= greatest + slack:
            return
        shown = f"[{least:.6g}, {greatest:.6g}]"
        if is_rough:
            shown = f"within {shown}"
    if given:
        conditions = [f"{PAIRS[k]}: {_show_bound(bound)}" for k, bound in given.items()]
        shown += f" given {' and '.join(conditions)}"
    raise ValueError(
        f"{name} is unreachable: it asks {_show_bound(wanted)} of {classes.name(coefficient)}, "
        f"whose reachable range is {shown}"
    )


def _show_bound(bound: tuple[float, float]) -> str:
    low, high = bound
    if low < high:
        return f"[{low:.6g}, {high:.6g}]"
    return f"{low:.6g}"


def _free_range(classes: DegreeClasses, coefficient: int) -> tuple[float, float]:
    """Return the exact range of one coefficient, with no bound on the others.

    By the rearrangement inequality, a sum of products is greatest when the two sides are in the
    same order, and least when they are in opposite orders.
    """
    num_edges = classes.num_edges
    if classes.directed:
        x = _sorted_ends(classes.sources, feature=source_feature(coefficient), count=num_edges)
        y = _sorted_ends(classes.targets, feature=target_feature(coefficient), count=num_edges)
        least = np.mean(x * y[::-1])
        greatest = np.mean(x * y)
    else:
        x = _sorted_ends(classes.sources, feature=0, count=2 * num_edges)
        least = np.mean(x * x[::-1])
        # An end cannot be matched with itself, so it is matched with its neighbour in the order.
        greatest = np.mean(x[0::2] * x[1::2])
    return max(float(least), -1.0), min(float(greatest), 1.0)


def _sorted_ends(ends: EndClasses, *, feature: int, count: int) -> Floats:
    """Return the feature at each of ``count`` edge ends, in ascending order."""
    order = np.argsort(ends.features[:, feature])
    ends_per_class = np.rint(ends.shares[order] * count).astype(int)
    return ends.features[order, feature].repeat(ends_per_class)


def _exact_range(
    classes: DegreeClasses, coefficient: int, *, given: Bounds
) -> tuple[float, float] | None:
    """Return the range of a coefficient within the given bounds, or None if they cannot be met."""
    free_low, free_high = _free_range(classes, coefficient)
    if not given:
        return free_low, free_high
    extremes = []
    for sign in (1, -1):  # The greatest value is minus the least of its negative.
        least = _least_multiple(classes, coefficient, sign=sign, given=given)
        if least is None:
            return None
        extremes.append(float(np.clip(sign * least, free_low, free_high)))
    return min(extremes), max(extremes)


def _rough_range(
    classes: DegreeClasses, coefficient: int, *, given: Bounds, wanted: tuple[float, float]
) -> tuple[float, float] | None:
    """Return an interval that holds the range, and misses ``wanted`` if the range does."""
    low, high = _free_range(classes, coefficient)
    nearest = greatest_entropy(classes, given | {coefficient: wanted}, accuracy=_SOLVER_ROUNDING)
    if nearest.miss < _SOLVER_ROUNDING:
        return low, high

    # A positive tilt strains upwards, so the upper end of the range is the likelier to fall short.
    signs = (-1, 1) if nearest.tilt[coefficient] > 0 else (1, -1)
    wanted_low, wanted_high = wanted
    for sign in signs:
        # The range misses the wanted interval if the least of sign * coefficient exceeds the level.
        level = wanted_high if sign > 0 else -wanted_low
        level += _SOLVER_ROUNDING
        least = _least_multiple(classes, coefficient, sign=sign, given=given, level=level)
        if least is None:
            return None
        if sign > 0:
            low = max(low, least)
        else:
            high = min(high, -least)
        if least > level:
            break
    return low, high


def _least_multiple(
    classes: DegreeClasses,
    coefficient: int,
    *,
    sign: int,
    given: Bounds,
    level: float | None = None,
) -> float | None:
    """Return the `least_value` of ``sign`` times a coefficient."""
    cost = sign * np.eye(NUM_COEFFICIENTS)[coefficient]
    return least_value(classes.sources, classes.targets, cost=cost, bounds=given, level=level)
