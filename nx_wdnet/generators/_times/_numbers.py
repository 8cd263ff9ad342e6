"""The times of a run, when they are numbers."""

import numpy as np

from ..._util.checks import as_floats, first_invalid
from ..._util.types import Column
from ...graph._timeline import LATEST, Timeline
from ._growth_times import GrowthTimes, all_whole
from ._initial_times import InitialTimes, kind_of_first

_LATEST_TO_GO_ON_FROM = 2**52  # From here, the default times stay exact for any number of steps.


def numeric_times(
    steps: Timeline | None, *, nodes: InitialTimes, edges: InitialTimes, count: int
) -> GrowthTimes:
    """The times of a run on numbers. If ``steps`` is None, they take their default."""
    if steps is None:
        latest = max(_latest_number(nodes.given), _latest_number(edges.given))
        numbers = np.arange(latest + 1, latest + count + 0.5)
        may_have_fractions = numbers[:1]  # The others follow at intervals of 1.
    else:
        numbers = as_floats(steps.values)
        may_have_fractions = numbers

    first = float(numbers[0]) if count > 0 else 1.0
    of_nodes = _initial_numbers(nodes, first=first, latest=first if count > 0 else LATEST)
    of_edges = _initial_numbers(edges, first=first, latest=LATEST)
    return GrowthTimes(
        of_steps=Timeline(numbers),
        of_initial_nodes=of_nodes,
        of_initial_edges=of_edges,
        steps=numbers,
        births=of_nodes.values,
        is_whole=all_whole(np.concatenate([may_have_fractions, of_nodes.values, of_edges.values])),
    )


def _latest_number(given: Column) -> float:
    """The number that default times go on from, which is at least 0."""
    if len(given) == 0:
        return 0.0
    numbers = as_floats(given)
    return float(numbers.max(initial=0.0, where=np.abs(numbers) <= _LATEST_TO_GO_ON_FROM))


def _initial_numbers(initial: InitialTimes, *, first: float, latest: float) -> Timeline:
    """Check the numbers of the initial nodes or edges, and fill in those that are missing."""
    if len(initial.given) == 0:
        return Timeline(np.full(initial.size, first - 1))
    numbers = as_floats(initial.given)
    wrong = first_invalid(numbers, low=-LATEST, high=latest)
    if wrong is not None:
        wanted = "a number"
        if initial.of_nodes:
            wanted += f" no later than the first of times, which is {first:g}"
        kind = kind_of_first(initial.given[wrong:])
        if kind != "numbers":
            wanted += f"; {kind} and numbers cannot be mixed"
        raise initial.refuse(wrong, wanted)
    return initial.filled(numbers, default=first - 1)
