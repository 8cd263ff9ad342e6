"""The argument ``scenarios``, which says of each event which of its ends are new nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._util.checks import as_floats, check_real, check_sum_is_one, show
from ..._util.types import Column, Indices
from ...generators.attachment._process import Scenario
from ...generators.events._law import TO_DRAW
from ...graph._columns import as_sequence
from ._events import has_old_source, has_old_target

_POSSIBLE = {
    "alpha": Scenario.ALPHA,
    "beta": Scenario.BETA,
    "gamma": Scenario.GAMMA,
    "xi": Scenario.XI,
}


def read_scenarios(
    scenarios: Any, *, count: int, directed: bool, starts_log: bool, rng: np.random.Generator
) -> Column:
    """One code for each event, as given or drawn from given probabilities.

    With ``starts_log``, the first event brings both of its ends, whatever is given for it.
    """
    if isinstance(scenarios, Mapping):
        probabilities = _check_probabilities(scenarios)
        codes = rng.choice(np.array(list(_POSSIBLE.values()), np.int8), count, p=probabilities)
    else:
        codes = _check_codes(scenarios, count=count, starts_log=starts_log)
    if starts_log and codes[0] != Scenario.XI:
        codes[0] = Scenario.INITIAL
    if not directed:
        codes[codes == Scenario.GAMMA] = Scenario.ALPHA
    return codes


def _check_probabilities(scenarios: Mapping[Any, Any]) -> list[float]:
    shares = dict.fromkeys(_POSSIBLE, 0.0)
    for key, value in scenarios.items():
        name = key.name.lower() if isinstance(key, Scenario) else key
        share = check_real(f"scenarios[{show(key)}]", value, low=0, high=1)
        if name in shares:
            shares[name] += share
        elif name != "rho" or share > 0:
            raise ValueError(
                f"scenarios names {show(key)}; the events have no loops, and it takes "
                f"{', '.join(_POSSIBLE)}"
            )
    check_sum_is_one("the probabilities in scenarios", list(shares.values()))
    total = sum(shares.values())
    return [share / total for share in shares.values()]


def _check_codes(scenarios: Any, *, count: int, starts_log: bool) -> Column:
    given = as_sequence("scenarios", scenarios)
    if len(given) != count:
        raise ValueError(f"scenarios must have one value per event ({count}), got {len(given)}")
    numbers = as_floats(given)
    is_valid = np.isin(numbers, list(_POSSIBLE.values()))
    if starts_log and numbers[0] == Scenario.INITIAL:
        is_valid[0] = True
    if not is_valid.all():
        position = int(is_valid.argmin())
        raise ValueError(
            f"scenarios has {show(given[position])} at position {position}; each must be "
            "Scenario.ALPHA, BETA, GAMMA or XI"
        )
    return numbers.astype(np.int8)


def ends_of(scenarios: Column, *, nodes: int) -> tuple[Indices, Indices]:
    """The sources and targets, with new nodes numbered from ``nodes``, and the others to draw."""
    is_new_source = ~has_old_source(scenarios)
    is_new_target = ~has_old_target(scenarios)
    source = np.full(len(scenarios), TO_DRAW, dtype=np.int32)
    target = np.full(len(scenarios), TO_DRAW, dtype=np.int32)
    bringing = np.flatnonzero(is_new_source | is_new_target)
    is_new = np.column_stack([is_new_source[bringing], is_new_target[bringing]])
    numbers = nodes - 1 + is_new.cumsum().reshape(is_new.shape)
    source[bringing], target[bringing] = np.where(is_new, numbers, TO_DRAW).T
    return source, target


def births_of(scenarios: Column) -> Column:
    """For each new node, the position of the event that brings it."""
    as_source = np.flatnonzero(~has_old_source(scenarios))
    as_target = np.flatnonzero(~has_old_target(scenarios))
    return np.sort(np.append(as_source, as_target))
