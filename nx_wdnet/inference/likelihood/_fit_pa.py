"""Fit preferential attachment to an observed graph."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.checks import check_flag, show
from ..._util.warn import warn
from ...generators.attachment._pa_arguments import SCENARIOS
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ._history import History, read_history, refuse_other_processes
from ._likelihood import BOUNDARY, UNIDENTIFIED, fit_side
from ._pa_result import PAFit, model_for
from ._snapshot import degree_misfits, snapshot_estimates

_BOOTSTRAPS, _MOST_BOOTSTRAP_STEPS = 50, 100_000
_MOST_MISFIT = 5  # standard deviations above the mean of the model's own graphs; the tail is long


def fit_pa(
    G: Any, *, time: Any = "step", power: bool = False, weight: Hashable | None = "weight"
) -> PAFit:
    r"""Estimate a directed preferential attachment model with one edge a step.

    An edge's scenario follows from which of its ends are new, and the scenario probabilities are
    their shares. Each drawn target :math:`v` gives the likelihood the factor

    .. math:: \frac{(s^{in}_v)^{p_{in}} + \delta_{in}}
              {\sum_u \left[(s^{in}_u)^{p_{in}} + \delta_{in}\right]},

    over the nodes so far, and likewise each drawn source. Standard errors come from the observed
    information.

    Parameters
    ----------
    G : graph
        Directed. A node counts from its first edge, so isolated ones play no part. A graph that
        `pa_graph` grew with several edges a step or with reciprocal edges is refused.
    time : edge attribute name, sequence or None
        Numbers, datetimes, Periods or ISO dates. A sequence, and any tie, follows the order of G's
        edges, which in NetworkX is by source. A Series is matched with an edge table by its index.
        If the times start at the number 0, the edges at 0 are the initial graph; else the first is.

        With None, the unweighted linear model with alpha, beta and gamma is estimated from the
        degrees alone. Standard errors then come from refitting 50 simulated graphs, with fixed
        seeds. They hold only if the model does, so the in- and out-degrees are checked: G must not
        be much further from its fitted distributions than those graphs are from theirs.
    power : bool
        Whether to fit the exponents :math:`p`, between 0.01 and 8. Otherwise they are 1.
    weight : hashable or None

    Returns
    -------
    PAFit

    Warns
    -----
    RuntimeWarning
        If a delta or a power is on the boundary or not identified, or if the degrees of a snapshot
        do not fit the model. See ``notes`` of the result.

    References
    ----------
    P. Wan, T. Wang, R. A. Davis and S. I. Resnick (2017). Fitting the linear preferential
    attachment model. *Electronic Journal of Statistics* 11, 3738-3780.

    Examples
    --------
    >>> G = wd.pa_graph(20_000, alpha=0.3, beta=0.4, gamma=0.3, target_preference="ins + 2", seed=1)
    >>> fit = wd.fit_pa(G)
    >>> abs(fit.params["delta_in"] - 2) < 3 * fit.stderr["delta_in"]
    True
    """
    power = check_flag("power", power)
    keys = [time] if is_name(time) else []
    caller = CallerGraph(G, weight, edge_keys=[*keys, "step", "scenario"])
    if not caller.graph.directed:
        raise ValueError(
            "G must be directed, as the likelihood tells sources from targets; it is undirected"
        )
    refuse_other_processes(caller.graph)
    if time is None:
        fit = _fit_snapshot(caller, power, weight)
    else:
        fit = _fit_history(read_history(caller, time), power, weight)
    if doubts := [f"{name} is {note}" for name, note in fit.notes.items() if name not in SCENARIOS]:
        warn("; ".join(doubts))
    return fit


def _boundary_shares(params: dict[str, float]) -> dict[str, str]:
    return {name: BOUNDARY for name in SCENARIOS if params[name] in (0, 1)}


def _fit_history(history: History, power: bool, weight: Hashable | None) -> PAFit:
    steps = len(history.scenarios)
    counts = np.bincount(history.scenarios, minlength=6)[1:]
    params = dict(zip(SCENARIOS, (counts / steps).tolist(), strict=True))
    notes = _boundary_shares(params)
    stderr = {name: math.sqrt(p * (1 - p) / steps) or math.nan for name, p in params.items()}
    log_likelihood = float(counts[counts > 0] @ np.log(counts[counts > 0] / steps))
    sides = {}
    for side, role, ends, scenario in (
        ("in", "target", history.target, Scenario.ALPHA),
        ("out", "source", history.source, Scenario.GAMMA),
    ):
        drawn = np.flatnonzero(
            (history.scenarios == scenario) | (history.scenarios == Scenario.BETA)
        )
        sides[side] = fit_side(history, ends, history.initial + drawn, power, role)
        log_likelihood += sides[side].log_likelihood
    for kind in ("delta", "power")[: 1 + power]:
        for side, fit in sides.items():
            name = f"{kind}_{side}"
            params[name], stderr[name] = fit.estimates[kind], fit.stderr[kind]
            if kind in fit.notes:
                notes[name] = fit.notes[kind]
    model = model_for(params, history.weights[history.initial :])
    return PAFit(
        params, stderr, notes, log_likelihood, model, history.initial_graph(), steps, weight
    )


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


def _fit_snapshot(caller: CallerGraph, power: bool, weight: Hashable | None) -> PAFit:
    if power:
        raise ValueError("power=True needs the edges' times; a snapshot fit is of the linear model")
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
    notes = _boundary_shares(params) | dict.fromkeys(("xi", "rho"), "fixed in a snapshot fit")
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
    return PAFit(params, stderr, notes, math.nan, model, ArrayGraph([0], [1]), steps, None)
