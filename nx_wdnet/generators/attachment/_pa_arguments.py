"""Check the arguments of `PAModel`, and turn them into a `Process`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._util.checks import check_flag, check_probabilities, check_real, check_sum_is_one, show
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
# The arguments that only a directed (True) or an undirected model takes, with their defaults.
_ONLY_FOR: dict[bool, dict[str, bool | None]] = {
    True: {
        "source_preference": None,
        "target_preference": None,
        "source_aging": None,
        "target_aging": None,
        "source_replace": True,
        "target_replace": True,
        "group_probs": None,
        "reciprocal_probs": None,
        "reciprocal_loops": False,
    },
    False: {"preference": None, "aging": None, "replace": True},
}
_DEFAULT_PREFERENCES = {
    True: {"source_preference": "outs + 1", "target_preference": "ins + 1"},
    False: {"preference": "s + 1"},
}


def freeze_arguments(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with probabilities filled in, and nothing that the caller can still change."""
    arguments = dict(given)
    if all(given[name] is None for name in SCENARIOS):
        arguments["alpha"] = 1.0
    for name in SCENARIOS:
        value = arguments[name]
        arguments[name] = 0.0 if value is None else check_real(name, value, 0, 1)
    check_sum_is_one("alpha, beta, gamma, xi and rho", [arguments[name] for name in SCENARIOS])
    for name in _FLAGS if given["directed"] is None else (*_FLAGS, "directed"):
        arguments[name] = check_flag(name, given[name])
    for name in ("source_preference", "target_preference", "preference"):
        if isinstance(given[name], list | np.ndarray) and np.iterable(given[name]):
            arguments[name] = tuple(given[name])
    if given["group_probs"] is not None:
        shares = check_probabilities("group_probs", given["group_probs"], 1).tolist()
        check_sum_is_one("group_probs", shares)
        arguments["group_probs"] = tuple(shares)
    if given["reciprocal_probs"] is not None:
        matrix = check_probabilities("reciprocal_probs", given["reciprocal_probs"], 2)
        arguments["reciprocal_probs"] = tuple(map(tuple, matrix.tolist()))
    return arguments


def used_only_for(arguments: Mapping[str, Any], directed: bool) -> list[str]:
    """The arguments in use that only that kind of graph takes."""
    return [name for name, unused in _ONLY_FOR[directed].items() if arguments[name] is not unused]


def build_process(arguments: Mapping[str, Any], directed: bool) -> Process:
    """The process for frozen arguments, on that kind of graph."""
    for name in used_only_for(arguments, not directed):
        raise ValueError(
            f"{name}={show(arguments[name])} applies only to "
            + (
                "undirected graphs: pass directed=False, or use "
                f"source_{name} and target_{name} for a directed one"
                if directed
                else "directed graphs, and this one is undirected"
            )
        )
    preferences = tuple(
        parse_preference(name, default if arguments[name] is None else arguments[name], directed)
        for name, default in _DEFAULT_PREFERENCES[directed].items()
    )
    replace = ("source_replace", "target_replace") if directed else ("replace",)
    agings = ("source_aging", "target_aging") if directed else ("aging",)
    weights, fitness = arguments["weights"], arguments["fitness"]
    return Process(
        preferences=preferences,
        replace=tuple(arguments[name] for name in replace),
        weights=parse_distribution("weights", 1.0 if weights is None else weights),
        probabilities=tuple(arguments[name] for name in SCENARIOS),
        beta_loops=arguments["beta_loops"] and arguments["replace"],
        source_first=arguments["source_first"],
        fitness=None if fitness is None else parse_distribution("fitness", fitness),
        agings=tuple(parse_aging(name, arguments[name]) for name in agings),
        **_reciprocity(arguments),
    )


def _reciprocity(arguments: Mapping[str, Any]) -> dict[str, Any]:
    shares, matrix = arguments["group_probs"], arguments["reciprocal_probs"]
    if matrix is None:
        for name in ("group_probs", "reciprocal_loops"):
            if arguments[name]:
                raise ValueError(f"{name}={show(arguments[name])} needs reciprocal_probs as well")
        return {}
    if shares is None and np.shape(matrix) != (1, 1):
        raise ValueError(f"reciprocal_probs={show(matrix)} needs group_probs as well")
    size = len(shares or [1.0])
    if np.shape(matrix) != (size, size):
        raise ValueError(
            f"reciprocal_probs must be {size} by {size}, a row and a column for each of "
            f"group_probs, got {show(matrix)}"
        )
    sums = np.cumsum(shares or [1.0])
    sums /= sums[-1]

    def draw_groups(rng: np.random.Generator, count: int) -> Any:
        return sums.searchsorted(rng.random(count), side="right")

    return {
        "groups": Distribution("group_probs", None, draw_groups, least_count=0),
        "num_groups": size,
        "reciprocal_probs": np.array(matrix),
        "reciprocal_loops": arguments["reciprocal_loops"],
    }
