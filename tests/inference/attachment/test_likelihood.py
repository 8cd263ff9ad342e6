"""The fits against their definitions, with a sum over the nodes for each draw."""

import math
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, stats

import nx_wdnet as wd
from nx_wdnet.inference.attachment._fading import fading
from nx_wdnet.inference.attachment._running import decayed_sums
from nx_wdnet.inference.attachment._totals import Changes

pytestmark = pytest.mark.filterwarnings("ignore:the times are coarse")

SHARES = {"alpha": 0.25, "beta": 0.4, "gamma": 0.2, "xi": 0.1, "rho": 0.05}
WEIGHTS = stats.gamma(5, scale=0.6)
AGING = {None: None, "exponential": "exp(-0.05 * age)", "power": "(age + 1)**-0.8"}


def scores(strengths, ages, form):
    power, delta, aging, rate = form
    faded = (ages + 1) ** -rate if aging == "power" else np.exp(-rate * ages)
    return (strengths**power + delta) * faded


def plain_draws(A, times):
    """Each draw's side, node, and the strengths and ages of the nodes that are older."""
    born = np.full(A.number_of_nodes(), np.inf)
    for ends in (A.source, A.target):
        np.minimum.at(born, ends, times)
    for time in np.unique(times)[1:]:
        past, older = times < time, np.flatnonzero(born < time)
        weights = A.edge_data["weight"][past]
        outs, ins = (np.bincount(x[past], weights, len(born))[older] for x in (A.source, A.target))
        sides = [("_out", outs), ("_in", ins)] if A.directed else [("", outs + ins)] * 2
        for edge in np.flatnonzero((times == time) & (A.edge_data["scenario"] != 6)):
            for (side, s), node in zip(sides, (A.source[edge], A.target[edge]), strict=True):
                if born[node] < time:
                    yield side, older.searchsorted(node), s, time - born[older]


def assert_is_the_maximum(fit, names, value):
    def slope(x):
        steps = 1e-4 * np.diag(best)
        return np.array([value(x + h) - value(x - h) for h in steps]) / (2e-4 * best)

    best, errors = (np.array([found[name] for name in names]) for found in (fit.params, fit.stderr))
    assert slope(best) * errors == pytest.approx(0, abs=1e-3)
    curvature = optimize.approx_fprime(best, slope, 1e-4 * best)
    assert errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(-curvature))), rel=1e-2)
    return value(best)


@pytest.mark.parametrize(
    ("directed", "power", "aging", "period"),
    [
        (True, False, None, 1),
        (True, True, None, 1),
        (True, True, "power", 1),
        (True, True, "exponential", 9),
        (False, True, "power", 9),
        (False, False, "exponential", 1),
    ],
)
def test_the_maximum_and_curvature_of_fit_pa(directed, power, aging, period):
    model = {"preference": (0.9, 12), "aging": AGING[aging]}
    if directed:
        model = {"source_preference": "outs**0.8 + 1", "target_preference": "ins + 2"}
        model |= dict.fromkeys(["source_aging", "target_aging"], AGING[aging])
    start = nx.cycle_graph(3, nx.DiGraph if directed else nx.Graph)
    A = wd.PAModel(**SHARES, **model, weights=WEIGHTS, directed=directed).generate(
        300, initial_graph=start, seed=1, create_using=wd.ArrayGraph
    )
    times = -(-A.edge_data["step"] // period) * period * 1.0
    fit = wd.fit_pa(A, time=times, power=power, aging=aging)
    names, draws = [k for k in fit.params if k not in SHARES], list(plain_draws(A, times))

    def value(x):
        p, total = dict(zip(names, x, strict=True)), 0
        for side, node, s, ages in draws:
            form = p.get(f"power{side}", 1), p[f"delta{side}"], aging, p.get(f"aging{side}", 0)
            all_scores = scores(s, ages, form)
            total += math.log(all_scores[node] / all_scores.sum())
        return total

    counts = np.bincount(A.edge_data["scenario"])[1:]
    counts = counts if directed else np.array([counts[0] + counts[2], *counts[[1, 3, 4]]])
    total = assert_is_the_maximum(fit, names, value) + counts @ np.log(counts / 300)
    assert fit.log_likelihood == pytest.approx(total, abs=1e-5)
    free = len(names) + len(counts) - 1
    assert (fit.draws, fit.free_parameters) == (len(draws), free)
    assert fit.aic == pytest.approx(2 * free - 2 * total)
    assert fit.bic == pytest.approx(math.log(len(draws)) * free - 2 * total)


@pytest.mark.parametrize(
    ("directed", "aging"), [(True, None), (True, "power"), (False, "exponential")]
)
def test_the_maximum_and_curvature_of_fit_barabasi_albert(directed, aging):
    G = wd.barabasi_albert_graph(
        n=200,
        m=[0, 3, 2, 4] * 48,
        seed=2,
        **{"directed": directed, "zero_appeal": 2, "aging": AGING[aging], "weights": WEIGHTS},
        **{"attributes": {"a": 0.5, "b": 0.3, "c": 0.2}, "affinity": 0.3},
    )
    born, kinds = np.arange(200) // 4 * 4.0, np.array([k for _, k in G.nodes(data="attribute")])
    edges = [(max(u, v), min(u, v), w) for u, v, w in G.edges(data="weight", default=1)]
    G.add_edges_from([(7, 7), *[(20, 150), (30, 160)] * directed])
    fit = wd.fit_barabasi_albert(
        G, time=born, power=True, replace=True, aging=aging, attribute="attribute"
    )
    draws = []
    for u, v, _ in edges:
        if born[v] < born[u]:
            s, older = np.zeros(200), born < born[u]
            for a, b, w in edges:
                s[[b] if directed else [a, b]] += w * older[a]
            draws.append((v, s[older], born[u] - born[older], kinds[older] != kinds[u]))

    def value(x):
        p, total = dict(zip(fit.params, x, strict=True)), 0
        for v, s, ages, unlike in draws:
            plain = scores(s, ages, (p["power"], p["zero_appeal"], aging, p.get("aging", 0)))
            plain *= p["affinity"] ** unlike
            total += math.log(plain[v] / plain.sum())
        return total

    assert fit.log_likelihood == pytest.approx(assert_is_the_maximum(fit, fit.params, value))
    others = {"within_period": len(edges) - len(draws), "loops": 1, "to_later_nodes": 2}
    counts = {key: int(note.split()[0]) for key, note in fit.notes.items() if key in others}
    assert counts == dict(list(others.items())[: 2 + directed])
    assert fit.draws == len(draws)


@pytest.mark.parametrize("span", [0.3, 250, 1e7, 1e18])
@pytest.mark.parametrize("exponent", [0, 0.01, 1.3, 3, 8])
def test_a_power_law_as_a_sum_of_exponentials(span, exponent):
    ages, afresh = np.append(0, np.geomspace(1e-6, 1, 200) * span), np.full(201, -1.0)
    births = Changes(positions=np.arange(201), offsets=np.arange(202), ages=ages)
    (found,) = decayed_sums(
        gaps=afresh,
        births=births,
        ends=births,
        birth_terms=np.ones(201),
        end_terms=np.empty((0, 201)),
        fading=fading("power", {"aging": exponent}, span),
        columns=np.array([3]),
    )
    logs = np.log1p(ages)
    for order, values in enumerate(found * (ages + 1) ** exponent):
        error = np.abs(values - (-logs) ** order) / (1 + logs) ** order
        assert error.max() < (1e-8 if exponent <= 3 else 1e-5)


def test_the_attachment_function_maximises_its_likelihood():
    A = wd.pa_graph(400, **SHARES, weights=WEIGHTS, seed=1, create_using=wd.ArrayGraph)
    times = -(-A.edge_data["step"] // 5) * 1.0
    result = wd.attachment_function(A, time=times, mode="out", bins=5)
    draws = [
        (node, s, result.lower.searchsorted(s + 1e-9) - 1)
        for side, node, s, _ in plain_draws(A, times)
        if side == "_out"
    ]

    def value(x):
        heights = np.append(1, x)
        return sum(math.log(heights[bins[v]] / heights[bins].sum()) for v, _, bins in draws)

    class Estimates:
        params, stderr = result.value, result.stderr

    assert_is_the_maximum(Estimates, range(1, 5), value)
    assert (result.value[0], result.stderr[0], result.draws.sum()) == (1, 0, len(draws))
    sums = defaultdict(lambda: np.zeros(2))
    for _, s, bins in draws:
        for strength, k in zip(s, bins, strict=True):
            sums[k] += np.array([strength, 1]) / result.value[bins].sum()
    assert result.strength == pytest.approx([sums[k][0] / sums[k][1] for k in range(5)])


def test_long_histories_give_the_same_by_their_shortcuts(monkeypatch):
    A = wd.pa_graph(
        30_000, **SHARES, source_preference="outs + 2", seed=1, create_using=wd.ArrayGraph
    )
    options = {"power": True, "fixed": {"power_out": 1}}
    fit, curve = wd.fit_pa(A, **options), wd.attachment_function(A)
    monkeypatch.setattr("nx_wdnet.inference.attachment._search._MANY_ENDS", 10_000)
    monkeypatch.setattr("nx_wdnet.inference.attachment._binned._BLOCK", 5000)
    assert wd.fit_pa(A, **options).params == pytest.approx(fit.params, rel=1e-5)
    assert wd.attachment_function(A).to_pandas().values == pytest.approx(curve.to_pandas().values)
