import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents
from scipy import stats

import nx_wdnet as wd

SHARES = {"alpha": 0.25, "beta": 0.4, "gamma": 0.2, "xi": 0.1, "rho": 0.05}
LINEAR = SHARES | {"delta_in": 2.0, "delta_out": 0.5}
WEIGHTS = stats.gamma(5, scale=0.6)


def grow(steps, truth, seed=1, **options):
    return wd.pa_graph(
        steps,
        **{name: truth.get(name) for name in SHARES},
        source_preference=(1, truth.get("power_out", 1), 0, 0, truth["delta_out"]),
        target_preference=(0, 0, 1, truth.get("power_in", 1), truth["delta_in"]),
        seed=seed,
        **{"create_using": wd.ArrayGraph, **options},
    )


def test_every_input_and_kind_of_time():
    A = grow(500, LINEAR)
    expected = wd.fit_pa(A).params
    table = A.to_pandas()[["source", "target"]]
    when = pd.Timestamp("2020-01-01") + pd.to_timedelta(table.index, "h")
    for G, time in [
        (A.to_networkx(), "step"),
        (A.to_igraph(), "step"),
        (table.assign(t=when)[::-1], "t"),
        (table.assign(t=when.tz_localize("Asia/Tokyo"))[::-1], "t"),
        (table.assign(t=when.astype(str))[::-1], "t"),
    ]:
        assert wd.fit_pa(G, time=time).params == pytest.approx(expected)
    assert wd.fit_pa(table, time=1 + table.index // 7, ties="ordered").params == expected


def test_the_scale_of_weights_scales_delta():
    A = grow(500, LINEAR, weights=WEIGHTS)
    expected = wd.fit_pa(A)
    A.edge_data["weight"] *= 1e12
    fit = wd.fit_pa(A)
    assert fit.params["delta_in"] == pytest.approx(1e12 * expected.params["delta_in"])
    assert fit.stderr["delta_in"] == pytest.approx(1e12 * expected.stderr["delta_in"])


@pytest.mark.parametrize("time", ["step", None])
def test_what_the_data_cannot_identify(time):
    with pytest.warns(RuntimeWarning, match="delta_out is not identified"):
        fit = wd.fit_pa(wd.pa_graph(3000, seed=1), time=time)
    assert math.isnan(fit.params["delta_out"])
    assert math.isnan(fit.stderr["alpha"])
    assert fit.params["delta_in"] == pytest.approx(1, abs=3 * fit.stderr["delta_in"])
    assert "on the boundary" in str(fit).splitlines()[2]
    assert fit.generate(seed=1).number_of_nodes() == 3002


@pytest.mark.parametrize(
    ("preference", "delta"), [("ins**2", 0), ("1 / (ins + 1)**2", math.inf)], ids=["zero", "inf"]
)
def test_estimates_on_the_boundary(preference, delta):
    G = wd.pa_graph(1000, alpha=0.5, gamma=0.5, target_preference=preference, seed=1)
    with pytest.warns(RuntimeWarning, match="delta_in is on the boundary"):
        fit = wd.fit_pa(G)
    assert fit.params["delta_in"] == delta
    assert math.isnan(fit.stderr["delta_in"])
    assert fit.generate(seed=1).number_of_edges() == 1001


def test_generate_resamples_weights_and_survives_pickling():
    A = grow(400, LINEAR, weights=WEIGHTS, initial_graph=nx.path_graph(5, nx.DiGraph))
    fit = wd.fit_pa(A)
    B, C = (
        f.generate(seed=1, create_using=wd.ArrayGraph)
        for f in (fit, pickle.loads(pickle.dumps(fit)))
    )
    assert contents(B) == contents(C)
    assert np.bincount(B.edge_data["step"]).tolist() == [4] + [1] * 400
    assert 200 < len(set(B.edge_data["weight"])) < 300
    assert set(B.edge_data["weight"]) <= set(A.edge_data["weight"])


def test_a_snapshot_of_networkxs_scale_free_graph():
    truth = {"alpha": 0.41, "beta": 0.44, "gamma": 0.15, "delta_in": 1.5, "delta_out": 0.7}
    fit = wd.fit_pa(nx.scale_free_graph(150_000, **truth, seed=1, backend="wdnet"), time=None)
    for name, value in truth.items():
        assert fit.params[name] == pytest.approx(value, rel=0.15)
        assert fit.params[name] == pytest.approx(value, abs=4 * fit.stderr[name])
        assert fit.stderr[name] < 0.05 * value


@pytest.mark.parametrize(
    ("growth", "arguments", "message"),
    [
        ({"directed": False}, {"time": None}, "G must be directed"),
        ({"directed": False}, {"reply_within": 0}, "needs a directed graph"),
        ({"reciprocal_probs": [[0.5]]}, {}, "reciprocal edges.*pass reply_within=0"),
        ({}, {"reply_within": -1}, "reply_within must be finite and at least 0"),
        ({}, {"ties": "random"}, "ties must be one of"),
        ({}, {"aging": "linear"}, "aging must be one of"),
        ({}, {"time": None, "aging": "power"}, "aging='power' needs"),
        ({}, {"fixed": {"aging_in": 1}}, "fixed names 'aging_in', which is no parameter"),
        ({}, {"fixed": {"delta_in": 0}}, "the score 0 to a target of strength 0"),
        ({}, {"fixed": {"alpha": 0}}, "gives alpha no chance"),
        ({}, {"fixed": {"alpha": 0.7, "beta": 0.7}}, "must allow a sum of 1"),
        ({}, {"fixed": {"power_in": 9}}, r"fixed\['power_in'\] must be between 0 and 8"),
        ({"edges_per_step": 2}, {"time": None}, "several edges a step"),
        ({"steps": 0}, {}, "nothing to fit"),
        ({"steps": 0}, {"time": None}, "nothing to fit"),
        ({}, {"time": "when"}, "time='when' is an attribute of no edge"),
        ({}, {"time": [1, 2]}, "one value per edge"),
        ({}, {"time": ["soon"] * 51}, r"time is 'soon' for edge \(0, 1\)"),
        ({}, {"time": None, "power": True}, "power=True needs"),
        ({"weights": 2}, {"time": None}, "pass weight=None"),
        ({"xi": 1}, {"time": None}, "cannot give"),
    ],
)
def test_refusals(growth, arguments, message):
    with pytest.raises(ValueError, match=message):
        wd.fit_pa(wd.pa_graph(**{"steps": 50, "seed": 1, **growth}), **arguments)


def test_a_history_with_merged_edges_warns():
    with pytest.warns(RuntimeWarning, match=r"lacks the edges of \d+ steps"):
        wd.fit_pa(grow(500, LINEAR, create_using=nx.DiGraph))


def test_a_symmetric_snapshot_is_refused():
    with pytest.raises(ValueError, match="cannot tell alpha from gamma"):
        wd.fit_pa(nx.barabasi_albert_graph(100, 3, seed=1).to_directed(), time=None)


@pytest.fixture
def log():
    A = wd.pa_graph(600, alpha=0.3, beta=0.4, gamma=0.3, seed=1, create_using=wd.ArrayGraph)
    return A.to_pandas()[["source", "target", "step"]]


def test_time_zero_is_special_only_at_the_start(log):
    periods = log.step // 150
    expected = wd.fit_pa(log, time=periods + 1)
    assert wd.fit_pa(log, time=periods - 2).params == expected.params
    assert expected.steps == 600
    with pytest.warns(RuntimeWarning, match="150 of the 601 edges have time 0"):
        assert wd.fit_pa(log, time=periods).steps == 451


def test_a_series_of_times_is_matched_by_its_index(log):
    shuffled = log.sample(frac=1, random_state=1)
    assert wd.fit_pa(shuffled, time=log.step).params == wd.fit_pa(log).params
    with pytest.raises(ValueError, match="time must have one value for each row label"):
        wd.fit_pa(shuffled, time=log.step.rename(str))
    with pytest.raises(TypeError, match="time cannot be a Series, as NetworkX"):
        wd.fit_pa(nx.from_pandas_edgelist(log, create_using=nx.MultiDiGraph), time=log.step)


def test_the_likelihood_of_uniform_draws():
    """Along a path, each newcomer draws one of the 2, 3, ... 9 nodes so far."""
    with pytest.warns(RuntimeWarning, match="delta_in is on the boundary"):
        fit = wd.fit_pa([(node + 1, node) for node in range(9)], time=range(9))
    assert fit.log_likelihood == pytest.approx(-math.log(math.factorial(9)))


def test_edges_of_weight_zero_play_no_part(log):
    idle = pd.DataFrame({"source": [-1, 0], "target": [-2, 1], "step": [5, 9], "weight": 0})
    padded = pd.concat([log.assign(weight=1), idle], ignore_index=True)
    assert wd.fit_pa(padded).params == wd.fit_pa(log).params
