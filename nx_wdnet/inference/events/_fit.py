"""Fit the event model to a log."""

import zlib
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import check_count, is_instance, is_real, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.types import Floats
from ...generators._resampled import Resampled
from ...generators.events._law import (
    Law,
    check_parameters,
    check_terms,
    parameters_of,
    read_scales,
)
from ...generators.events._memory import MOST_SCALES
from ...generators.events._terms import TERMS, Role
from ...graph._caller import CallerGraph, is_name
from ...graph._columns import plain_values
from ..attachment._draws import NodeDraws
from ..estimation._rounding import with_rounding_check
from ..history._edge_times import TimeLookup, read_edge_times
from ..history._log import EdgeLog
from ._estimate import estimate
from ._events import has_old_source, has_old_target, log_of_events, read_caller
from ._model import EventModel, size_of_memory
from ._outline import EventOutline
from ._result import EventFit
from ._ties import has_many_ties, remarks_on_ties

_BYTES_PER_EVENT = 200


def fit_events(
    G: Any,
    *,
    time: Any,
    terms: Any = None,
    scales: Any = 7,
    attribute: Any = None,
    fixed: Mapping[str, float] | None = None,
    weight: Hashable | None = "weight",
    progress: bool = False,
) -> EventFit:
    """Estimate an `EventModel` from a log of messages, calls or trades.

    The likelihood is exact, and takes one pass over the events. It is of who sends to whom, given
    the times and which ends are new nodes. Standard errors come from the observed information.

    An event *opens* if it is the first between its two nodes. The default terms are these, for a
    sender i and a receiver j:

    ============ ============= ==============================================
    term         part of       remembers
    ============ ============= ==============================================
    ``sent``     S(i)          the count of events from i
    ``received`` S(i)          the last event to i
    ``popular``  G(j)          the count of events that opened to j
    ``active``   G(j)          the last event from or to j
    ``repeat``   C(i, j)       the count of events i -> j
    ``reply``    C(i, j)       the last event j -> i
    ``explore``  E(i)          the count of events from i that opened
    ============ ============= ==============================================

    Parameters
    ----------
    G : graph
        Each edge is one event. Loops are left out, and a node counts from its first event.
    time : edge attribute name or sequence
        As in `fit_pa`. Tied events follow the order of the rows, which a table keeps and NetworkX
        does not.
    terms : sequence of str, optional
        Any of the seven above, and of these. ``"triangle"``: the probability that the draw by G is
        replaced by two uniform steps over contacts. ``"unanswered"``: in C(i, j), the last event
        j -> i, until i answers it. ``"approached"``: in E(i), the count of events that opened to i.
        ``"newcomer"``: in E(i), the first event of i.
    scales : int or sequence
        How many time scales there are, in geometric steps from the median positive gap between
        events to the whole span. Or the scales themselves, as in `EventModel`.
    attribute : per-node argument, optional
        A category for each node. It adds ``affinity``, the factor on G(j) where i and j differ.
    fixed : mapping, optional
        From parameters to values at which they are held.
    weight : hashable or None
        The weights that generated edges resample. They play no part in the fit.
    progress : bool
        Whether to count the passes over the log.

    Returns
    -------
    EventFit

    Raises
    ------
    ValueError
        If the terms leave some event without any chance.

    Warns
    -----
    RuntimeWarning
        If a parameter is on the boundary or not identified, if times are so coarse that they bias
        the estimates, or if tied rows are sorted by node. See ``notes`` of the result.

    References
    ----------
    C. T. Butts (2008). A relational event framework for social action. *Sociological Methodology*
    38, 155-200, for models of this kind.

    Examples
    --------
    >>> params = {"sent_decay": 1.0, "received": 0.0, "received_decay": 0.8,
    ...           "active": 0.0, "active_decay": 0.5, "reply": 1.0, "reply_decay": 0.8}
    >>> model = wd.EventModel(params, scales=[1, 10, 100, 1000])
    >>> G = model.generate(range(5000), scenarios={"alpha": 0.05, "beta": 0.95}, seed=1)
    >>> fit = wd.fit_events(G, time="time", terms=model.terms, scales=model.scales)
    >>> abs(fit.params["reply"] - 1) < 3 * fit.stderr["reply"]
    True
    """
    names = _check_names(terms)
    caller = read_caller(G, time=time, attribute=attribute, weight=weight)
    graph = caller.graph
    chosen = tuple(term for term in TERMS.values() if term.name in names)
    check_terms("terms", chosen, directed=graph.directed)
    parameters = parameters_of(chosen)
    if "triangle" in names:
        parameters.append("triangle")
    if attribute is not None:
        parameters.append("affinity")
    held = {} if fixed is None else check_parameters("fixed", fixed, parameters)

    require_memory(_BYTES_PER_EVENT * graph.number_of_edges(), {"G": graph})
    log = log_of_events(caller, read_edge_times(caller, time), attribute=attribute)
    sender_draws = int(np.count_nonzero(has_old_source(log.scenarios)))
    receiver_draws = int(np.count_nonzero(has_old_target(log.scenarios)))
    if sender_draws + receiver_draws == 0:
        raise ValueError("every event of G is between two new nodes, so there is nothing to fit")
    law = Law(
        terms=chosen,
        scales=_choose_scales(scales, log),
        directed=graph.directed,
        params=dict.fromkeys(parameters, 0.0),
    )
    require_memory(size_of_memory(law, nodes=len(log.born)), {"G": graph, "scales": scales})
    with progress_bar(progress=progress, total=None, unit="pass") as report:
        estimates, explained = estimate(log, law, fixed=held, report=report)

    remarks = remarks_on_ties(caller, log)
    if log.counts.loops:
        remarks["loops"] = f"{log.counts.loops:,} loop(s) are left out, as the model has none"
    estimates = estimates.with_remarks(remarks)
    log = replace(log, is_coarse=has_many_ties(log))
    weights = None
    if caller.given_weights is not None and log.weights.any():
        weights = Resampled(log.weights[log.weights > 0])
    fit = EventFit(
        params=estimates.values,
        stderr=estimates.stderr,
        notes=estimates.notes,
        log_likelihood=estimates.log_likelihood,
        model=EventModel(
            estimates.values, scales=law.scales, directed=graph.directed, weights=weights
        ),
        shares=_shares(law, explained, senders=sender_draws, receivers=receiver_draws),
        events=len(log.source),
        weight=weight,
        draws=sender_draws + receiver_draws,
        free_parameters=estimates.free_parameters,
        _estimates=estimates,
        _fingerprint=_fingerprint(log),
        _fixed=held,
        _attribute=_lasting_attribute(caller, attribute),
        _outline=EventOutline.of(log),
        _time_lookup=TimeLookup.of(time, graph=graph, times=log.given_times),
    )
    estimates.warn_of_doubts(parameters=parameters, remarks=["resolution", "sorted"])
    return with_rounding_check(fit) if log.is_coarse else fit


def _check_names(terms: Any) -> list[str]:
    if terms is None:
        return [name for name, term in TERMS.items() if term.is_default]
    if isinstance(terms, str | bytes) or not np.iterable(terms):
        raise TypeError(f"terms must be a sequence of names, got {show(terms)}")
    names = list(terms)
    known = [*TERMS, "triangle"]
    for name in names:
        if not (isinstance(name, str) and name in known):
            raise ValueError(
                f"terms has {show(name)}; it takes {', '.join(known)}, and attribute= adds affinity"
            )
    return names


def _choose_scales(scales: Any, log: EdgeLog) -> Floats:
    if not is_real(scales):
        return read_scales(scales, log.edge_times)
    count = check_count("scales", scales, low=1, high=MOST_SCALES)
    gaps = np.diff(log.clock)
    if not gaps.any():
        raise ValueError(
            f"time is {log.edge_times.values[0]} for every event, so there are no ages; to take "
            "the rows' order as the time, pass time=range(len(G)) for a table"
        )
    shortest = np.median(gaps[gaps > 0])
    longest = log.clock[-1]
    if count == 1 or shortest == longest:
        return read_scales([np.sqrt(shortest) * np.sqrt(longest)])
    return read_scales(np.geomspace(shortest, longest, count))


def _shares(
    law: Law, explained: Mapping[str, float], *, senders: int, receivers: int
) -> dict[str, float]:
    """The draws that each term explains, over all the draws of its side."""
    sides = {term.name: senders if term.role is Role.SENDER else receivers for term in law.terms}
    if "triangle" in law.params:
        sides["triangle"] = receivers
    return {name: float(explained[name]) / max(draws, 1) for name, draws in sides.items()}


def _fingerprint(log: EdgeLog) -> tuple[int, ...]:
    """It is equal for likelihoods of the same draws.

    That of `fit_pa` covers the scenarios too, unless the log has only one. Then, with a direction,
    the two are of the same events, and this is what that function gives.
    """
    later = log.scenarios[1:]
    if log.directed and (later == later[0]).all():
        sides = [NodeDraws.of(log, role) for role in ("target", "source")]
        return tuple(side.fingerprint() for side in sides if side.count > 0)
    first, second = log.source, log.target
    if not log.directed:
        first, second = np.minimum(first, second), np.maximum(first, second)
    return (int(log.directed), len(first), zlib.crc32(first.data), zlib.crc32(second.data))


def _lasting_attribute(caller: CallerGraph, attribute: Any) -> Any:
    """The argument in a form that holds for other graphs too: a name, or a dict by node."""
    if attribute is None or is_name(attribute):
        return attribute
    values = plain_values(caller.values("attribute", attribute))
    of_nodes = dict(zip(caller.graph.labels, values, strict=True))
    if isinstance(attribute, Mapping) or is_instance(attribute, "pandas", "Series"):
        return dict(attribute.items()) | of_nodes  # It may know nodes that are yet to come.
    return of_nodes
