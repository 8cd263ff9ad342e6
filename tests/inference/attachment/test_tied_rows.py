"""The order of tied rows changes no estimate, and the errors allow for what ties hide."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.inference.estimation._shares import fit_shares
from nx_wdnet.inference.history._answers import chance_of_return

BUSY = {"alpha": 0.1, "beta": 0.8, "gamma": 0.1, "target_preference": "ins + 3"}
EVERY_SCENARIO = {"alpha": 0.3, "beta": 0.4, "gamma": 0.1, "xi": 0.15, "rho": 0.05}
REPLIES = {"reciprocal_probs": [[0.3]]}


def table_of(steps, *, period=1, seed=1, **model):
    """Edges that record nothing but their time, sorted by that and then by their source."""
    A = wd.pa_graph(steps, seed=seed, create_using=wd.ArrayGraph, **model)
    table = A.to_pandas()[["source", "target", "weight"]]
    table["t"] = np.ceil(A.edge_data["step"] / period)
    return table.sort_values(["t", "source"], kind="stable")


def quiet_fit(G, **options):
    with warnings.catch_warnings(action="ignore"):
        return wd.fit_pa(G, time="t", **options)


@pytest.mark.parametrize("start", [0, 5], ids=["initial graph", "tied first edge"])
@pytest.mark.parametrize("period", [1, 7, 300, 1e6])
@pytest.mark.parametrize(
    ("model", "options"),
    [
        (EVERY_SCENARIO, {}),
        (BUSY | REPLIES, {"reply_within": 0}),
        (EVERY_SCENARIO | REPLIES | {"weights": wd.Resampled([1, 3])}, {"reply_within": 2}),
    ],
    ids=["scenarios", "pairs", "everything"],
)
def test_shuffled_rows_give_the_same_fit(model, options, period, start):
    table = table_of(1200, period=period, **model)
    table["t"] = table.t.clip(lower=start)
    first = quiet_fit(table, **options)
    for seed in range(3):
        other = quiet_fit(table.sample(frac=1, random_state=seed), **options)
        assert other.params == pytest.approx(first.params, rel=1e-7, nan_ok=True)
        assert other.stderr == pytest.approx(first.stderr, rel=1e-7, nan_ok=True)
        assert other.log_likelihood == pytest.approx(first.log_likelihood, rel=1e-10)
        assert (other.steps, other.draws, other.notes) == (first.steps, first.draws, first.notes)
        assert other._fingerprint == first._fingerprint


@pytest.mark.parametrize(
    "options", [{"power": True, "aging": "exponential"}, {"fitness": True}], ids=str
)
def test_shuffled_rows_give_the_same_richer_fit(options):
    model = BUSY | REPLIES | {"target_aging": "exp(-0.002 * age)", "fitness": stats.gamma(2)}
    table = table_of(1500, **model)
    first, other = (
        quiet_fit(rows, reply_within=0, **options)
        for rows in (table, table.sample(frac=1, random_state=1))
    )
    assert other.params == pytest.approx(first.params, rel=1e-4, nan_ok=True)


def test_shuffled_undirected_edges_give_the_same_fit():
    table = table_of(1200, period=100, directed=False, **EVERY_SCENARIO)
    first, other = (
        wd.fit_pa(wd.ArrayGraph(u.to_numpy(), v.to_numpy(), directed=False), time=t.to_numpy())
        for u, v, t in [
            (table.source, table.target, table.t),
            (table.target[::-1], table.source[::-1], table.t[::-1]),
        ]
    )
    assert other.params == pytest.approx(first.params)
    assert other.stderr == pytest.approx(first.stderr, nan_ok=True)


@pytest.mark.parametrize(
    ("model", "period", "options", "truth"),
    [
        (BUSY | REPLIES, 1, {"reply_within": 0}, {"alpha": 0.1, "delta_in": 3, "delta_out": 1}),
        (BUSY, 400, {}, {"alpha": 0.1, "beta": 0.8, "gamma": 0.1, "delta_in": 3}),
        (EVERY_SCENARIO, 400, {}, EVERY_SCENARIO),
        (EVERY_SCENARIO | REPLIES, 1, {"reply_within": 0}, EVERY_SCENARIO | {"reciprocal": 0.3}),
    ],
    ids=["pairs", "ten periods", "every scenario", "every scenario in pairs"],
)
def test_intervals_cover_when_tied_rows_are_sorted(model, period, options, truth):
    tables = (table_of(4000, period=period, seed=seed, **model) for seed in range(60))
    fits = [wd.fit_pa(table, time="t", **options) for table in tables]
    for name, value in truth.items():
        z = np.array([(fit.params[name] - value) / fit.stderr[name] for fit in fits])
        assert abs(z.mean()) < 0.5, name
        assert 0.72 < z.std() < 1.28, name


def test_a_scenario_that_never_occurs_stays_at_zero():
    table = table_of(3000, period=300, alpha=0.3, beta=0.7)
    fit = quiet_fit(table)
    assert [fit.params[name] for name in ("gamma", "xi", "rho")] == [0, 0, 0]
    assert quiet_fit(table, fixed={"gamma": 0}).params["alpha"] == fit.params["alpha"]


def test_hidden_scenarios_widen_the_errors():
    counts = {"alpha": 200, "beta": 600, "gamma": 200}
    known = fit_shares(counts, {})
    hidden = fit_shares(counts, {}, doubts=[{"alpha": 10, "gamma": -10}])
    shift = np.array([0.01, 0, -0.01])
    assert hidden.covariance() == pytest.approx(known.covariance() + np.outer(shift, shift))


def test_the_chance_of_a_return_by_independent_ends():
    steps, nodes, span = 20_000, 100, 200
    source, target = np.random.default_rng(1).integers(nodes, size=(2, steps), dtype=np.int32)
    moment = np.arange(steps)
    chance = chance_of_return(
        source=source, target=target, elapsed=moment.astype(float), moment=moment, span=span
    )
    # This is the first order, which is a few percent too high.
    assert chance == pytest.approx(span / nodes**2, rel=0.1)


def test_replies_by_chance_warn_and_the_bootstrap_removes_them():
    table = table_of(10_000, **BUSY)
    with pytest.warns(RuntimeWarning, match="by chance alone.*bootstrap"):
        fit = wd.fit_pa(table, time="t", reply_within=1000)
    assert fit.params["reciprocal"] > 8 * fit.stderr["reciprocal"]
    corrected = fit.bootstrap(20, seed=1, n_jobs=1)
    assert corrected.params["reciprocal"] < 2 * corrected.stderr["reciprocal"]
    assert "chance" not in corrected.notes


def test_true_replies_do_not_warn_of_chance():
    fit = wd.fit_pa(table_of(5000, **BUSY, **REPLIES), time="t", reply_within=3)
    assert "chance" not in fit.notes


def test_reply_within_takes_text():
    table = table_of(1000, **BUSY, **REPLIES)
    table["t"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table.t, "h")
    expected = wd.fit_pa(table, time="t", reply_within=pd.Timedelta("2h")).params
    for text in ("2h", "120 min", "1h 3600s", "2.0 hours"):
        assert wd.fit_pa(table, time="t", reply_within=text).params == expected
    for text in ("", "2", "h", "-2h", "1M", "2h later"):
        with pytest.raises(ValueError, match="reply_within must be a length of time"):
            wd.fit_pa(table, time="t", reply_within=text)
    with pytest.raises(TypeError, match="must be a number, as the times are"):
        wd.fit_pa(table, time=table.index, reply_within="2h")
    with warnings.catch_warnings(record=True, action="always") as caught:
        wd.fit_pa(table, time="t", reply_within=3600)
    assert "longer than the whole log, 41.67 days" in str(caught[0].message)


def test_nodes_that_meet_only_old_ones_came_by_alpha():
    """Each period has a dyad, and a newcomer with many edges, as papers have many authors."""
    edges = [(0, 1, 0)]
    for t in range(1, 41):
        edges += [(10 * t, 10 * t + 1, t)]
        edges += [(10 * t + i, old, t) for i in range(2, 8) for old in (0, 1)]
    fit = quiet_fit(pd.DataFrame(edges, columns=["source", "target", "t"]))
    assert (fit.params["alpha"], fit.params["xi"]) == pytest.approx((6 / 13, 1 / 13))
    assert "unreliable" in fit.notes["scenarios"]
