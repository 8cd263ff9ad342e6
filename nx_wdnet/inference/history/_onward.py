"""What every forecast does: read the observed graph, and carry its attributes on."""

from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import check_count, show
from ..._util.memory import require_memory
from ..._util.types import Column, Floats
from ...graph._array_graph import ArrayGraph
from ...graph._columns import find_name, object_column, plain_values, written_like
from ...graph._read import read_argument
from ...graph._timeline import Timeline
from ...graph._weights import weight_key
from ..estimation._result import check_direction

Attributes: TypeAlias = dict[Hashable, Column]

_MAX_STEPS = 2**62
_BYTES_PER_STEP = 100


def check_steps(steps: Any) -> int:
    """Read the argument ``steps`` of a forecast."""
    count = check_count("steps", steps, low=0, high=_MAX_STEPS)
    require_memory(_BYTES_PER_STEP * count, {"steps": steps})
    return count


def times_onward(
    observed: Timeline, *, steps: Any, until: Any, times: Any, pace: Timeline | None = None
) -> Timeline:
    """The time of each step of a forecast, from its arguments ``steps``, ``until`` and ``times``.

    ``observed`` has G's times. Unless ``times`` is given, the steps go on as in the last tenth of
    ``pace``, the ascending times of G's own steps, which by default are all of G's times.
    """
    count = check_horizon(steps=steps, until=until, times=times)
    if pace is None:
        pace = Timeline(np.sort(observed.values))
    if count is None:
        return pace.carried_until(observed.read_until(until))
    if times is None:
        return pace.carried_on(count)
    return observed.read_later(times, count=count)


def check_horizon(*, steps: Any, until: Any, times: Any) -> int | None:
    """Check how far a forecast is to go. Give its steps, or None if it goes on until a time."""
    if steps is None and until is None:
        raise TypeError("a forecast needs either steps, a count, or until, a time")
    if until is None:
        return check_steps(steps)
    if steps is not None:
        raise TypeError(
            f"a forecast takes steps or until, not both; got steps={show(steps)} and "
            f"until={show(until)}"
        )
    if times is not None:
        raise TypeError(f"times goes with steps, one for each, and not with until={show(until)}")
    return None


def read_observed(G: Any, *, directed: bool) -> ArrayGraph:
    """Read the argument ``G`` of a forecast, with all its attributes."""
    graph = read_argument(G)
    check_direction(graph, directed=directed)
    if graph.number_of_edges() == 0:
        raise ValueError(f"G must be the observed graph, got {show(graph)}")
    return graph


def weights_onward(observed: ArrayGraph, weight: Hashable | None, weights: Floats) -> Attributes:
    """The weights of a forecast, under the fitted name and, if that is free, as "weight"."""
    if weight is None:
        return {}
    data: Attributes = {}
    fitted_key = weight_key(observed, weight)
    if fitted_key is not None:
        data[fitted_key] = weights.copy()
    if weight_key(observed, "weight") is None:
        data["weight"] = weights.copy()
    return data


def write_times_onward(
    grown: ArrayGraph,
    *,
    observed: ArrayGraph,
    keys: list[Hashable],
    times: Timeline,
    text: str | None = None,
) -> None:
    """Give a forecast the times of its edges under ``keys``, and its nodes their first.

    Where G uses the name "time" for another thing, that attribute is left to G alone. If G's times
    are text such as ``text``, all are written so, since few file formats can hold a datetime.
    """
    keys = keys.copy()
    if has_other_time(observed.edge_data, times, np.arange(observed.number_of_edges())):
        keys.remove("time")
    if "step" in keys and "scenario" in observed.edge_data:
        # G's edges keep their steps, so they must not be marked as the initial graph either.
        scenarios = grown.edge_data["scenario"]
        grown.edge_data.update(continued(observed.edge_data, "scenario", scenarios))
    for key in keys:
        grown.edge_data.update(continued(observed.edge_data, key, times.values, text=text))

    if "time" in keys:
        births = times.first_of_each_node(grown)
        linked_nodes = np.flatnonzero(np.bincount(np.append(observed.source, observed.target)))
        if not has_other_time(observed.node_data, births, linked_nodes):
            grown.node_data.update(continued(observed.node_data, "time", births.values, text=text))


def has_other_time(data: Attributes, times: Timeline, positions: Column) -> bool:
    """Whether there is an attribute "time" that differs from ``times`` at these positions."""
    key = find_name("time", "time", data)
    if key is None:
        return False
    try:
        own = Timeline.read(data[key][positions], refuse=ValueError)
    except ValueError:
        return True
    return own.kind != times.kind or not np.array_equal(own.values, times.values[positions])


def continued(
    observed: Attributes, name: Hashable, whole: Column, *, text: str | None = None
) -> Attributes:
    """One attribute of a grown graph, in which the observed part keeps its name and its values.

    ``whole`` has a value for the observed part too, which counts only if that has none of its own.
    Dates are then written like ``text``, if that is given.
    """
    key = find_name("the attribute", name, observed)
    if key is None:
        if text is not None:
            return {name: object_column(written_like(whole, text))}
        return {name: whole.copy()}
    old = observed[key]
    new = whole[len(old) :]
    are_both_numbers = old.dtype.kind in "iuf" and new.dtype.kind in "iuf"
    if are_both_numbers or old.dtype.kind == new.dtype.kind:
        return {key: np.append(old, new)}
    old_values = plain_values(old)
    sample = old_values[-1] if old_values else None
    return {key: object_column(old_values + written_like(new, sample))}
