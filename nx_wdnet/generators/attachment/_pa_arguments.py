"""Check the arguments of `PAModel`, and turn them into a `Process`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._util.checks import check_flag, check_probabilities, check_real, check_sum_is_one, show
from ..._util.types import Floats
from ...sampling.preference._aging import parse_aging
from ...sampling.preference._preference import parse_preference
from .._distributions import Distribution, parse_distribution
from ._process import Process

SCENARIOS = ("alpha", "beta", "gamma", "xi", "rho")
_FLAGS = (
    "beta_loops",
    "source_first",
    "source_replace",
    "target_replace",
    "reciprocal_loops",
    "replace",
)
# The arguments that only one kind of graph takes, with their defaults.
_DIRECTED_ONLY = {
    "source_preference": None,
    "target_preference": None,
    "source_aging": None,
    "target_aging": None,
    "source_replace": True,
    "target_replace": True,
    "group_probs": None,
    "reciprocal_probs": None,
    "reciprocal_loops": False,
}
_UNDIRECTED_ONLY = {"preference": None, "aging": None, "replace": True}
_DEFAULT_PREFERENCES = {
    "source_preference": "outs + 1",
    "target_preference": "ins + 1",
    "preference": "s + 1",
}


def freeze_arguments(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with all probabilities filled in, and tuples in place of lists and arrays.

    The caller can then change nothing that the model holds.
    """
    arguments = dict(given)
    arguments.update(_scenario_probabilities(given))
    for name in _FLAGS:
        arguments[name] = check_flag(name, given[name])
    if given["directed"] is not None:
        arguments["directed"] = check_flag("directed", given["directed"])
    for name in _DEFAULT_PREFERENCES:
        if isinstance(given[name], list | np.ndarray) and np.iterable(given[name]):
            arguments[name] = tuple(given[name])
    if given["group_probs"] is not None:
        shares = check_probabilities("group_probs", given["group_probs"], 1).tolist()
        check_sum_is_one("group_probs", shares)
        arguments["group_probs"] = tuple(shares)
    if given["reciprocal_probs"] is not None:
        matrix = check_probabilities("reciprocal_probs", given["reciprocal_probs"], 2)
        arguments["reciprocal_probs"] = tuple(tuple(row) for row in matrix.tolist())
    return arguments


def _scenario_probabilities(given: Mapping[str, Any]) -> dict[str, float]:
    """The probability of each scenario. One left out is 0, and alpha is 1 if all are left out."""
    probabilities = dict.fromkeys(SCENARIOS, 0.0)
    named = [name for name in SCENARIOS if given[name] is not None]
    for name in named:
        probabilities[name] = check_real(name, given[name], low=0, high=1)
    if not named:
        probabilities["alpha"] = 1.0
    check_sum_is_one("alpha, beta, gamma, xi and rho", list(probabilities.values()))
    return probabilities


def needs_undirected(arguments: Mapping[str, Any]) -> bool:
    """Whether an argument is in use that only undirected graphs take."""
    return _first_in_use(arguments, _UNDIRECTED_ONLY) is not None


def _first_in_use(arguments: Mapping[str, Any], defaults: Mapping[str, object]) -> str | None:
    """The name of the first of these arguments that does not have its default."""
    for name, default in defaults.items():
        if arguments[name] is not default:
            return name
    return None


def _check_direction(arguments: Mapping[str, Any], *, directed: bool) -> None:
    """Refuse an argument that belongs to the other kind of graph."""
    name = _first_in_use(arguments, _UNDIRECTED_ONLY if directed else _DIRECTED_ONLY)
    if name is None:
        return
    if directed:
        raise ValueError(
            f"{name}={show(arguments[name])} applies only to undirected graphs: pass "
            f"directed=False, or use source_{name} and target_{name} for a directed one"
        )
    raise ValueError(
        f"{name}={show(arguments[name])} applies only to directed graphs, and this one is "
        "undirected"
    )


def build_process(arguments: Mapping[str, Any], *, directed: bool) -> Process:
    """The process for frozen arguments, on a directed or an undirected graph."""
    _check_direction(arguments, directed=directed)
    # The arguments of each side begin with its prefix.
    prefixes = ("source_", "target_") if directed else ("",)

    preferences = []
    for prefix in prefixes:
        name = f"{prefix}preference"
        given = arguments[name]
        if given is None:
            given = _DEFAULT_PREFERENCES[name]
        preferences.append(parse_preference(name, given, directed=directed))

    weights = Distribution(name="weights", constant=1.0)
    if arguments["weights"] is not None:
        weights = parse_distribution("weights", arguments["weights"])
    fitness = None
    if arguments["fitness"] is not None:
        fitness = parse_distribution("fitness", arguments["fitness"])
    agings = [parse_aging(f"{prefix}aging", arguments[f"{prefix}aging"]) for prefix in prefixes]

    reciprocal_probs = _reciprocal_matrix(arguments)
    groups = None
    num_groups = 0
    if reciprocal_probs is not None:
        groups = _group_distribution(arguments["group_probs"] or (1.0,))
        num_groups = len(reciprocal_probs)

    return Process(
        preferences=tuple(preferences),
        replace=tuple(arguments[f"{prefix}replace"] for prefix in prefixes),
        agings=tuple(agings),
        weights=weights,
        probabilities=tuple(arguments[name] for name in SCENARIOS),
        # Without replacement, an undirected beta edge cannot have one node at both ends.
        beta_loops=arguments["beta_loops"] and arguments["replace"],
        source_first=arguments["source_first"],
        fitness=fitness,
        groups=groups,
        num_groups=num_groups,
        reciprocal_probs=reciprocal_probs,
        reciprocal_loops=arguments["reciprocal_loops"],
    )


def _reciprocal_matrix(arguments: Mapping[str, Any]) -> Floats | None:
    """``reciprocal_probs`` as an array, checked against the arguments that go with it."""
    shares = arguments["group_probs"]
    matrix = arguments["reciprocal_probs"]
    if matrix is None:
        for name in ("group_probs", "reciprocal_loops"):
            if arguments[name]:
                raise ValueError(f"{name}={show(arguments[name])} needs reciprocal_probs as well")
        return None
    if shares is None and np.shape(matrix) != (1, 1):
        raise ValueError(f"reciprocal_probs={show(matrix)} needs group_probs as well")
    size = 1 if shares is None else len(shares)
    if np.shape(matrix) != (size, size):
        raise ValueError(
            f"reciprocal_probs must be {size} by {size}, a row and a column for each of "
            f"group_probs, got {show(matrix)}"
        )
    return np.array(matrix)


def _group_distribution(shares: tuple[float, ...]) -> Distribution:
    """The group of a new node, drawn by inverting the cumulative shares."""
    cumulative = np.cumsum(shares)
    cumulative /= cumulative[-1]

    def draw_groups(rng: np.random.Generator, size: int) -> Any:
        return cumulative.searchsorted(rng.random(size), side="right")

    return Distribution(name="group_probs", sample=draw_groups, least_count=0)
