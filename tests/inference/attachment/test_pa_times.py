"""How `fit_pa` reads times, and what it grows and forecasts in them."""

import json
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nx_wdnet as wd

ARRAYS = {"seed": 1, "create_using": wd.ArrayGraph}
SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
START = pd.Timestamp("2020-01-01")


@pytest.fixture(scope="module")
def log():
    """A message each hour."""
    A = wd.pa_graph(600, **SHARES, **ARRAYS)
    sent = START + pd.to_timedelta(A.edge_data["step"], "h")
    return pd.DataFrame({"source": A.source, "target": A.target, "sent": sent})


def test_a_forecast_until_a_time(log):
    fit = wd.fit_pa(log, time="sent")
    until = log.sent.max() + pd.Timedelta("200h")
    by_steps = fit.forecast(log, 200, **ARRAYS).to_pandas()
    for end in (until, str(until + pd.Timedelta("59min")), until.to_datetime64()):
        pd.testing.assert_frame_equal(fit.forecast(log, until=end, **ARRAYS).to_pandas(), by_steps)
    assert fit.forecast(log, until=log.sent.max()).number_of_edges() == len(log)


@pytest.mark.parametrize(
    ("times", "until", "steps"),
    [
        (np.arange(601) // 10 + 1, 70.5, 61 + 20),
        (np.arange(601) / 4, 160, 40),
        (pd.date_range("1900-01-01", periods=601, freq="MS"), "2050-01-01", 1200),
        (pd.to_timedelta(np.arange(601), "h"), pd.Timedelta("26D"), 24),
    ],
)
def test_until_with_each_kind_of_time(log, times, until, steps):
    table = log.assign(sent=times)
    fit = wd.fit_pa(table, time="sent")
    sent = fit.forecast(table, until=until, **ARRAYS).to_pandas().sent
    one_more = fit.forecast(table, len(sent) - 600, **ARRAYS).to_pandas().sent
    end = pd.Timestamp(until) if isinstance(until, str) else until
    assert sent.max() <= end < one_more.max()
    assert len(sent) - 601 == steps


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({}, TypeError, "needs either steps"),
        ({"steps": 1, "until": "2021"}, TypeError, "not both"),
        ({"times": ["2021"], "until": "2021"}, TypeError, "times goes with steps"),
        ({"until": 5}, TypeError, "which are dates"),
        ({"until": "soon"}, ValueError, "until must be a number, a datetime"),
        ({"until": ["2021"]}, ValueError, "until must be a number, a datetime"),
        ({"until": "2019"}, ValueError, "before G's last time"),
    ],
)
def test_until_refuses(log, arguments, error, message):
    with pytest.raises(error, match=message):
        wd.fit_pa(log, time="sent").forecast(log, **arguments)


def test_until_refuses_what_would_not_fit_in_memory(log):
    table = log.assign(sent=log.index)
    with pytest.raises(MemoryError, match="until"):
        wd.fit_pa(table, time="sent").forecast(table, until=1e18)


@pytest.mark.parametrize("column", ["time", "sent"])
@pytest.mark.parametrize("by_name", [True, False])
def test_a_forecast_with_text_times_can_be_saved(log, tmp_path, column, by_name):
    table = log[["source", "target"]].assign(**{column: log.sent.astype(str)})
    fit = wd.fit_pa(table, time=column if by_name else table[column])
    H = fit.forecast(table, 24, seed=1)
    nx.write_graphml(H, tmp_path / "H.graphml")
    nx.write_gexf(H, tmp_path / "H.gexf")
    json.dumps(nx.node_link_data(H, edges="edges"))
    saved = nx.read_graphml(tmp_path / "H.graphml")
    assert max(time for *_, time in saved.edges(data="time")) == "2020-01-27 00:00:00"
    assert min(time for _, time in saved.nodes(data="time")) == "2020-01-01 00:00:00"


def test_times_of_nodes_name_the_other_fit():
    G = wd.barabasi_albert_graph(50, 2, 1, directed=True)
    years = {node: 1900 + node for node in G}
    nx.set_node_attributes(G, years, "year")
    nodes = pd.DataFrame({"node": list(years), "year": list(years.values())})
    for graph in (G, nx.to_pandas_edgelist(G)):
        for time in ("year", years, G.nodes(data="year"), list(G), pd.Series(years), nodes):
            with pytest.raises((TypeError, ValueError), match="fit_barabasi_albert"):
                wd.fit_pa(graph, time=time)


def test_a_column_called_time_is_suggested(log):
    with pytest.raises(ValueError, match="pass time='Time'"):
        wd.fit_pa(log.rename(columns={"sent": "Time"}))
    with pytest.raises(ValueError, match=r"pd\.to_datetime"):
        wd.fit_pa(log, time=["4/15/04 2:56 PM"] * len(log))


def test_a_column_of_times_is_no_weight(log):
    seconds = 1.7e9 + np.arange(len(log))
    table = log[["source", "target"]].assign(weight=seconds)
    expected = wd.fit_pa(log, time="sent").params
    triples = list(table.itertuples(index=False, name=None))
    for G, time in [(triples, "weight"), (table, "weight"), (table, seconds)]:
        fit = wd.fit_pa(G, time=time)
        assert (fit.params, fit.weight) == (expected, None)
    fit = wd.fit_pa(table, time="weight")
    assert fit.forecast(table, 5, **ARRAYS).edge_data["weight"][-1] == seconds[-1] + 5
    assert set(fit.generate(**ARRAYS).edge_data["weight"]) == {1}
    curve = wd.attachment_function(table, time="weight")
    assert curve.value == pytest.approx(wd.attachment_function(log, time="sent").value)
    with pytest.raises(ValueError, match="time and weight both name 't'"):
        wd.fit_pa(log.assign(t=seconds), time="t", weight="t")


@pytest.mark.parametrize("form", ["%Y%m", "%Y%m%d", "%Y%m%d%H", "%Y%m%d%H%M%S"])
def test_numbers_that_look_like_dates_warn(log, form):
    digits = pd.date_range("2010-01-31", periods=len(log), freq="D").strftime(form).astype(int)
    with pytest.warns(UserWarning, match=f"look like dates.*format='{form}'"):
        wd.fit_pa(log, time=digits.to_numpy())


@pytest.mark.parametrize("first", [1990, 201001, 20100101, 1_700_000_000, 2_010_010_100])
def test_plain_numbers_do_not_look_like_dates(log, first):
    assert wd.fit_pa(log, time=first + np.arange(len(log))).steps == 600


def test_the_unit_of_time_is_printed(log):
    assert "days" in repr(wd.fit_pa(log, time="sent"))
    assert "days" not in repr(wd.fit_pa(log, time=log.index))


def test_a_shifted_power_has_no_unit():
    aging = "(1 + age / 20)**-1.2"
    A = wd.pa_graph(4000, **SHARES, target_aging=aging, source_aging=aging, **ARRAYS)
    fit, in_seconds = (
        wd.fit_pa(A, time=A.edge_data["step"] * unit, aging="shifted_power") for unit in (1, 86400)
    )
    for name, value in {"aging_in": 1.2, "aging_scale_in": 20, "aging_scale_out": 20}.items():
        assert fit.params[name] == pytest.approx(value, abs=3 * fit.stderr[name])
    assert in_seconds.params["aging_in"] == pytest.approx(fit.params["aging_in"], rel=1e-3)
    again = wd.fit_pa(fit.generate(**ARRAYS), aging="shifted_power")
    assert again.params["aging_in"] == pytest.approx(1.2, abs=5 * fit.stderr["aging_in"])


def test_the_bootstrap_corrects_an_aging_in_coarse_times():
    A = wd.pa_graph(6000, **SHARES, target_aging="(age + 1)**-0.7", **ARRAYS)
    options = {"aging": "power", "fixed": {"aging_out": 0}}
    periods = np.ceil(A.edge_data["step"] / 300) * 300
    with pytest.warns(RuntimeWarning, match="coarse.*bootstrap"):
        fit = wd.fit_pa(wd.ArrayGraph(A.source, A.target), time=periods, **options)
    corrected = pickle.loads(pickle.dumps(fit)).bootstrap(20, seed=1, n_jobs=1)
    errors = [abs(x.params["aging_in"] - 0.7) for x in (fit, corrected)]
    assert errors[1] < 2 * corrected.stderr["aging_in"] < errors[0]
    assert repr(corrected.params["aging_in"]) in corrected.model.target_aging


def test_a_snapshot_has_a_bootstrap():
    fit = wd.fit_pa(wd.pa_graph(3000, **SHARES, **ARRAYS), time=None)
    corrected = fit.bootstrap(20, seed=1, n_jobs=1)
    assert corrected.params["delta_in"] == pytest.approx(1, abs=3 * corrected.stderr["delta_in"])


def test_a_true_model_in_periods_is_not_rejected():
    rejected = 0
    for seed in range(5):
        A = wd.pa_graph(2000, **SHARES, seed=seed, create_using=wd.ArrayGraph)
        table = A.to_pandas()[["source", "target"]].assign(t=1 + A.edge_data["step"] // 201)
        table = table.sort_values(["t", "source"])
        fit = wd.fit_pa(table, time="t")
        with warnings.catch_warnings(action="ignore"):
            result = wd.goodness_of_fit(table, fit, replicates=40, seed=seed, n_jobs=1)
        rejected += sum(abs(z) > 3 for z in result.z_score.values())
    assert rejected <= 1


@pytest.mark.parametrize("directed", [True, False])
def test_fitness_is_fitted_stored_and_grown_again(directed):
    law = stats.gamma(2, scale=0.5)
    G = wd.pa_graph(6000, alpha=0.2, beta=0.7, gamma=0.1, directed=directed, fitness=law, seed=1)
    fit = pickle.loads(pickle.dumps(wd.fit_pa(G, fitness=True)))
    name = "fitness_variance_in" if directed else "fitness_variance"
    assert fit.params[name] == pytest.approx(0.5, abs=3 * fit.stderr[name])
    low, high = fit.fitness_interval()
    assert np.mean([low[v] <= f <= high[v] for v, f in G.nodes(data="fitness")]) > 0.9

    again = wd.fit_pa(fit.generate(seed=2), fitness=True)
    assert again.params[name] == pytest.approx(fit.params[name], abs=4 * fit.stderr[name])
    H = fit.forecast(G, 100, seed=2)
    key = "target_fitness" if directed else "fitness"
    estimated = fit.fitness()
    busy = [node for node, degree in G.degree if degree > 30]
    drawn = [H.nodes[node][key] for node in busy]
    assert np.corrcoef(drawn, [estimated[node] for node in busy])[0, 1] > 0.7


def test_fitness_must_be_asked_for(log):
    with pytest.raises(ValueError, match="fitness=True"):
        wd.fit_pa(log, time="sent").fitness()
    with pytest.raises(ValueError, match="fitness=True needs the edges' times"):
        wd.fit_pa(log, time=None, fitness=True)
