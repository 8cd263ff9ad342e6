"""The likelihood, its derivatives and the generator, against the formulas written out."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from laws import assert_follows
from processes import assert_interruptible
from scipy.special import expit, logit

import nx_wdnet as wd
from nx_wdnet.generators.events._law import TO_DRAW
from nx_wdnet.inference.events import _estimate
from nx_wdnet.inference.events._events import log_of_events, read_caller
from nx_wdnet.inference.events._likelihood import Formula, evaluate, log_probabilities
from nx_wdnet.inference.events._traces import blocks_of
from nx_wdnet.inference.history._edge_times import read_edge_times

KINDS = ["a", "b", "a", "c", "b", "a"]
DATA = Path(os.environ.get("NX_WDNET_DATA", Path(__file__).parents[4] / "shared" / "data"))


def variant(ev, name):
    both = {"triangle": 0.4, "affinity": 0.3}
    params = {
        "default": ev.PARAMS,
        "undirected": ev.PARAMS | both,
        "everything": ev.PARAMS | ev.FURTHER | both | {"affinity": 2.5},
        "fewest": {"sent_decay": 0.5, "received": 0, "received_decay": 0.2}
        | {"active": 0, "active_decay": 0.5},
    }[name]
    return wd.EventModel(params, scales=[0.5, 4, 30], directed=name != "undirected")


VARIANTS = ["default", "undirected", "everything", "fewest"]


def random_events(count, *, pause=0.0, seed=0):
    """Events among six nodes, with ties, and with a pause in the middle."""
    rng = np.random.default_rng(seed)
    gaps = rng.choice([0, 0.5, 2, 7], count)
    gaps[count // 2] += pause
    pairs = [rng.choice(6, 2, replace=False).tolist() for _ in range(count)]
    return [(i, j, time) for (i, j), time in zip(pairs, gaps.cumsum().tolist(), strict=True)]


def as_log(model, events):
    source, target, times = zip(*events, strict=True)
    G = wd.ArrayGraph(source, target, directed=model.directed, edge_data={"time": times})
    kinds = KINDS[: G.number_of_nodes()] if "affinity" in model.params else None
    caller = read_caller(G, time="time", attribute=kinds)
    return log_of_events(caller, read_edge_times(caller, "time"), attribute=kinds), kinds


@pytest.mark.parametrize("pause", [0, 1e6, 1e14])
@pytest.mark.parametrize("name", VARIANTS)
def test_each_event_has_the_probability_of_the_formulas(ev, name, pause):
    model = variant(ev, name)
    events = random_events(24, pause=pause)
    log, kinds = as_log(model, events)
    expected = ev.log_probabilities(model, events, kinds)
    assert log_probabilities(log, model._law) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("affinity", [{}, {"affinity": 0.3}])
def test_a_sender_may_hold_all_but_a_trace_of_the_receivers_total(ev, affinity):
    params = {"sent_decay": 0.5, "received": 0, "received_decay": 0.2, "popular_decay": 0.3}
    model = wd.EventModel(params | affinity, scales=[1, 5])
    events = [(0, 1, 0), (1, 2, 1), (0, 3, 2), (4, 1, 1e5), (1, 2, 1e5), (1, 3, 1e5 + 1)]
    log, kinds = as_log(model, events)
    expected = ev.log_probabilities(model, events, kinds)
    assert log_probabilities(log, model._law) == pytest.approx(expected, rel=1e-9)

    # The generator too must then look past the sender.
    law = ev.Literal(model, events[:4], 1e5, kinds).targets(1)
    samples = [next_event(model, log, 4, seed=seed, source=1)[1] for seed in range(400)]
    assert_follows(samples, {j: float(chance) for j, chance in law.items()})


@pytest.mark.parametrize("name", VARIANTS)
def test_the_derivatives_are_those_of_the_value(ev, name):
    model = variant(ev, name)
    blocks = list(blocks_of(as_log(model, random_events(60))[0], model._law))

    def moved(name, step):
        value = model.params[name]
        special = {"triangle": expit(logit(0.4) + step), "affinity": value * np.exp(step)}
        params = model.params | {name: special.get(name, value + step)}
        return evaluate(blocks, model._law.with_params(params))

    here = evaluate(blocks, model._law)
    for i, parameter in enumerate(model.params):
        above, below = moved(parameter, 1e-5), moved(parameter, -1e-5)
        assert here.gradient[i] == pytest.approx((above.value - below.value) / 2e-5, abs=1e-6)
        curvature = (below.gradient - above.gradient) / 2e-5
        assert here.information[i] == pytest.approx(curvature, abs=1e-6)


def next_event(model, log, known, *, seed, source=TO_DRAW):
    """Draw the event that follows the first few of a log."""
    sources = np.append(log.source[:known], np.int32(source))
    targets = np.append(log.target[:known], np.int32(TO_DRAW))
    rng = np.random.default_rng(seed)
    times = log.clock[: known + 1]
    model._law.draw(source=sources, target=targets, times=times, kinds=log.kinds, rng=rng)
    return log.node_in_graph[[sources[-1], targets[-1]]].tolist()


@pytest.mark.parametrize(
    ("name", "pause"), [(name, 0) for name in VARIANTS] + [("default", 1e9), ("everything", 1e9)]
)
def test_the_draw_after_a_long_history(ev, name, pause):
    """The history is long enough for every running total to have been written afresh."""
    model = variant(ev, name)
    *past, last = random_events(91)
    now = last[2] + pause
    log, kinds = as_log(model, [*past, (0, 1, now)])
    literal = ev.Literal(model, past, now, kinds)
    law = {
        (i, j): float(sender * target)
        for i, sender in literal.senders().items()
        for j, target in literal.targets(i).items()
    }
    samples = [tuple(next_event(model, log, len(past), seed=seed)) for seed in range(2500)]
    assert_follows(samples, law)


def test_void_entries_that_outweigh_all_else_do_not_stall_the_draw(ev):
    params = ev.PARAMS | {"unanswered": 60.0, "unanswered_decay": 0.0}
    model = wd.EventModel(params, scales=[1, 10])
    past = [(0, 1, 0), (2, 1, 1), (1, 0, 2), (1, 2, 3), (3, 2, 3)]
    log, _ = as_log(model, [*past, (1, 0, 4)])
    law = {j: float(chance) for j, chance in ev.Literal(model, past, 4).targets(1).items()}
    assert_follows([next_event(model, log, 5, seed=seed, source=1)[1] for seed in range(500)], law)


@pytest.mark.parametrize("name", ["everything", "undirected"])
def test_whole_logs_follow_the_enumerated_law(ev, name):
    model = variant(ev, name)
    times = [0, 1, 1, 3]
    scenarios = [wd.Scenario.XI, wd.Scenario.ALPHA, wd.Scenario.BETA, wd.Scenario.BETA]
    pairs = [(i, j) for i in range(3) for j in range(3) if i > j or (model.directed and i < j)]

    def outcome(ends):
        return tuple(pair if model.directed else (max(pair), min(pair)) for pair in ends)

    law = {}
    for ends in [[(0, 1), (2, j), a, b] for j in (0, 1) for a in pairs for b in pairs]:
        events = [(i, j, time) for (i, j), time in zip(ends, times, strict=True)]
        law[outcome(ends)] = np.exp(sum(ev.log_probabilities(model, events, KINDS)))
    samples = []
    for seed in range(1500):
        G = model.generate(
            times, scenarios=scenarios, attributes=KINDS[:3], seed=seed, create_using=wd.ArrayGraph
        )
        samples.append(outcome(zip(G.source.tolist(), G.target.tolist(), strict=True)))
    assert_follows(samples, law)


@pytest.mark.parametrize("name", VARIANTS)
def test_predictions_and_scores_follow_the_formulas(ev, name):
    model = variant(ev, name)
    events = random_events(26)
    kinds = dict(enumerate(KINDS)) if "affinity" in model.params else None

    def graph(count):
        source, target, times = zip(*events[:count], strict=True)
        return wd.ArrayGraph(source, target, directed=model.directed, edge_data={"time": times})

    options = {"terms": model.terms, "scales": model.scales, "fixed": model.params}
    with wd._util.warn.silenced():
        fit = wd.fit_events(graph(20), time="time", attribute=kinds, **options)
    for at in (None, 1e7):
        expected = ev.Literal(model, events, at or events[-1][2], kinds).targets(2) | {2: 0}
        predicted = fit.predict(graph(26), 2, at=at)
        assert predicted == pytest.approx([float(expected[j]) for j in range(6)], rel=1e-9)

    ranks = []
    for n in range(20, 26):
        i, j, now = events[n]
        for sender, target in [(i, j)] if model.directed else [(i, j), (j, i)]:
            chances = ev.Literal(model, events[:n], now, kinds).targets(sender)
            ranks.append(pd.Series(chances).astype(float).round(12).rank(ascending=False)[target])
    assert fit.score(graph(26)) == pytest.approx(
        {
            "events": 6,
            "log_likelihood": np.mean(ev.log_probabilities(model, events, kinds)[20:]),
            "hits_at_10": 1,
            "reciprocal_rank": np.mean(1 / np.array(ranks)),
        }
    )


def test_a_log_too_large_to_keep_gives_the_same_fit(ev, monkeypatch):
    G = ev.grown(40_000, triangle=0.2)  # Its events fill several blocks.
    terms = wd.EventModel(ev.PARAMS | {"triangle": 0.2}, scales=ev.SCALES).terms
    kept = wd.fit_events(G, time="time", terms=terms, scales=ev.SCALES)
    monkeypatch.setattr(_estimate, "_MOST_KEPT_BYTES", 2**22)
    passing = wd.fit_events(G, time="time", terms=terms, scales=ev.SCALES)
    for name, value in kept.params.items():
        assert passing.params[name] == pytest.approx(value, abs=0.03 * kept.stderr[name])
    assert passing.stderr == pytest.approx(kept.stderr, rel=0.03)
    assert passing.log_likelihood == pytest.approx(kept.log_likelihood, abs=0.01)


def test_pairs_beyond_the_first_chunk_of_memory(ev):
    """Disjoint pairs, each of which meets twice, are alike wherever they are stored."""
    pairs = 40_000
    source = np.append(np.arange(pairs) * 2, np.arange(pairs) * 2 + 1)
    events = list(zip(source.tolist(), (source ^ 1).tolist(), [0] * (2 * pairs), strict=True))
    model = variant(ev, "default")
    log, _ = as_log(model, events)
    replies = np.concatenate([block.forward.pair[:, 4:] for block in blocks_of(log, model._law)])
    assert (replies[:pairs] == 0).all()
    assert (replies[pairs:] == 1).all()


@pytest.mark.skipif(not (DATA / "messages-edges.csv.gz").exists(), reason="needs the messages")
def test_the_reference_log_likelihoods_of_messages():
    terms = ["sent", "received", "popular", "active", "repeat", "reply", "explore"]
    levels = {"received": 0.7755, "active": 0.1018, "repeat": -1.2995, "reply": 0.8968}
    levels["explore"] = 0.0453
    decays = dict(zip(terms, [1.1120, 0.7545, 0.6538, 0.5690, 0.6421, 0.8531, 0.6076], strict=True))
    params = levels | {f"{name}_decay": decay for name, decay in decays.items()}
    model = wd.EventModel(params, scales=100 * 7.0 ** np.arange(7) / 86_400)
    messages = pd.read_csv(DATA / "messages-edges.csv.gz", parse_dates=["time"])
    caller = read_caller(messages, time="time", attribute=None)
    log = log_of_events(caller, read_edge_times(caller, "time"), attribute=None)

    formula = Formula(model._law)
    senders = receivers = 0
    for block in blocks_of(log, model._law):
        senders += formula.of_sender(block.forward).log[block.has_old_source].sum()
        receivers += formula.of_receiver(block.forward, None).log[block.has_old_target].sum()
    assert (senders, receivers) == pytest.approx((-248711.4759, -167038.9981), abs=0.01)
    assert model.log_likelihood(messages, time="time") == pytest.approx(senders + receivers)


def test_ctrl_c_reaches_the_kernels():
    # With so small an affinity and no two nodes alike, every draw takes a pass over the nodes.
    setup = """
        params = {"sent_decay": 1, "active": 0, "active_decay": 0, "affinity": 1e-50}
        model = wd.EventModel(params, scales=[1e9])
        options = dict(scenarios={"alpha": 1}, attributes=np.arange(200_001), seed=1)
    """
    assert_interruptible(setup, "model.generate(np.arange(200_000), **options)")
