"""Which models can be grown in partitions, and their tables for the kernel.

``_edges.pyx`` explains the words *mass*, *bound* and *side*.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._util.checks import show
from ..._util.types import Column, Floats
from ...sampling.preference._linear import LinearForm, linear_form
from ...sampling.preference._preference import Preference
from ._weights import WeightTable, weight_table

# For each scenario, this says whether the source is a new node, and whether the target is.
_IS_NEW = np.array(
    [
        [1, 1],  # the initial edge
        [1, 0],  # alpha
        [0, 0],  # beta
        [0, 1],  # gamma
        [1, 1],  # xi
        [1, 1],  # rho
    ],
    dtype=np.int8,
)
_INITIAL = 0
_RHO = 5
_INITIAL_WEIGHT = 1

_MUST_BE_NONE = ("fitness", "reciprocal_probs", "source_aging", "target_aging", "aging")
_STRENGTH_IN_EXAMPLE = {"source_preference": "outs", "target_preference": "ins"}
_STAND_IN = LinearForm(out_slope=1, in_slope=1)  # for a preference that draws no node

_MAX_TRIES = 200  # for each earlier edge that a draw accepts, on average
_MAX_MASS = 1e300
_HEAVY_TAIL = 10  # Weights that reach this many times their mean are blamed for slow draws.
_ROUNDING_MARGIN = 1 + 2.0**-50  # A bound must hold whatever the order of the kernel's sum.


class LinearModel(NamedTuple):
    """The tables of `PartitionKernel`. It is a tuple so that `aligned` reaches its arrays."""

    thresholds: list[float]  # the cumulative probabilities of the scenarios
    only_scenario: int  # or 0 if there are several
    weights: Floats
    cumulative_probs: Floats  # of the weights
    # The mass of an end is slope * weight + constant. Both are by side, scenario and end.
    slopes: Floats
    constants: Floats
    bounds: list[float]  # on the mass of a grown edge, by side
    is_new: Column  # by scenario and end


@dataclass(frozen=True, kw_only=True)
class _MassTable:
    """The masses under one preference. The slopes and constants are by scenario and end."""

    slopes: Floats
    constants: Floats
    greatest: float  # mass of a grown edge, with both its ends
    mean: float  # likewise
    initial: float  # the mass of the initial edge


def linear_model(
    arguments: Mapping[str, Any],
    *,
    preferences: Sequence[Preference],
    drawn: Sequence[bool],
    thresholds: list[float],
    only_scenario: int,
) -> LinearModel:
    """Make the tables for a `PAModel`'s checked arguments, or refuse the model.

    ``drawn`` says for each preference whether any node is drawn by it.
    """
    _check_edges_are_independent(arguments)
    weights = weight_table(arguments["weights"])
    # No step has the scenario of the initial edge.
    scenario_probs = np.append(0, np.diff(thresholds, prepend=0))
    directed = len(preferences) == 2

    tables = []
    for preference, is_drawn in zip(preferences, drawn, strict=True):
        form = _STAND_IN
        if is_drawn:
            form = _checked_form(preference, directed=directed, lightest=weights.values[0])
        masses = _mass_table(form, weights, scenario_probs)
        if not max(masses.greatest, masses.initial) < _MAX_MASS:
            raise ValueError(f"{preference} overflows with weights of up to {weights.heaviest:g}")
        if is_drawn:
            _check_draws_are_quick(preference, masses, weights, given=arguments["weights"])
        tables.append(masses)

    sides = [tables[0], tables[-1]]  # An undirected graph has one table for both.
    return LinearModel(
        thresholds=thresholds,
        only_scenario=only_scenario,
        weights=weights.values,
        cumulative_probs=weights.probs.cumsum(),
        slopes=np.array([side.slopes for side in sides]),
        constants=np.array([side.constants for side in sides]),
        bounds=[float(side.greatest) * _ROUNDING_MARGIN for side in sides],
        is_new=_IS_NEW,
    )


def _check_edges_are_independent(arguments: Mapping[str, Any]) -> None:
    """Refuse an option under which the mass of an end depends on the node that is there."""
    refused = [name for name in _MUST_BE_NONE if arguments[name] is not None]
    edges_per_step = arguments["edges_per_step"]
    if not (np.isscalar(edges_per_step) and edges_per_step == 1):
        refused.append("edges_per_step")
    if arguments["beta"]:  # Only a beta step draws two nodes, which these options keep apart.
        refused += [name for name in ("beta_loops", "replace") if not arguments[name]]
    if refused:
        name = refused[0]
        raise ValueError(
            f"generate_dask cannot grow a model with {name}={show(arguments[name])}, in which an "
            "edge cannot be computed alone; leave it out, or use generate"
        )


def _checked_form(preference: Preference, *, directed: bool, lightest: float) -> LinearForm:
    """Return the coefficients of a preference that is linear and gives no end a negative mass."""
    form = linear_form(preference, directed=directed)
    if form is None or not (0 <= form.out_slope < np.inf and 0 <= form.in_slope < np.inf):
        strength = _STRENGTH_IN_EXAMPLE.get(preference.name, "s")
        advice = "use generate"
        if callable(preference.given):
            advice += ", or an expression if it is linear: a function may use only + - * /"
        raise ValueError(
            f"generate_dask needs a linear preference that does not fall, such as "
            f"'{strength} + 2', got {preference}; {advice}"
        )
    least_slope = min(form.out_slope, form.in_slope)
    least_new_score = least_slope * min(lightest, _INITIAL_WEIGHT) + form.constant
    initial_total = form.out_slope + form.in_slope + 2 * form.constant
    if not (0 <= least_new_score < np.inf and initial_total > 0):
        raise ValueError(
            f"{preference} must give a new node a finite score of at least 0, and not every node 0"
        )
    return form


def _mass_table(form: LinearForm, weights: WeightTable, scenario_probs: Floats) -> _MassTable:
    # An edge adds its weight to the out-strength of its source and the in-strength of its target.
    slopes = np.full(_IS_NEW.shape, [form.out_slope, form.in_slope], dtype=float)
    constants = form.constant * _IS_NEW.astype(np.float64)
    # In a rho step one node is both ends, so the source carries all the mass.
    slopes[_RHO] = [form.out_slope + form.in_slope, 0]
    constants[_RHO] = [form.constant, 0]

    edge_slopes = slopes.sum(axis=1)
    edge_constants = constants.sum(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):  # The caller refuses an overflow.
        greatest_by_scenario = edge_slopes * weights.heaviest + edge_constants
        mean_by_scenario = edge_slopes * weights.mean + edge_constants
        return _MassTable(
            slopes=slopes,
            constants=constants,
            greatest=greatest_by_scenario[scenario_probs > 0].max(),
            mean=np.dot(scenario_probs, mean_by_scenario),
            initial=edge_slopes[_INITIAL] * _INITIAL_WEIGHT + edge_constants[_INITIAL],
        )


def _check_draws_are_quick(
    preference: Preference, masses: _MassTable, weights: WeightTable, *, given: object
) -> None:
    """Refuse a model whose tries, accepted with the probability mean / greatest, mostly fail."""
    is_slow = masses.greatest > _MAX_TRIES * masses.mean
    if not is_slow:
        return
    if weights.heaviest > _HEAVY_TAIL * weights.mean:
        reason = (
            f"weights={show(given)} are up to {weights.heaviest:g}, with a mean of "
            f"{weights.mean:g}; cut off their tail"
        )
    else:
        reason = f"{preference} is mostly its constant, and new nodes are rare"
    raise ValueError(
        f"generate_dask would take {masses.greatest / masses.mean:,.0f} tries for a draw, and "
        f"allows {_MAX_TRIES}: {reason}, or use generate"
    )
