"""Fit linear preferential attachment to a graph without times, with errors by simulation."""

import math
from collections.abc import Hashable

import numpy as np

from ..._util.checks import show
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ._estimate import BOUNDARY, UNIDENTIFIED
from ._history import check_process
from ._pa_result import PAFit, count_free, draws_of, model_for
from ._shares import boundary_shares
from ._snapshot import degree_misfits, snapshot_estimates

_BOOTSTRAPS, _MOST_BOOTSTRAP_STEPS = 50, 100_000
_MOST_MISFIT = 5  # standard deviations above the mean of the model's own graphs; the tail is long


def _misfit_notes(observed: dict[str, float], simulated: list[dict[str, float]]) -> dict[str, str]:
    """Each simulated graph is held to its own refit, since G is held to a fit to itself."""
    notes = {}
    for side, misfit in observed.items():
        usual = np.array([row[side] for row in simulated])
        if misfit > usual.mean() + _MOST_MISFIT * usual.std(ddof=1) + 1e-9:
            notes[f"delta_{side}"] = (
                f"unreliable: the {side}-degrees do not fit the model (distance {misfit:.2f}; "
                f"its own graphs have {usual.mean():.2f})"
            )
    return notes


def fit_snapshot(caller: CallerGraph, weight: Hashable | None) -> PAFit:
    """`fit_pa` with ``time=None``."""
    if not caller.graph.directed:
        raise ValueError("G must be directed for a snapshot fit (time=None); give the edges' times")
    check_process(caller.graph, is_snapshot=True)
    if (caller.weights != 1).any():
        raise ValueError(
            f"a snapshot fit (time=None) is of the unweighted model, but weight={show(weight)} has "
            "values other than 1; pass weight=None to ignore them"
        )
    steps = caller.graph.number_of_edges() - 1
    if steps < 1:
        raise ValueError(f"G has {steps + 1} edge(s), so there is nothing to fit")
    params = snapshot_estimates(caller.graph)
    sources, targets = np.unique(caller.graph.source), np.unique(caller.graph.target)
    if params["beta"] < 1 and np.array_equal(sources, targets):
        raise ValueError(
            "every node of G is both a source and a target, so a snapshot cannot tell alpha from "
            "gamma; the model leaves many nodes with edges on one side only"
        )
    notes = boundary_shares(params) | dict.fromkeys(("xi", "rho"), "fixed in a snapshot fit")
    for name in ("delta_in", "delta_out"):
        if math.isnan(params[name]):
            notes[name] = f"{UNIDENTIFIED}: no node has a degree above 1 on that side"
        elif params[name] in (0, math.inf):
            notes[name] = BOUNDARY

    model, size = model_for(params), min(steps, _MOST_BOOTSTRAP_STEPS)
    refits, misfits = [], []
    for seed in range(_BOOTSTRAPS):
        graph = model.generate(size, seed=seed, create_using=ArrayGraph)
        refits.append(snapshot_estimates(graph))
        misfits.append(degree_misfits(graph, refits[-1]))
    stderr = dict.fromkeys(params, math.nan)
    for name in [name for name in params if name not in notes]:
        values = np.array([refit[name] for refit in refits])
        if np.isfinite(values).all():
            stderr[name] = float(values.std(ddof=1)) * math.sqrt(size / steps)
        else:
            notes[name] = f"{UNIDENTIFIED}: graphs of this size give no finite estimate at times"
    for name, note in _misfit_notes(degree_misfits(caller.graph, params), misfits).items():
        notes[name] = f"{notes[name]}, and {note}" if name in notes else note
    sizes = draws_of(params, steps), count_free(params, notes)
    return PAFit(params, stderr, notes, math.nan, model, ArrayGraph([0], [1]), steps, None, *sizes)
