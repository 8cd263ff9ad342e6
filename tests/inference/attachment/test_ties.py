"""Tied times, replies, fixed parameters and comparisons."""

import datetime
import math
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_wdnet as wd

SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}


def grow(steps=2000, **options):
    return wd.pa_graph(steps, **{**SHARES, "seed": 1, "create_using": wd.ArrayGraph, **options})


def scores_of(fit):
    return {k: v for k, v in fit.params.items() if k.startswith(("delta", "power", "aging"))}


def test_the_order_of_tied_rows_has_no_effect_on_the_scores():
    table = grow().to_pandas()[["source", "target"]].assign(t=lambda x: 1 + x.index // 200)
    fits = [
        wd.fit_pa(x, time="t", power=True) for x in (table, table.sample(frac=1, random_state=1))
    ]
    assert scores_of(fits[0]) == pytest.approx(scores_of(fits[1]), rel=1e-6)
    ordered = wd.fit_pa(table, time="t", power=True, ties="ordered")
    assert ordered.params == pytest.approx(wd.fit_pa(grow(), power=True).params)


def test_when_all_times_are_tied():
    with pytest.warns(RuntimeWarning, match="all times are tied.*ties='ordered'"):
        fit = wd.fit_pa(grow(), time=[5] * 2001)
    assert math.isnan(fit.params["delta_in"])
    assert fit.draws == 0
    assert fit.generate(seed=1).number_of_edges() == 2001


def test_several_edges_a_step_are_fitted_and_grown_again():
    fit = wd.fit_pa(grow(500, edges_per_step=8, target_preference="ins + 2"))
    assert fit.params["delta_in"] == pytest.approx(2, abs=3 * fit.stderr["delta_in"])
    A = fit.generate(seed=1, create_using=wd.ArrayGraph)
    assert np.bincount(A.edge_data["step"]).tolist() == [1] + [8] * 500
    old = A.edge_data["scenario"] == 2
    assert (A.node_data["time"][A.target] < A.edge_data["time"])[old].all()


def test_steps_of_a_graph_that_grew_in_periods_warn():
    with pytest.warns(UserWarning, match="pass time='time'"):
        wd.fit_pa(grow(times=1 + np.arange(2000) // 20))


def test_citations_are_sent_to_the_other_fit():
    for directed in (True, False):
        G = wd.barabasi_albert_graph(300, 3, 1, directed=directed, times=range(1, 297))
        with pytest.warns(RuntimeWarning, match="use fit_barabasi_albert"):
            assert "model" in wd.fit_pa(G, time="time").notes


@pytest.mark.filterwarnings("ignore:delta", "ignore:reply_within")
@pytest.mark.parametrize(("within", "replies"), [(0, 1), (1, 2), (3, 3), (50, 4)])
def test_replies_by_hand(within, replies):
    edges = (
        "x y 1, a b 2, a b 3, b a 4, b a 6, a b 9, c c 10, c c 10, c a 11, a c 11, b a 20, b d 21"
    )
    table = pd.DataFrame(map(str.split, edges.split(", ")), columns=["source", "target", "t"])
    fit = wd.fit_pa(table, time=table.t.astype(int), reply_within=within)
    assert (fit.steps, fit.params["reciprocal"]) == (11 - replies, replies / (9 - replies))
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(table.t.astype(int), "h")
    for span in (within / 24, datetime.timedelta(hours=within), np.timedelta64(within, "h")):
        assert wd.fit_pa(table, time=dates, reply_within=span).steps == fit.steps


def test_our_own_replies_are_found_in_any_order():
    A = grow(reciprocal_probs=[[0.4]])
    fit = wd.fit_pa(A, reply_within=0)
    assert (fit.steps, fit.model.reciprocal_probs[0][0]) == (2000, fit.params["reciprocal"])
    assert fit.params["reciprocal"] == pytest.approx(0.4, abs=3 * fit.stderr["reciprocal"])
    G = A.to_networkx()
    assert wd.fit_pa(G, reply_within=0).params == pytest.approx(fit.params)
    for *_, data in G.edges(data=True):
        del data["scenario"]
    unrecorded = wd.fit_pa(G, reply_within=0)
    assert unrecorded.params["reciprocal"] == fit.params["reciprocal"]
    assert "which edge came first" in unrecorded.notes["order"]


def test_fixed_values():
    A = grow(weights=wd.Resampled([2, 5]))
    free = wd.fit_pa(A, power=True)
    for name in ("delta_in", "power_out", "beta"):
        same = wd.fit_pa(A, power=True, fixed={name: free.params[name]})
        assert same.params == pytest.approx(free.params, rel=1e-4)
        assert (same.notes[name], same.free_parameters) == ("fixed", free.free_parameters - 1)
        assert math.isnan(same.stderr[name])
        moved = wd.fit_pa(A, power=True, fixed={name: free.params[name] + free.stderr[name]})
        assert free.log_likelihood - moved.log_likelihood == pytest.approx(0.5, abs=0.1)
    linear = wd.fit_pa(A, fixed={"power_in": 1, "power_out": 1})
    assert linear.log_likelihood == pytest.approx(wd.fit_pa(A).log_likelihood)


def test_no_aging_is_on_the_boundary():
    A = grow(target_preference="ins + 1", fitness=lambda rng, n: np.linspace(9, 1, n))
    for aging in ("exponential", "power"):
        with pytest.warns(RuntimeWarning, match="aging_in is on the boundary: old nodes"):
            assert wd.fit_pa(A, aging=aging).params["aging_in"] == 0


def test_the_unit_of_dates_is_a_day():
    A = grow(target_aging="exp(-0.01 * age)", source_aging="exp(-0.02 * age)")
    steps = wd.fit_pa(A, aging="exponential")
    hours = np.datetime64("2020-01-01T00", "h") + A.edge_data["step"]
    for time in (hours, hours - hours[0]):
        days = wd.fit_pa(A, time=time, aging="exponential")
        assert days.params["aging_in"] == pytest.approx(24 * steps.params["aging_in"], rel=1e-5)


def test_compare_fits():
    A = grow(target_aging="(age + 1)**-1", source_aging="(age + 1)**-0.5")
    fits = {
        "none": wd.fit_pa(A.to_networkx()),
        "power": wd.fit_pa(A, aging="power"),
        "exponential": wd.fit_pa(A.to_pandas()[::-1], aging="exponential"),
    }
    ranking = pickle.loads(pickle.dumps(wd.compare_fits(fits)))
    table = ranking.to_pandas()
    assert (ranking.best, list(table.index)) == ("power", ["power", "exponential", "none"])
    assert table.delta_aic["none"] == fits["none"].aic - fits["power"].aic
    assert str(ranking).splitlines()[1].startswith("power")
    assert fits["power"].to_pandas().loc["aging_in", "stderr"] == fits["power"].stderr["aging_in"]
    for other in (wd.fit_pa(grow(seed=2)), wd.fit_pa(A, time=1 + A.edge_data["step"] // 2)):
        with pytest.raises(ValueError, match="'none' and 'other' are not of the same draws"):
            wd.compare_fits(fits | {"other": other})
    with pytest.raises(ValueError, match="snapshot"):
        wd.compare_fits({"a": wd.fit_pa(grow(), time=None)})
    with pytest.raises(TypeError, match="must come from fit_pa"):
        wd.compare_fits({"a": nx.Graph()})


@pytest.mark.parametrize("aging", ["power", "exponential"])
def test_times_that_are_coarse_beside_the_aging_get_a_note(aging):
    times, factor = np.arange(1, 4001) / 40, "(age + 1)**-1" if aging == "power" else "0.96**age"
    common = {"times": times, "seed": 1, "create_using": wd.ArrayGraph}
    A = wd.pa_graph(4000, target_aging=factor, **common)
    B = wd.barabasi_albert_graph(4002, 1, directed=True, aging=factor, **common)
    for fit, G, data in ((wd.fit_pa, A, A.edge_data), (wd.fit_barabasi_albert, B, B.node_data)):
        with warnings.catch_warnings(action="ignore"):
            exact, coarse = (
                fit(G, time=time, aging=aging)
                for time in (data["time"], np.ceil(data["time"] / 10) * 10)
            )
        assert "periods" not in exact.notes
        assert "bootstrap" in coarse.notes["periods"]
