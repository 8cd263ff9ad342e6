"""What a fit generates and forecasts, and how it is tested."""

import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents

import nx_wdnet as wd

ARRAYS = {"seed": 1, "create_using": wd.ArrayGraph}
SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
AGED = {"target_aging": "exp(-0.01 * age)", "source_aging": "exp(-0.01 * age)"}


@pytest.fixture(scope="module")
def log():
    """A message each hour, among people with names."""
    A = wd.pa_graph(1500, **SHARES, **AGED, weights=wd.Resampled([1, 4]), **ARRAYS)
    sent = pd.Timestamp("2020-01-01") + pd.to_timedelta(A.edge_data["step"], "h")
    ends = {"source": [f"p{u}" for u in A.source], "target": [f"p{v}" for v in A.target]}
    return pd.DataFrame(ends | {"Sent": sent, "words": A.edge_data["weight"], "topic": "work"})


@pytest.fixture(scope="module")
def papers():
    model = {"aging": "(age + 1)**-1", "attributes": {"law": 0.6, "tax": 0.4}, "affinity": 0.2}
    years = 1901 + np.arange(580) // 20
    G = wd.barabasi_albert_graph(600, [0, 2, 5, 3] * 145, 1, directed=True, times=years, **model)
    H = nx.DiGraph()
    for node in reversed(list(G)):
        H.add_node(f"n{node}", year=G.nodes[node]["time"], field=G.nodes[node]["attribute"])
    H.add_edges_from((f"n{u}", f"n{v}") for u, v in G.edges)
    return H


def test_a_forecast_of_messages(log):
    options = {"time": "sent", "weight": "words", "aging": "exponential"}
    fit, before = wd.fit_pa(log, **options), log.copy()
    table = pickle.loads(pickle.dumps(fit)).forecast(log, 3000, **ARRAYS).to_pandas()
    pd.testing.assert_frame_equal(log, before)
    assert table[list(log)][:1501].values.tolist() == log.values.tolist()
    assert (table.Sent.diff()[1:] == pd.Timedelta(hours=1)).all()
    assert set(table.words[1501:]) == {1, 4}
    assert table.step.tolist() == [0] * 1501 + list(range(1, 3001))
    again = wd.fit_pa(table[["source", "target", "Sent", "words"]], **options)
    assert again.params["aging_in"] == pytest.approx(fit.params["aging_in"], rel=0.1)
    later = fit.forecast(log, 2, times=["2021-01-01", "2021-01-05"], **ARRAYS)
    assert later.edge_data["Sent"][-1] == np.datetime64("2021-01-05")
    assert fit.forecast(log, 0, create_using=ig.Graph).ecount() == 1501


def test_a_forecast_of_a_forecast_goes_on_by_step():
    G = wd.pa_graph(2000, **SHARES, **AGED, **ARRAYS)
    fit = wd.fit_pa(G, aging="exponential")
    H = fit.forecast(fit.forecast(G, 20, **ARRAYS), 200, **ARRAYS)
    assert H.edge_data["step"].tolist() == H.edge_data["time"].tolist() == list(range(2221))
    assert (H.edge_data["scenario"][:2001] == G.edge_data["scenario"]).all()
    assert H.target[2021:].min() > 400


def test_a_forecast_adds_up_a_named_weight_and_leaves_another_time_alone(log):
    log = log.assign(time="morning")
    fit = wd.fit_pa(log, time="Sent", weight="words")
    whole, merged = (fit.forecast(log, 50, seed=1, create_using=x) for x in (None, nx.DiGraph))
    assert len(merged.edges) < len(whole.edges)
    assert merged.size("words") == merged.size("weight") == whole.size("words")
    assert {time for *_, time in whole.edges(data="time")} == {"morning", None}


HOURS, MONTHS = (pd.date_range("2020-01-01", periods=330, freq=x) for x in ("h", "MS"))


@pytest.mark.parametrize(
    "times",
    [
        *(HOURS, HOURS - HOURS[0] + pd.Timedelta("1h"), HOURS.to_period(), MONTHS.to_period("M")),
        *(HOURS.tz_localize("Europe/Oslo"), HOURS.tz_localize("Asia/Tokyo").map(str)),
        *(HOURS.strftime(form) for form in ("%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S")),
        *(MONTHS, MONTHS.date, MONTHS.strftime("%Y-%m"), MONTHS + pd.Timedelta("14D")),
        pd.date_range("1800-12-31", periods=330, freq="YE"),
    ],
)
def test_a_forecast_writes_times_as_the_graph_does(log, times):
    table = log[["source", "target"]][:300].assign(t=times[:300])
    H = wd.fit_pa(table, time="t").forecast(table, 30, seed=1)
    assert sorted(time for *_, time in H.edges(data="t")) == list(times)
    assert wd.fit_pa(H, time="t").steps == 329


def test_the_order_of_tied_rows_is_noted(log):
    assert "order" not in wd.fit_pa(log, time="Sent", weight=None).notes
    by_week = wd.fit_pa(log, time=log.Sent.dt.floor("7D"), weight=None)
    assert "true order" in by_week.notes["order"]


def test_fits_with_other_candidates_do_not_compare(papers):
    more = papers.copy()
    more.add_node("never cited", year=1910)
    fits = {len(G): wd.fit_barabasi_albert(G, time="year") for G in (papers, more)}
    with pytest.raises(ValueError, match="isolated nodes"):
        wd.compare_fits(fits)


def test_times_that_could_be_of_nodes_or_of_edges():
    G = wd.barabasi_albert_graph(500, 1, directed=True, seed=1)
    G.add_edge(499, 498)
    with pytest.warns(UserWarning, match="500 nodes and as many edges"):
        wd.attachment_function(G, time=range(1, 501), bins=3)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"times": [1, 2]}, TypeError, "times must be dates"),
        ({"times": ["2019-01-01"] * 2}, ValueError, "must go on from G's"),
        ({"times": ["2021-01-01"]}, ValueError, r"one value per step \(2\)"),
        ({"G": [(0, 1)]}, ValueError, "it lacks 'sent'"),
        ({"G": nx.path_graph(3)}, ValueError, "G must be directed"),
        ({"steps": 1e15}, MemoryError, "steps"),
    ],
)
def test_a_forecast_refuses(log, change, error, message):
    fit = wd.fit_pa(log, time="sent", weight=None, aging="exponential")
    with pytest.raises(error, match=message):
        fit.forecast(**{"G": log, "steps": 2} | change)


def test_times_given_as_a_sequence_are_remembered(log):
    edges = log[["source", "target"]]
    fit = wd.fit_pa(edges, time=log.Sent, aging="exponential")
    assert fit.forecast(edges, 24, **ARRAYS).edge_data["time"][-1] == log.Sent.max() + pd.Timedelta(
        "1D"
    )
    with pytest.raises(ValueError, match="fit with time= the name of an attribute"):
        fit.forecast(edges[::-1], 24)


def test_coarse_times_are_grown_edge_by_edge(log):
    daily = log.assign(Sent=log.Sent.dt.floor("1D"))
    with pytest.warns(RuntimeWarning, match="the times are coarse"):
        fit = wd.fit_pa(daily, time="Sent", weight=None, aging="exponential")
    assert (fit.generate(**ARRAYS).edge_data["time"] == daily.Sent).all()
    exact = wd.fit_pa(log, time="Sent", weight=None, aging="exponential")
    # A z-score of 5 from 100 replicates has a sampling error of over half the tolerance.
    coarse = wd.goodness_of_fit(daily, fit, replicates=400, seed=1).z_score
    fine = wd.goodness_of_fit(log, exact, replicates=400, seed=1).z_score
    assert coarse.pop("median_target_age") < 2
    assert coarse == pytest.approx({name: fine[name] for name in coarse}, abs=1)


def test_the_age_of_targets_shows_a_missing_aging(log):
    plain, aged = (wd.fit_pa(log, time="Sent", weight=None, aging=x) for x in (None, "exponential"))
    rejected, accepted = (wd.goodness_of_fit(log, fit, seed=1) for fit in (plain, aged))
    first = pd.concat([log.groupby(end).Sent.min() for end in ("source", "target")])
    ages = (log.Sent - log.target.map(first.groupby(level=0).min())) / pd.Timedelta("1D")
    assert rejected.observed["median_target_age"] == pytest.approx(ages.median())
    assert rejected.z_score["mean_target_age"] < -5 < -2.5 < accepted.z_score["mean_target_age"]


def test_an_undirected_graph_is_tested():
    G = wd.pa_graph(1000, alpha=0.6, beta=0.4, directed=False, seed=1)
    result = wd.goodness_of_fit(G, wd.fit_pa(G), seed=1)
    assert result.observed["max_degree"] == max(degree for _, degree in G.degree)
    assert result.observed["clustering"] == pytest.approx(nx.average_clustering(nx.Graph(G)))
    assert result.observed["assortativity"] == pytest.approx(wd.weighted_assortativity(G))
    assert min(result.p_value.values()) > 0.02
    with pytest.raises(ValueError, match="G must be undirected"):
        wd.goodness_of_fit(G.to_directed(), wd.fit_pa(G))


@pytest.mark.parametrize("by_name", [True, False])
def test_citations_are_grown_again_and_onward(papers, by_name):
    names = {"time": "year", "attribute": "field"}
    options = names if by_name else {k: dict(papers.nodes(data=v)) for k, v in names.items()}
    fit = wd.fit_barabasi_albert(papers, aging="power", **options)
    for name, value in {"zero_appeal": 1, "aging": 1, "affinity": 0.2}.items():
        assert fit.params[name] == pytest.approx(value, abs=3 * fit.stderr[name])
    year, field = names.values() if by_name else names

    def summary(G, year, field):
        return sorted((d[year], d[field], G.out_degree(node)) for node, d in G.nodes(data=True))

    assert summary(fit.generate(seed=1), year, field) == summary(papers, "year", "field")
    copy = pickle.loads(pickle.dumps(fit))
    assert contents(copy.generate(**ARRAYS)) == contents(fit.generate(**ARRAYS))
    assert min(wd.goodness_of_fit(papers, fit, seed=1).p_value.values()) > 0.02

    G = fit.forecast(papers, 400, seed=1)
    new = [node for node in G if node not in papers]
    assert type(G) is nx.DiGraph
    assert set(G.subgraph(papers).edges) == set(papers.edges)
    assert [G.nodes[node][year] for node in new] == (1930 + np.arange(400) // 20).tolist()
    alike = [G.nodes[u][field] == G.nodes[v][field] for u, v in G.out_edges(new)]
    assert (len(alike) / 400, np.mean(alike)) == pytest.approx((2.5, 0.85), rel=0.12)
    again = wd.fit_barabasi_albert(G, time=year, attribute=field, aging="power")
    assert again.params["aging"] == pytest.approx(fit.params["aging"], abs=0.12)


def test_what_the_fit_of_citations_refuses_or_doubts(papers):
    with pytest.raises(ValueError, match="nothing to fit; give finer times"):
        wd.fit_barabasi_albert(papers, time=dict.fromkeys(papers, 1))
    with pytest.raises(ValueError, match="nothing to fit; reverse the edges"):
        wd.fit_barabasi_albert(papers.reverse(), time="year")
    with pytest.raises(ValueError, match="attribute has no value for node"):
        wd.fit_barabasi_albert(papers, time="year", attribute={"n1": "law"})
    with pytest.warns(RuntimeWarning, match="affinity is not identified"):
        fit = wd.fit_barabasi_albert(papers, time="year", attribute=dict.fromkeys(papers, 1))
    assert len(fit.generate(seed=1)) == 600
    fields = dict(papers.nodes(data="field"))
    apart = nx.subgraph_view(papers, filter_edge=lambda u, v: fields[u] == fields[v])
    with pytest.warns(RuntimeWarning, match="no edge joins different values"):
        assert wd.fit_barabasi_albert(apart, time="year", attribute="field").params["affinity"] == 0


def test_the_attachment_function_by_times_of_nodes_or_edges():
    G = wd.barabasi_albert_graph(20_000, 2, 1, directed=True, power=0.6, times=range(1, 19_998))
    by_edges = wd.attachment_function(G, time="time")
    for time in (dict(G.nodes(data="time")), [t for _, t in G.nodes(data="time")]):
        assert wd.attachment_function(G, time=time).value == pytest.approx(by_edges.value)
    z = (by_edges.value - (by_edges.strength**0.6 + 1))[1:] / by_edges.stderr[1:]
    assert np.abs(z).max() < 3
    with pytest.raises(ValueError, match="mode='out' needs times of edges"):
        wd.attachment_function(G, time=time, mode="out")
    with pytest.raises(ValueError, match="bins must be a count, or"):
        wd.attachment_function(G, time="time", bins=[2, 1])


def test_strengths_that_are_never_drawn_are_left_out():
    G = wd.pa_graph(2000, **SHARES, target_preference="ins", seed=1)
    result = wd.attachment_function(G, bins=[0, 1, 2, 3, 1e6])
    assert result.lower.tolist() == [1, 2, 3]
    assert result.value[1] == pytest.approx(2, abs=3 * result.stderr[1])


@pytest.mark.parametrize("other", ["morning", 7])
def test_a_forecast_of_citations_leaves_other_attributes_alone(papers, other):
    G = papers.copy()
    nx.set_node_attributes(G, {node: {"time": other, "attribute": other} for node in G})
    nx.set_edge_attributes(G, other, "time")
    fit = wd.fit_barabasi_albert(G, time="year", attribute=dict(G.nodes(data="field")))
    H = fit.forecast(G, 40, seed=1)
    assert {time for *_, time in H.edges(data="time")} == {other, None}
    for name in ("time", "attribute"):
        assert {value for _, value in H.nodes(data=name)} == {other, None}
    assert max(year for _, year in H.nodes(data="year")) == 1931


@pytest.mark.parametrize("directed", [True, False])
def test_a_forecast_carries_on_the_times_of_a_grown_graph(directed):
    G = wd.barabasi_albert_graph(200, 2, 1, directed=directed, times=range(1, 198))
    H = wd.fit_barabasi_albert(G, time="time", fixed={"zero_appeal": 1}).forecast(G, 10, seed=1)
    born = dict(H.nodes(data="time"))
    assert [born[node] for node in range(200, 210)] == list(range(198, 208))
    assert all(time == max(born[u], born[v]) for u, v, time in H.edges(data="time"))


def test_a_forecast_of_messages_carries_on_only_a_node_time_that_is_its_own():
    G = wd.pa_graph(500, **SHARES, **AGED, seed=1)
    G.add_node("silent", time=300)
    fit = wd.fit_pa(G, time="time")
    assert None not in dict(fit.forecast(G, 50, seed=1).nodes(data="time")).values()
    nx.set_node_attributes(G, "morning", "time")
    assert {time for _, time in fit.forecast(G, 50, seed=1).nodes(data="time")} == {"morning", None}
