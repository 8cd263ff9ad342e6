"""Fit the Barabási-Albert model to a graph whose nodes bring their edges."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag
from ..._util.memory import require_memory
from ..._util.warn import warn
from ...convert._labels import compact_labels
from ...graph._caller import CallerGraph, PerNode
from ._ba_result import BarabasiAlbertFit, arrivals_of, name_of
from ._cohorts import read_cohorts, read_kinds
from ._estimate import FIXED, UNIDENTIFIED, fit_score, note_coarse_ages
from ._fading import AGINGS
from ._fixed import check_fixed
from ._result import weights_like

_NO_DRAWS = {
    "within_period": "{:,} edge(s) within a period only add to strengths",
    "loops": "{:,} loop(s) are left out",
    "to_later_nodes": "{:,} edge(s) to later nodes are left out",
}


def fit_barabasi_albert(
    G: Any,
    *,
    time: PerNode,
    power: bool = False,
    aging: str | None = None,
    attribute: PerNode = None,
    fixed: Mapping[str, float] | None = None,
    weight: Hashable | None = "weight",
) -> BarabasiAlbertFit:
    r"""Estimate attachment in a network whose nodes bring all their edges, as citations do.

    An edge arrives with its source (undirected: with its newer end). Each edge to a strictly older
    node is a draw among all older nodes, isolated ones too, in proportion to

    .. math:: (s^{\text{power}} + \text{zero\_appeal}) \cdot g(\text{age}) \cdot \text{affinity},

    where :math:`s` is the strength (the in-strength if directed) before that time. Edges between
    nodes of the same time only add to strengths; loops and edges to later nodes are left out.
    Standard errors come from the observed information.

    Draws are taken as independent, though a newcomer's targets are distinct. That biases the fit
    where one node has a good part of all the score, as on small graphs or with a power above 1.
    The result's ``notes`` then say so, and the manual has figures.

    Parameters
    ----------
    G : graph
    time : per-node values
        Numbers, datetimes, Periods or ISO dates.
    power : bool
        Whether to fit the exponent, between 0.01 and 8. Otherwise it is 1.
    aging : {None, "exponential", "power"}
        :math:`g` is ``exp(-aging * age)`` or ``(age + 1)**-aging``, with the age in the unit of
        ``time``, or in days for dates.
    attribute : per-node values, optional
        With it, ``affinity`` is the factor for a node whose value is not the newcomer's.
    fixed : mapping, optional
        From parameters to values at which they are held.
    weight : hashable or None

    Returns
    -------
    BarabasiAlbertFit

    Warns
    -----
    RuntimeWarning
        If an estimate is on the boundary or not identified, or most edges go to later nodes.

    References
    ----------
    A.-L. Barabási and R. Albert (1999). Emergence of scaling in random networks.
    *Science* 286, 509-512.

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(3000, 3, directed=True, aging="exp(-0.002 * age)", seed=1)
    >>> fit = wd.fit_barabasi_albert(G, time="time", aging="exponential")
    >>> abs(fit.params["aging"] - 0.002) < 3 * fit.stderr["aging"]
    True
    """
    power, aging = check_flag("power", power), check_choice("aging", aging, AGINGS)
    extras = ["aging"] * bool(aging) + ["affinity"] * (attribute is not None)
    held = check_fixed(fixed, ["zero_appeal", "power", *extras], aging)
    if time is None:
        raise TypeError("time must name a node attribute, or give a time for each node, got None")
    caller = CallerGraph(G, weight, time, attribute)
    require_memory(1000 * caller.graph.number_of_edges(), {"G": caller.graph})
    cohorts = read_cohorts(caller, time)
    cohorts.check()
    kinds = None if attribute is None else read_kinds(caller, attribute)
    draws = cohorts.draws(kinds and kinds[0])

    extras = ["power"] * (power or "power" in held) + extras
    names = {"delta": "zero_appeal"} | {name: name for name in extras}
    fit = fit_score(draws, list(names), aging, {k: held[v] for k, v in names.items() if v in held})
    params = {name: fit.estimates[key] for key, name in names.items()}
    stderr = {name: fit.stderr[key] for key, name in names.items()}
    notes = {name: fit.notes[key] for key, name in names.items() if key in fit.notes}
    if doubts := [f"{name} is {note}" for name, note in notes.items() if note != FIXED]:
        warn("; ".join(doubts))
    free = sum(not fit.notes.get(key, "").startswith((FIXED, UNIDENTIFIED)) for key in names)
    notes |= {key: _NO_DRAWS[key].format(count) for key, count in cohorts.counts.items() if count}
    notes |= note_coarse_ages(draws, aging, fit)
    senders = cohorts.source[cohorts.born[cohorts.target] < cohorts.born[cohorts.source]]
    repeats = float(np.sum((np.bincount(senders)[senders] - 1) * fit.chances)) / 2
    if repeats > max(math.sqrt(draws.count), 10) and not caller.graph.is_multigraph():
        notes["repeats"] = (
            f"independent draws would repeat about {repeats:,.0f} links, and G repeats none; the "
            "power and the zero_appeal may be off by more than their errors"
        )
    has_names = name_of(time) is not None and (attribute is None or name_of(attribute) is not None)
    labels = caller.graph.labels
    return BarabasiAlbertFit(
        *(params, stderr, notes, fit.log_likelihood, draws.count, free, aging, weight),
        (draws.fingerprint(),),
        arrivals_of(cohorts, kinds),
        None if caller.given_weights is None else weights_like(cohorts.weights),
        name_of(time),
        name_of(attribute),
        () if has_names else compact_labels([labels[node] for node in cohorts.order.tolist()]),
    )
