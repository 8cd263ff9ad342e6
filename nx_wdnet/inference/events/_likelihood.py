"""The probability of events under the event model, with its derivatives.

Derivatives are in the levels and decays, the log-odds of ``triangle`` and the logarithm of
``affinity``.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.types import Column, Floats
from ...generators.events._law import Law
from ...generators.events._terms import Role, of_role
from ..estimation._solver import LogLikelihood
from ..history._log import EdgeLog
from ._moments import sum_over_scales
from ._quantity import Quantity, Slopes, Tally, constant, log_of
from ._traces import Block, Traces, blocks_of

_ENOUGH_FOR_ANY_EVENT = ("sent", "received", "active")


@dataclass(frozen=True, kw_only=True)
class EventLikelihood(LogLikelihood):
    """``explained`` has the expected number of draws that came about through each term."""

    explained: dict[str, float]


def log_probabilities(log: EdgeLog, law: Law) -> Floats:
    """The log-probability of each event, given its time and which of its ends are new."""
    formula = Formula(law)
    with one_blas_thread():
        return np.concatenate([formula.of_events(block).log for block in blocks_of(log, law)])


def check_chances(logs: Floats, *, log: EdgeLog, law: Law) -> None:
    """Refuse the terms if one of these log-probabilities of the events is minus infinity."""
    impossible = np.flatnonzero(logs == -np.inf)
    if len(impossible) == 0:
        return
    names = [term.name for term in law.terms]
    needed = [repr(name) for name in _ENOUGH_FOR_ANY_EVENT if name not in names]
    remedy = f"add {' and '.join(needed)}" if needed else "keep triangle below 1"
    raise ValueError(
        f"the terms {names} leave {len(impossible):,} event(s) of G without any chance, the first "
        f"at the time {log.edge_times.values[impossible[0]]}; {remedy}"
    )


def evaluate(blocks: Iterable[Block], law: Law) -> EventLikelihood:
    """The log-likelihood of these events, with derivatives in the order of ``law.params``."""
    formula = Formula(law)
    tally = Tally(list(law.params))
    value = 0.0
    gradient = np.zeros(len(law.params))
    for block in blocks:
        probability = formula.of_events(block)
        value += float(probability.log.sum())
        for name, slope in probability.slopes.items():
            gradient[tally.position[name]] += slope.sum()
        probability.gather(tally, np.ones(len(probability.log)))
    return EventLikelihood(
        value=value, gradient=gradient, information=-tally.hessian, explained=tally.explained
    )


class Formula:
    """The model's probabilities at one value of the parameters, in terms of the traces."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self.S = _Sum(law, Role.SENDER)
        self.G = _Sum(law, Role.RECEIVER)
        self.C = _Sum(law, Role.PAIR)
        self.explore = _Sum(law, Role.EXPLORE)

    def of_events(self, block: Block) -> Quantity:
        """P(i) P(j | i), in which a new end is no draw; plus P(j) P(i | j), without a direction."""
        sender = self.of_sender(block.forward).where(block.has_old_source, otherwise=1)
        receiver = self.of_receiver(block.forward, block.kinds_differ)
        probability = sender * receiver.where(block.has_old_target, otherwise=1)
        if block.backward is None:
            return probability
        sender = self.of_sender(block.backward)
        receiver = self.of_receiver(block.backward, block.kinds_differ)
        are_both_old = block.has_old_source & block.has_old_target
        return probability + (sender * receiver).where(are_both_old, otherwise=0)

    def of_sender(self, traces: Traces) -> Quantity:
        """P(i)."""
        return self.S(traces.sender) / self.S(traces.senders)

    def of_receiver(self, traces: Traces, kinds_differ: Column | None) -> Quantity:
        """P(j | i)."""
        exploring = constant(np.ones(len(traces.explore))) + self.explore(traces.explore)
        found = self._found_by_exploring(traces, kinds_differ)
        return (self.C(traces.pair) + exploring * found) / (self.C(traces.pairs) + exploring)

    def _found_by_exploring(self, traces: Traces, kinds_differ: Column | None) -> Quantity:
        """The probability of j, if i looks beyond what it remembers of its pairs."""
        own = self.G(traces.receiver)
        others = self.G(traces.alike)
        if traces.unlike is not None and kinds_differ is not None:
            affinity = _affinity(self.law.params["affinity"], events=len(kinds_differ))
            own = own * affinity.where(kinds_differ, otherwise=1)
            others = others + affinity * self.G(traces.unlike)
        if traces.triangle is None:
            return own / others

        onward_contacts, in_two_steps = traces.triangle.T
        walks, draws = _either(self.law.params["triangle"], events=len(in_two_steps))
        by_score = own / others * draws.where(onward_contacts > 0, otherwise=1)
        return by_score + walks * constant(in_two_steps)


class _Sum:
    """The sum of one role's terms over the scales, as a function of a trace."""

    def __init__(self, law: Law, role: Role) -> None:
        self.terms = of_role(law.terms, role)
        self.weights = np.exp(law.log_weights(role))
        self.log_scales = np.log(law.scales)

    def __call__(self, trace: Floats) -> Quantity:
        log, moments = sum_over_scales(trace, weights=self.weights, log_scales=self.log_scales)
        slopes: Slopes = {}
        for slot, term in enumerate(self.terms):
            if term.has_level:
                slopes[term.name] = moments[0, slot]
            slopes[term.decay] = moments[1, slot]

        # The second derivative of log(total) is that of the total over it, less the slopes squared.
        def gather(tally: Tally, weights: Floats) -> None:
            tally.add_products(slopes, -weights)
            for term, (share, first, second) in zip(self.terms, (moments @ weights).T, strict=True):
                tally.add(term.decay, term.decay, second)
                if term.has_level:
                    tally.add(term.name, term.name, share)
                    tally.add(term.name, term.decay, first)
                if share > 0:  # It is negative in a denominator.
                    tally.explained[term.name] += share

        return Quantity(log=log, slopes=slopes, gather=gather)


def _affinity(value: float, *, events: int) -> Quantity:
    return Quantity(log=np.full(events, math.log(value)), slopes={"affinity": np.ones(events)})


def _either(triangle: float, *, events: int) -> tuple[Quantity, Quantity]:
    """The probability of two steps over contacts, and its complement."""
    curvature = -triangle * (1 - triangle)  # Both logarithms have it, in the log-odds.

    def gather_complement(tally: Tally, weights: Floats) -> None:
        tally.add("triangle", "triangle", curvature * weights.sum())

    def gather(tally: Tally, weights: Floats) -> None:
        gather_complement(tally, weights)
        tally.explained["triangle"] += weights.sum()

    walks = Quantity(
        log=np.full(events, log_of(triangle)),
        slopes={"triangle": np.full(events, 1 - triangle)},
        gather=gather,
    )
    draws = Quantity(
        log=np.full(events, log_of(1 - triangle)),
        slopes={"triangle": np.full(events, -triangle)},
        gather=gather_complement,
    )
    return walks, draws
