"""Which models can be grown in partitions, and their tables for the kernel."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._util.checks import show
from ..._util.types import Column, Floats
from ...sampling.preference._linear import Linear, linear_form
from ...sampling.preference._preference import Preference
from ._weights import weight_table

# By scenario, the initial edge's first: whether the source is a new node, and whether the target.
_IS_NEW = np.array([[1, 1], [1, 0], [0, 0], [0, 1], [1, 1], [1, 1]], dtype=np.int8)
_UNUSED = ("fitness", "reciprocal_probs", "source_aging", "target_aging", "aging")
_MOST_TRIES = 200  # for each earlier edge that a draw accepts, on average


class LinearModel(NamedTuple):
    """``masses[kind of draw, scenario]`` is the slopes of the two ends, then their constants."""

    thresholds: list[float]
    only_scenario: int
    weights: Floats
    weight_sums: Floats
    masses: Floats
    bounds: list[float]
    is_new: Column = _IS_NEW


def _refuse_dependence(arguments: Mapping[str, Any]) -> None:
    found = [name for name in _UNUSED if arguments[name] is not None]
    if not (np.isscalar(count := arguments["edges_per_step"]) and count == 1):
        found.append("edges_per_step")
    found += [
        name for name in ("beta_loops", "replace") if arguments["beta"] and not arguments[name]
    ]
    for name in found:
        raise ValueError(
            f"generate_dask cannot grow a model with {name}={show(arguments[name])}, in which an "
            "edge cannot be computed alone; leave it out, or use generate"
        )


def _form(preference: Preference, directed: bool, lightest: float) -> Linear:
    form = linear_form(preference, directed)
    if form is None or not all(0 <= a < np.inf for a in (form.first, form.second)):
        example = {"source_preference": "outs", "target_preference": "ins"}.get(
            preference.name, "s"
        )
        raise ValueError(
            f"generate_dask needs a linear preference that does not fall, such as '{example} + 2', "
            f"got {preference}; use generate"
            + ", or an expression if it is linear: a function may use only + - * /"
            * callable(preference.given)
        )
    least = min(form.first, form.second) * min(lightest, 1) + form.constant
    if not (0 <= least < np.inf and form.first + form.second + 2 * form.constant > 0):
        raise ValueError(
            f"{preference} must give a new node a finite score of at least 0, and not every node 0"
        )
    return form


def _masses(form: Linear) -> Floats:
    masses = np.stack([np.tile([form.first, form.second], (6, 1)), form.constant * _IS_NEW], axis=1)
    masses[5] = [[form.first + form.second, 0], [form.constant, 0]]  # one node is both ends
    return masses.astype(float)


def linear_model(
    arguments: Mapping[str, Any],
    preferences: Sequence[Preference],
    drawn: Sequence[bool],
    thresholds: list[float],
    only_scenario: int,
) -> LinearModel:
    """From a `PAModel`'s checked arguments, and its preferences with whether each is used."""
    _refuse_dependence(arguments)
    weights, shares = weight_table(arguments["weights"])
    chances = np.array([0, *np.diff(thresholds, prepend=0)])
    directed, masses, bounds = len(preferences) == 2, [], []
    for preference, is_drawn in zip(preferences, drawn, strict=True):
        form = _form(preference, directed, weights[0]) if is_drawn else Linear(1, 1, 0)
        masses.append(_masses(form))
        slopes, constants = masses[-1].sum(axis=2).T
        with np.errstate(over="ignore", invalid="ignore"):
            bound = (slopes * weights[-1] + constants)[chances > 0].max()
            mean = chances @ (slopes * (weights @ shares) + constants)
        if not max(bound, slopes[0] + constants[0]) < 1e300:
            raise ValueError(f"{preference} overflows with weights of up to {weights[-1]:g}")
        if is_drawn and bound > _MOST_TRIES * mean:
            uneven = f"weights={show(arguments['weights'])} are up to {weights[-1]:g}"
            reason = (
                f"{uneven}, with a mean of {weights @ shares:g}; cut off their tail"
                if weights[-1] > 10 * (weights @ shares)
                else f"{preference} is mostly its constant, and new nodes are rare"
            )
            raise ValueError(
                f"generate_dask would take {bound / mean:,.0f} tries for a draw, and allows "
                f"{_MOST_TRIES}: {reason}, or use generate"
            )
        bounds.append(float(bound) * (1 + 2.0**-50))  # whatever the order of the kernel's sum
    kinds = [0, -1]  # an undirected graph draws both ends alike
    tables = weights, shares.cumsum(), np.array(masses)[kinds], [bounds[kind] for kind in kinds]
    return LinearModel(thresholds, only_scenario, *tables)
