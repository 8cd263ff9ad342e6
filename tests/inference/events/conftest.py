"""The event model's formulas, written out densely, in decimals that no pause can underflow."""

import decimal
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest

import nx_wdnet as wd

PARAMS = {
    "sent_decay": 1.0,
    "received": -0.5,
    "received_decay": 0.7,
    "popular_decay": 0.6,
    "active": -0.3,
    "active_decay": 0.5,
    "repeat": 0.5,
    "repeat_decay": 0.6,
    "reply": 2.5,
    "reply_decay": 0.8,
    "explore": 1.0,
    "explore_decay": 0.6,
}
FURTHER = {
    "unanswered": 2.0,
    "unanswered_decay": 0.5,
    "approached": 0.3,
    "approached_decay": 0.4,
    "newcomer": 0.2,
    "newcomer_decay": 0.3,
}
SCALES = (1.0, 10.0, 100.0, 1000.0)


class Literal:
    """The law of the next event at ``now``, after ``past``: a list of (source, target, time)."""

    def __init__(self, model, past, now, kinds=None):
        self.params, self.scales, self.directed = model.params, model.scales, model.directed
        self.now, self.kinds = Decimal(now), kinds
        self.nodes = sorted({node for i, j, _ in past for node in (i, j)})
        self.events, met = [], set()
        for i, j, time in past:
            opens = frozenset((i, j)) not in met
            met.add(frozenset((i, j)))
            self.events.append((i, j, time, opens))
            if not self.directed:
                self.events.append((j, i, time, opens))
        self.contacts = {i: [j for j in self.nodes if {i, j} in met] for i in self.nodes}

    def term(self, name, times):
        if f"{name}_decay" not in self.params:
            return Decimal(0)
        level, decay = self.params.get(name, 0), self.params[f"{name}_decay"]
        return sum(
            Decimal(np.exp(level) * tau**-decay) * ((Decimal(time) - self.now) / Decimal(tau)).exp()
            for tau in self.scales
            for time in times
        )

    def times(self, source=None, target=None, *, opening=False):
        return [
            time
            for i, j, time, opens in self.events
            if source in (None, i) and target in (None, j) and (opens or not opening)
        ]

    def S(self, i):
        return self.term("sent", self.times(i)) + self.term("received", self.times(None, i)[-1:])

    def G(self, i, j):
        seen = sorted(self.times(j) + self.times(None, j))
        score = self.term("popular", self.times(None, j, opening=True))
        score += self.term("active", seen[-1:])
        if self.kinds is not None and self.kinds[i] != self.kinds[j]:
            score *= Decimal(self.params["affinity"])
        return score

    def C(self, i, j):
        last = [event for event in self.events if {event[0], event[1]} == {i, j}][-1:]
        waiting = [time for source, _, time, _ in last if source == j]
        answers = self.term("reply", self.times(j, i)[-1:]) + self.term("unanswered", waiting)
        return self.term("repeat", self.times(i, j)) + answers

    def E(self, i):
        seen = sorted(self.times(i) + self.times(None, i))
        return (
            Decimal(1)
            + self.term("explore", self.times(i, opening=True))
            + self.term("approached", self.times(None, i, opening=True))
            + self.term("newcomer", seen[:1])
        )

    def senders(self):
        scores = {i: self.S(i) for i in self.nodes}
        return {i: score / sum(scores.values()) for i, score in scores.items()}

    def targets(self, i):
        others = [j for j in self.nodes if j != i]
        scores = {j: self.G(i, j) for j in others}
        found = {j: scores[j] / sum(scores.values()) for j in others}
        between = [k for k in self.contacts.get(i, []) if len(self.contacts[k]) > 1]
        if between:
            triangle = Decimal(self.params.get("triangle", 0))
            found = {j: (1 - triangle) * found[j] for j in others}
            for k in between:
                for j in set(self.contacts[k]) - {i}:
                    found[j] += triangle / len(between) / (len(self.contacts[k]) - 1)
        pairs = {j: self.C(i, j) for j in others}
        E = self.E(i)
        return {j: (pairs[j] + E * found[j]) / (sum(pairs.values()) + E) for j in others}

    def probability(self, i, j):
        if not self.directed and j not in self.nodes:
            i, j = j, i
        sender = self.senders()[i] if i in self.nodes else 1
        probability = Decimal(1) * sender * (self.targets(i)[j] if j in self.nodes else 1)
        if not self.directed and i in self.nodes:
            probability += self.senders()[j] * self.targets(j)[i]
        return probability


def log_probabilities(model, events, kinds=None):
    return [
        float(Literal(model, events[:n], time, kinds).probability(i, j).ln())
        for n, (i, j, time) in enumerate(events)
    ]


def grown(events, *, seed=1, directed=True, attributes=None, **changes):
    model = wd.EventModel(PARAMS | changes, scales=SCALES, directed=directed)
    return model.generate(
        np.random.default_rng(seed).exponential(size=events).cumsum(),
        scenarios={"alpha": 0.03, "beta": 0.94, "gamma": 0.02, "xi": 0.01},
        attributes=attributes,
        seed=seed,
        create_using=wd.ArrayGraph,
    )


@pytest.fixture
def ev():
    with decimal.localcontext(prec=28, Emin=decimal.MIN_EMIN):
        yield SimpleNamespace(
            PARAMS=PARAMS,
            FURTHER=FURTHER,
            SCALES=SCALES,
            Literal=Literal,
            log_probabilities=log_probabilities,
            grown=grown,
        )


@pytest.fixture(scope="package")
def table():
    """A log of 4,000 events, as a user would hold it."""
    return grown(4000).to_pandas()[["source", "target", "time"]]


@pytest.fixture(scope="package")
def fit(table):
    """The fit of its first 3,500."""
    return wd.fit_events(table[:3500], time="time", scales=SCALES)
