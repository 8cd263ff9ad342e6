"""Fit preferential attachment to an observed graph."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag, show
from ..._util.memory import require_memory
from ..._util.warn import warn
from ...generators.attachment._pa_arguments import SCENARIOS
from ...generators.attachment._process import Scenario
from ...graph._caller import CallerGraph, is_name
from ._estimate import FIXED, UNIDENTIFIED, ScoreFit, fit_score, note_coarse_ages
from ._fading import AGINGS
from ._fit_snapshot import fit_snapshot
from ._fixed import check_fixed
from ._history import RECORDS, TIES, History, read_history
from ._pa_result import PAFit, Timetable, count_free, model_for
from ._shares import fit_shares


def fit_pa(
    G: Any,
    *,
    time: Any = "step",
    power: bool = False,
    weight: Hashable | None = "weight",
    ties: str = "frozen",
    aging: str | None = None,
    reply_within: Any = None,
    fixed: Mapping[str, float] | None = None,
) -> PAFit:
    r"""Estimate a preferential attachment model from the times of the edges.

    An edge's scenario follows from which of its ends are new, and the scenario probabilities are
    their shares. Each drawn target :math:`v` gives the likelihood the factor

    .. math:: \frac{\left[(s^{in}_v)^{p_{in}} + \delta_{in}\right] g(\text{age}_v)}
              {\sum_u \left[(s^{in}_u)^{p_{in}} + \delta_{in}\right] g(\text{age}_u)},

    over the nodes so far, and likewise each drawn source. In an undirected graph both ends are
    drawn by one score. Standard errors come from the observed information.

    Parameters
    ----------
    G : graph
        A node counts from its first edge, so isolated ones play no part. If nodes bring all their
        edges when they appear, as in citations, use `fit_barabasi_albert`.
    time : edge attribute name, sequence or None
        Numbers, datetimes, Periods or ISO dates. A sequence follows the order of G's edges, which
        in NetworkX is by source. A Series is matched with an edge table by its index.
        If the times start at the number 0, the edges at 0 are the initial graph; else the first is.

        With None, the directed, unweighted linear model with alpha, beta and gamma is estimated
        from the degrees alone. Standard errors then come from refitting 50 simulated graphs, with
        fixed seeds. They hold only if the model does, so the in- and out-degrees are checked: G
        must not be much further from its fitted distributions than those graphs are from theirs.
    power : bool
        Whether to fit the exponents :math:`p`, between 0.01 and 8. Otherwise they are 1.
    weight : hashable or None
    ties : {"frozen", "ordered"}
        With ``"frozen"``, edges that share a time are scored on the graph as it stood before, and
        an end is a draw only if its node is older. Their order then affects only the scenarios and
        the replies. ``"ordered"`` takes the order of G's edges as true.
    aging : {None, "exponential", "power"}
        :math:`g` is ``exp(-aging * age)`` or ``(age + 1)**-aging``, with the age in the unit of
        ``time``, or in days for dates.
    reply_within : number or timedelta, optional
        An edge ``v -> u`` that follows a still unanswered ``u -> v`` within this span (0: at the
        same time) is a reply, and no draw. It answers the earliest such edge, and is not itself
        answered. ``reciprocal`` is the share of the other edges that get one, loops aside.
    fixed : mapping, optional
        From parameters to values at which they are held.

    Returns
    -------
    PAFit

    Warns
    -----
    RuntimeWarning
        If a parameter of a score is on the boundary or not identified, if nearly every source
        sends all its edges when it appears, or if the degrees of a snapshot do not fit the model.
        See ``notes`` of the result.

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
    power, ties = check_flag("power", power), check_choice("ties", ties, TIES)
    aging = check_choice("aging", aging, AGINGS)
    caller = CallerGraph(G, weight, edge_keys=[*[time] * is_name(time), *RECORDS])
    if time is None:
        given = {"power": power or None, "aging": aging, "reply_within": reply_within}
        for name, value in (given | {"fixed": fixed}).items():
            if value is not None:
                raise ValueError(
                    f"{name}={show(value)} needs the edges' times; a snapshot fit (time=None) is "
                    "of the plain linear model"
                )
        fit = fit_snapshot(caller, weight)
    else:
        require_memory(800 * caller.graph.number_of_edges(), {"G": caller.graph})
        sides = {"in": "_in", "out": "_out"} if caller.graph.directed else {"all": ""}
        kinds = ["delta", "power", *["aging"] * bool(aging)]
        names = [*SCENARIOS, *(kind + suffix for kind in kinds for suffix in sides.values())]
        held = check_fixed(fixed, names + ["reciprocal"] * (reply_within is not None), aging)
        history = read_history(caller, time, ties, reply_within)
        parts, fingerprint = _fit_shares(history, reply_within is not None, held)
        draws = 0
        coarse: dict[str, str] = {}
        for mode, suffix in sides.items():
            side = history.draws(mode)
            fitted = [kind for kind in kinds if kind != "power" or power or kind + suffix in held]
            values = {kind: held[kind + suffix] for kind in kinds if kind + suffix in held}
            parts.append((suffix, fit_score(side, fitted, aging, values)))
            coarse = coarse or note_coarse_ages(side, aging, parts[-1][1])
            draws += side.count
            fingerprint += [side.fingerprint()] * (side.count > 0)
        params, stderr, notes = _gather(parts, [*names, "reciprocal"])
        _advise(history, ties, notes)
        fit = PAFit(
            *(params, stderr, notes | coarse, sum(part.log_likelihood for _, part in parts)),
            model_for(params, history.weights[history.initial :], aging),
            *(history.initial_graph(), int(history.is_step.sum()), weight),
            *(draws, count_free(params, notes), tuple(fingerprint)),
            Timetable.of(history, caller.graph, time),
        )
    doubts = [
        note if name == "model" else f"{name} is {note}"
        for name, note in fit.notes.items()
        if name not in (*SCENARIOS, "reciprocal", "periods", "order") and note != FIXED
    ]
    if doubts:
        warn("; ".join(doubts))
    return fit


def _fit_shares(
    history: History, has_replies: bool, fixed: Mapping[str, float]
) -> tuple[list[tuple[str, ScoreFit]], list[int]]:
    """The scenarios and the replies; and the counts on which their likelihood depends."""
    tally = np.bincount(history.scenarios, minlength=Scenario.RECIPROCAL + 1).tolist()
    counts = dict(zip(SCENARIOS, tally[1:-1], strict=True))
    if not any(counts.values()):
        raise ValueError("G has only replies after its initial graph, so there is nothing to fit")
    fits, events = [fit_shares(counts, fixed)], [count for count in counts.values() if count]
    if not history.directed:
        if fixed.get("gamma"):
            raise ValueError(f"fixed has gamma={fixed['gamma']}, but undirected, alpha includes it")
        fits[0].notes["gamma"] = "counted in alpha, as the edges have no direction"
    events = events if len(events) > 1 else []
    if has_replies:
        others = int(np.sum(history.is_step & (history.source != history.target)))
        replies = {"reciprocal": history.answered, "silence": others - history.answered}
        fits.append(fit_shares(replies, fixed))
        events += replies.values()
    return [("", fit) for fit in fits], events


def _gather(
    parts: list[tuple[str, ScoreFit]], names: list[str]
) -> tuple[dict[str, float], dict[str, float], dict[str, str]]:
    """The estimates, errors and notes of all parts, each name with its suffix."""
    params, stderr = {}, {}
    notes: dict[str, str] = {}
    for name in names:
        for suffix, part in parts:
            if name.endswith(suffix) and (key := name.removesuffix(suffix)) in part.estimates:
                params[name], stderr[name] = part.estimates[key], part.stderr[key]
                notes |= {name: part.notes[key]} if key in part.notes else {}
    return params, stderr, notes


def _advise(history: History, ties: str, notes: dict[str, str]) -> None:
    """Add to the notes what else the caller might try."""
    times = history.times[history.initial :]
    deltas = [name for name in notes if name.startswith("delta")]
    scenarios = history.scenarios[history.initial :]
    if ties == "frozen" and history.is_coarse:
        why = "all times are tied" if times[0] == times[-1] else "times are tied"
        for name in [name for name in deltas if notes[name].startswith(UNIDENTIFIED)]:
            notes[name] += f"; {why}, and ties='ordered' would take the rows' order as true"
    if history.by_order > max(len(times) ** 0.5, 10):
        notes["order"] = (
            f"{history.by_order:,} edges meet a node that a tied edge brought; the scenarios' "
            "probabilities and errors hold only if tied edges are listed in their true order"
        )
    # Nodes are numbered by birth, so without a direction the newer end is the larger.
    senders = history.source if history.directed else np.maximum(history.source, history.target)
    births = history.times[history.period.searchsorted(history.born)]
    at_birth = np.mean(births[senders[history.initial :]] == times)
    has_periods = len(times) >= 50 and np.count_nonzero(times[1:] != times[:-1]) >= 3
    if has_periods and at_birth >= 0.95 and np.mean(scenarios == Scenario.BETA) > 0.1:
        notes["model"] = (
            f"{at_birth:.0%} of the edges leave a node at the time when it appears, as citations "
            "do, and in this model old nodes keep sending; use fit_barabasi_albert"
        )
