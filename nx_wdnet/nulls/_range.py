"""The range of an assortativity coefficient over the rewirings of a graph."""

from typing import Any

import numpy as np

from .._util.checks import check_choice, show
from .._util.types import Floats
from ..graph._caller import CallerGraph
from ..measures._mixing import PAIRS
from ..measures._strengths import MODES
from ._arguments import Targets, check_bounds
from ._classes import Bounds, DegreeClasses, Ends
from ._entropy import greatest_entropy
from ._transport import least_value

_ROUNDING, _SOLVER_ROUNDING = 1e-9, 1e-7
_MANY_CLASSES = 600  # with more, an error does not wait for the exact range


def _sorted_ends(ends: Ends, feature: int, count: int) -> Floats:
    order = np.argsort(ends.features[:, feature])
    return ends.features[order, feature].repeat(np.rint(ends.shares[order] * count).astype(int))


def free_range(classes: DegreeClasses, k: int) -> tuple[float, float]:
    """The exact range of coefficient k alone, from matching the ends in and against their order."""
    if classes.directed:
        x = _sorted_ends(classes.sources, k // 2, classes.num_edges)
        y = _sorted_ends(classes.targets, k % 2, classes.num_edges)
        low, high = np.mean(x * y[::-1]), np.mean(x * y)
    else:  # an end cannot be matched with itself
        x = _sorted_ends(classes.sources, 0, 2 * classes.num_edges)
        low, high = np.mean(x * x[::-1]), np.mean(x[0::2] * x[1::2])
    return max(float(low), -1.0), min(float(high), 1.0)


def _range_given(classes: DegreeClasses, k: int, bounds: Bounds) -> tuple[float, float] | None:
    free = free_range(classes, k)
    if not bounds:
        return free
    ends = []
    for sign in (1, -1):
        value = least_value(classes.sources, classes.targets, sign * np.eye(4)[k], bounds)
        if value is None:
            return None
        ends.append(float(np.clip(sign * value, *free)))
    return min(ends), max(ends)


def _rough_range(
    classes: DegreeClasses, k: int, bounds: Bounds, wanted: tuple[float, float]
) -> tuple[float, float] | None:
    """An interval that holds the range, and misses ``wanted`` if the range does."""
    low, high = free_range(classes, k)
    nearest = greatest_entropy(classes, bounds | {k: wanted}, _SOLVER_ROUNDING)
    if nearest.miss < _SOLVER_ROUNDING:
        return low, high
    for sign in (-1, 1) if nearest.tilt[k] > 0 else (1, -1):
        level = sign * wanted[sign > 0] + _SOLVER_ROUNDING
        value = least_value(classes.sources, classes.targets, sign * np.eye(4)[k], bounds, level)
        if value is None:
            return None
        low, high = (max(low, value), high) if sign > 0 else (low, min(high, -value))
        if value > level:
            break
    return low, high


def require_reachable(name: str, classes: DegreeClasses, bounds: Bounds, *, jointly: bool) -> None:
    """Raise, with the range, at the first bound out of reach: alone, or given those before it."""
    before: Bounds = {}
    for k, (low, high) in bounds.items():
        rough = bool(before) and len(classes.sources) + len(classes.targets) > _MANY_CLASSES
        if rough:
            reach = _rough_range(classes, k, before, (low, high))
        else:
            reach = _range_given(classes, k, before)
        slack = _SOLVER_ROUNDING if before else _ROUNDING
        if reach is None or high < reach[0] - slack or low > reach[1] + slack:
            given = " and ".join(f"{PAIRS[j]}: {_show(before[j])}" for j in before)
            shown = "empty" if reach is None else "within " * rough + _show(reach, always=True)
            raise ValueError(
                f"{name} is unreachable: it asks {_show((low, high))} of {classes.name(k)}, whose "
                f"reachable range is {shown}" + (f" given {given}" if given else "")
            )
        if jointly:
            before[k] = low, high


def _show(interval: tuple[float, float], always: bool = False) -> str:
    low, high = interval
    return f"[{low:.6g}, {high:.6g}]" if always or low < high else f"{low:.6g}"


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
    k = PAIRS.index((check_choice("x", x, MODES), check_choice("y", y, MODES)))
    classes = DegreeClasses(CallerGraph(G).graph)
    if not classes.directed and constraints:
        raise ValueError(
            f"constraints={show(constraints)} applies only to directed graphs, as an undirected "
            "one has no other coefficient"
        )
    k *= classes.directed
    classes.require_defined(k)
    unconstrained = constraints is None or not classes.directed
    bounds = {} if unconstrained else check_bounds("constraints", constraints, classes)
    require_reachable("constraints", classes, bounds, jointly=False)
    reach = _range_given(classes, k, bounds)
    if reach is None:
        require_reachable("constraints", classes, bounds, jointly=True)
        raise ValueError(f"constraints={show(constraints)} lie just beyond the reachable range")
    return reach
