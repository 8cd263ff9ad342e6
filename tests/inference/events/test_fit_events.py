"""The event model and its fit, as a user meets them."""

import pickle
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from processes import output_of

import nx_wdnet as wd
from nx_wdnet._util.warn import silenced
from nx_wdnet.plotting._memory import memory

SCENARIOS = {"alpha": 0.1, "beta": 0.9}
START = pd.Timestamp("2020-01-01")


def dated(table):
    return table.assign(time=START + pd.to_timedelta(table["time"], unit="D").dt.round("us"))


def test_intervals_cover(ev):
    truth = ev.PARAMS | {"triangle": 0.3, "affinity": 0.4}
    terms = wd.EventModel(truth, scales=ev.SCALES).terms
    errors = []
    for seed in range(24):
        G = ev.grown(2500, seed=seed, directed=seed % 3 > 0, attributes={0: 0.5, 1: 0.5}, **truth)
        with silenced():
            fit = wd.fit_events(
                G, time="time", terms=terms, scales=ev.SCALES, attribute="attribute"
            )
        errors += [(fit.params[name] - truth[name]) / fit.stderr[name] for name in truth]
    assert 0.9 < np.mean(np.abs(errors) < 1.96) < 0.985


def test_the_estimate_is_the_maximum_of_the_models_likelihood(table, fit):
    def at(params):
        return wd.EventModel(params, scales=fit.model.scales).log_likelihood(first, time="time")

    first = table[:3500]
    assert fit.converged
    assert at(fit.params) == pytest.approx(fit.log_likelihood)
    # One error along a column of the covariance costs half a unit of log-likelihood.
    for name in ("received", "reply_decay"):
        step = fit.cov_params()[name] / fit.stderr[name]
        losses = [fit.log_likelihood - at(pd.Series(fit.params) + s * step) for s in (-1, 1)]
        assert losses == pytest.approx([0.5, 0.5], abs=0.06)


@pytest.mark.parametrize("unit", [1e-9, 86_400e9])
def test_the_unit_of_time_moves_only_the_levels(table, unit):
    plain = wd.fit_events(table, time="time")
    scaled = wd.fit_events(table, time=table["time"] * unit)
    assert scaled.log_likelihood == pytest.approx(plain.log_likelihood)
    assert scaled.stderr["reply_decay"] == pytest.approx(plain.stderr["reply_decay"], rel=1e-4)
    level = plain.params["reply"] + plain.params["reply_decay"] * np.log(unit)
    assert scaled.params["reply"] == pytest.approx(level, abs=1e-4)
    ends = (table["time"].diff().median(), np.ptp(table["time"]))
    assert plain.model.scales == pytest.approx(np.geomspace(*ends, 7))


def test_every_kind_of_input_gives_one_fit(ev, table, fit):
    first = table[:3500]
    G = nx.from_pandas_edgelist(first, edge_attr=True, create_using=nx.MultiDiGraph)
    named = first.assign(source="n" + first["source"].astype(str))
    named["target"] = "n" + first["target"].astype(str)
    inputs = [G, ig.Graph.from_networkx(G), first.sample(frac=1, random_state=1), named]
    for graph in [*inputs, first.assign(weight=np.arange(3500) % 3)]:
        other = wd.fit_events(graph, time="time", scales=ev.SCALES)
        assert other.params == pytest.approx(fit.params)
        assert other._fingerprint == fit._fingerprint
    in_days = wd.fit_events(dated(first), time="time", scales=["24h", "10d", 100, 1000])
    assert in_days.params == pytest.approx(fit.params)
    assert "time is in days" in repr(in_days)


def test_loops_are_left_out_with_a_note(ev, table, fit):
    loops = pd.DataFrame({"source": [3, 999], "target": [3, 999], "time": [-5.0, 70.0]})
    G = pd.concat([loops, table[:3500]], ignore_index=True)
    with_loops = wd.fit_events(G, time="time", scales=ev.SCALES)
    assert with_loops.params == pytest.approx(fit.params)
    assert with_loops.notes == {"loops": "2 loop(s) are left out, as the model has none"}
    assert with_loops.predict(G, 3)[999] == 0
    assert len(with_loops.forecast(G, 5, seed=1).edges) == 3507


def test_shares_are_those_of_each_sides_draws(ev, fit):
    shares = fit.shares
    assert shares["sent"] + shares["received"] == pytest.approx(1)
    assert sum(shares[t] for t in ("popular", "active", "repeat", "reply")) == pytest.approx(1)
    assert 0 < shares["explore"] < shares["popular"] + shares["active"]
    answering = wd.fit_events(ev.grown(3500, reply=4.0), time="time", scales=ev.SCALES)
    assert answering.shares["reply"] > shares["reply"] + 0.1


def test_fixed_and_idle_parameters(ev, table):
    fixed = {"received": -0.5, "repeat_decay": 0.6, "sent_decay": 1.0}
    held = wd.fit_events(table, time="time", scales=ev.SCALES, fixed=fixed)
    assert {name: held.params[name] for name in fixed} == fixed
    assert held.free_parameters == 9
    assert held.notes["received"] == "fixed"

    fewest = wd.fit_events(table, time="time", terms=["sent", "received", "active"], scales=1)
    assert fewest.free_parameters == 1
    assert "only ratios" in fewest.notes["active"]
    assert "one scale" in fewest.notes["sent_decay"]


def test_a_term_that_explains_nothing_is_flagged(ev):
    # Nodes only ever write to node 0, so nobody replies.
    rng = np.random.default_rng(1)
    G = pd.DataFrame({"source": rng.integers(1, 30, 300), "target": 0, "time": range(300)})
    with pytest.warns(RuntimeWarning, match="received is on the boundary: the term 'received'"):
        fit = wd.fit_events(G, time="time")
    assert np.isnan(fit.stderr["reply"])
    assert fit.shares["reply"] == 0


def test_ties_get_a_note_and_sorted_ties_a_warning(table):
    coarse = table.assign(time=table["time"] // 20)
    with (
        pytest.warns(RuntimeWarning, match="the times are coarse, which biases"),
        pytest.warns(RuntimeWarning, match="most events are tied"),
    ):
        fit = wd.fit_events(coarse, time="time", scales=[0.05, 0.5, 5, 50])
    assert "95% of the events are tied" in fit.notes["order"]
    assert "sorted" not in fit.notes
    with silenced():
        by_source = wd.fit_events(coarse.sort_values(["time", "source"]), time="time")
    assert "true order" in by_source.notes["sorted"]
    G = nx.from_pandas_edgelist(coarse, edge_attr=True, create_using=nx.MultiDiGraph)
    with pytest.warns(RuntimeWarning) as caught:
        wd.fit_events(G, time="time")
    assert any("NetworkX lists edges by node" in str(warning.message) for warning in caught)


def test_the_bootstrap_corrects_the_bias_of_rounded_times(ev, table):
    coarse = table.assign(time=(table["time"] / 4).round() * 4)
    with silenced():
        fit = wd.fit_events(coarse, time="time", scales=ev.SCALES)
    exact = wd.fit_events(table, time="time", scales=ev.SCALES).params["sent_decay"]
    corrected = fit.bootstrap(15, seed=1)
    assert abs(corrected.params["sent_decay"] - exact) < abs(fit.params["sent_decay"] - exact) / 2
    assert "even after fit.bootstrap()" in corrected.notes["resolution"]
    assert corrected.model.params == corrected.params


def test_generated_graphs(ev):
    model = wd.EventModel(ev.PARAMS, scales=ev.SCALES, weights=wd.Resampled([2, 3]))
    times = pd.date_range("2021-03-01", periods=40, freq="D", tz="Europe/Paris").repeat(5)
    A = model.generate(times, scenarios=SCENARIOS, seed=1, create_using=wd.ArrayGraph)
    G = model.generate(times, scenarios=SCENARIOS, seed=1)
    edges = sorted(G.edges(data=True), key=lambda edge: edge[2]["step"])
    assert [edge[:2] for edge in edges] == list(zip(A.source, A.target, strict=True))
    assert [data["time"] for *_, data in edges] == list(times)
    assert {data["weight"] for *_, data in edges} == {2, 3}
    assert dict(G.nodes(data="in_strength")) == dict(G.in_degree(weight="weight"))
    assert len(G) == 2 + np.count_nonzero(A.edge_data["scenario"] == wd.Scenario.ALPHA)
    assert nx.number_of_selfloops(G) == 0
    # The steps keep the order of tied events, which NetworkX would lose.
    assert model.log_likelihood(G, time="time") == model.log_likelihood(A, time="time")
    H = model.generate(times, scenarios=SCENARIOS, seed=1, create_using=ig.Graph)
    assert H.get_edgelist() == [edge[:2] for edge in edges]
    assert len(model.generate([5], scenarios=SCENARIOS, create_using=nx.DiGraph)) == 2


def test_a_fit_regrows_the_observed_arrivals_and_attributes(ev):
    A = ev.grown(1500, affinity=0.3, attributes={"x": 0.5, "y": 0.5})
    G = A.to_pandas()[["source", "target", "time"]].rename(columns={"time": "sent"})
    kinds = pd.Series(A.node_data["attribute"])
    fit = wd.fit_events(G.assign(weight=7), time="sent", attribute=kinds, scales=ev.SCALES)
    again = fit.generate(seed=1, create_using=wd.ArrayGraph)
    assert (again.edge_data["scenario"] == A.edge_data["scenario"]).all()
    assert (again.edge_data["sent"] == A.edge_data["time"]).all()
    assert (again.node_data["time"] == A.node_data["time"]).all()
    assert list(again.node_data["attribute"]) == list(kinds)
    assert set(again.edge_data["weight"]) == {7}
    onward = fit.forecast(G, 50, scenarios={"gamma": 1}, seed=1)
    assert len(onward) == len(kinds) + 50
    assert {kind for _, kind in onward.nodes(data="attribute")} == {"x", "y"}


def test_a_forecast_goes_on_from_the_observed_memory(ev, table):
    G = dated(table).assign(source="n" + table["source"].astype(str), note="old")
    G["target"] = "n" + table["target"].astype(str)
    fit = wd.fit_events(G, time="time", scales=ev.SCALES)
    until = G["time"].max() + pd.Timedelta(days=300)
    onward = fit.forecast(G, until=until, seed=1, create_using=wd.ArrayGraph).to_pandas()
    assert onward[G.columns][:4000].to_numpy().tolist() == G.to_numpy().tolist()
    assert onward["time"].is_monotonic_increasing
    assert until - pd.Timedelta(days=10) < onward["time"].max() <= until
    assert 240 < len(onward) - 4000 < 360
    assert fit.score(onward)["log_likelihood"] == pytest.approx(fit.log_likelihood / 4000, rel=0.25)
    assert len(fit.forecast(G, 0).edges) == 4000


def test_scores_count_hits_among_the_ten_likeliest(table, fit):
    hits = []
    for n in range(3500, 3530):
        source, target = table["source"][n], table["target"][n]
        known = set(table["source"][:n]) | set(table["target"][:n])
        if {source, target} <= known:
            hits.append(target in fit.predict(table[:n], source, at=table["time"][n]).nlargest(10))
    assert 0 < np.mean(hits) < 1
    assert fit.score(table[:3530])["hits_at_10"] == pytest.approx(np.mean(hits), abs=0.04)


def test_runaway_hubs_are_warned_of(ev):
    ring = np.arange(2000) % 100
    G = pd.DataFrame({"source": ring, "target": (ring + 1) % 100, "time": range(2000)})
    fixed = ev.PARAMS | {"received": -10.0, "sent_decay": 2.0}
    fit = wd.fit_events(G, time="time", scales=ev.SCALES, fixed=fixed)
    with pytest.warns(RuntimeWarning, match="a simulated hub has run away"):
        fit.generate(seed=1)
    with pytest.warns(RuntimeWarning, match="a simulated hub has run away"):
        fit.forecast(G, 2000, seed=1)


def test_goodness_of_fit_and_comparison(table, fit):
    first = table[:3500]
    result = wd.goodness_of_fit(first, fit, replicates=39, seed=1)
    assert result.p_value["distinct_pairs"] > 0.05
    assert result.p_value["busiest_pair"] > 0.05
    forgetful = wd.fit_events(first, time="time", terms=["sent", "received", "active"])
    assert wd.goodness_of_fit(first, forgetful, replicates=39, seed=1).p_value["reciprocity"] < 0.06
    assert wd.compare_fits({"forgetful": forgetful, "all": fit}).best == "all"
    with silenced():
        others = [wd.fit_events(table, time="time"), wd.fit_pa(first, time="time")]
    for other in others:
        with pytest.raises(ValueError, match="not of the same draws"):
            wd.compare_fits({"events": fit, "other": other})


def test_attachment_compares_where_its_draws_are_the_same():
    G = wd.pa_graph(500, seed=1)
    with silenced():
        fits = {"events": wd.fit_events(G, time="step"), "attachment": wd.fit_pa(G)}
    assert fits["events"].draws == fits["attachment"].draws
    assert set(wd.compare_fits(fits).aic) == set(fits)


def test_pickles(table, fit):
    stored = pickle.dumps(fit)
    assert b"nx_wdnet." not in stored
    copy = pickle.loads(stored)
    assert repr(copy) == repr(fit)
    assert list(copy.generate(seed=1).edges) == list(fit.generate(seed=1).edges)
    assert copy.score(table[:3520]) == fit.score(table[:3520])


def test_the_stored_sample_opens():
    stored = Path(__file__).parents[2] / "stored" / "event_fit_1.pickle"
    fit, G, score = pickle.loads(stored.read_bytes())
    assert fit.score(G) == pytest.approx(score)
    assert fit.model.terms[-1] == "triangle"
    assert set(fit.generate(seed=1, create_using=wd.ArrayGraph).edge_data["weight"]) == {1, 2}
    assert "bootstrap" in fit.bootstrap(10, seed=1).notes


def test_dask_gives_the_same_ensemble(fit, tmp_path):
    (tmp_path / "fit").write_bytes(pickle.dumps(fit))
    code = f"""
        import pathlib, pickle, joblib, nx_wdnet as wd
        from dask.distributed import Client, LocalCluster
        fit = pickle.loads(pathlib.Path({str(tmp_path / "fit")!r}).read_bytes())
        alone = wd.simulate(fit.generate, lambda G: G.target.sum(), 4, seed=1)
        options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
        with LocalCluster(n_workers=1, **options) as cluster, Client(cluster):
            with joblib.parallel_config("dask"):
                spread = wd.simulate(fit.generate, lambda G: G.target.sum(), 4, seed=1)
        print((alone == spread).all(), len(set(alone)))
    """
    assert output_of(code) == "True 4"


def test_the_plot_shows_each_terms_weight(fit):
    ax = memory(fit, ax=pyplot.figure().gca())
    lines = {line.get_label().split()[0]: line for line in ax.lines}
    assert list(lines) == list(fit.model.terms)
    ages, weights = lines["reply"].get_data()
    level, decay = fit.params["reply"], fit.params["reply_decay"]
    expected = sum(np.exp(level - ages / tau) * tau**-decay for tau in fit.model.scales)
    assert weights == pytest.approx(expected)
    pyplot.close("all")
    with pytest.raises(TypeError, match="fit must come from fit_events"):
        memory(fit.model)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terms": "reply"}, "terms must be a sequence"),
        ({"terms": ["sent", "answer"]}, "terms has 'answer'"),
        ({"terms": ["sent", "reply"]}, "without any chance of a receiver"),
        ({"terms": ["active"]}, "without any chance of a sender"),
        ({"terms": ["sent", "active"]}, "without any chance, .* add 'received'"),
        ({"terms": ["sent", "received", "popular"]}, "without any chance, .* add 'active'"),
        ({"scales": 0}, "scales must be at least 1"),
        ({"scales": 2.5}, "scales must be a whole number"),
        ({"scales": [1, 1]}, "distinct, positive"),
        ({"scales": [0, 1]}, "distinct, positive"),
        ({"scales": ["2h"]}, "must be a number"),
        ({"scales": [1e-200, 1e200]}, "floats cannot sum"),
        ({"fixed": {"triangle": 0.1}}, "fixed names 'triangle'"),
        ({"fixed": {"reply": np.nan}}, r"fixed\['reply'\] must be finite"),
        ({"time": None}, "time must name"),
        ({"time": "when"}, "time='when'"),
        ({"time": np.zeros(4000)}, "there are no ages"),
        ({"attribute": {0: "a"}}, "attribute has no value for node"),
    ],
)
def test_bad_arguments_of_a_fit(table, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        wd.fit_events(table, **{"time": "time", **options})


def test_other_bad_input(ev, table, fit):
    def model(changes=(), **options):
        return wd.EventModel(ev.PARAMS | dict(changes), **{"scales": ev.SCALES, **options})

    def generate(times=(1, 2), **options):
        return model().generate(times, **{"scenarios": SCENARIOS, **options})

    popular = wd.EventModel({"received": 0, "received_decay": 1, "popular_decay": 1}, scales=[1])
    by_values = wd.fit_events(table[:3000], time=table["time"][:3000])
    calls = {
        "params must map": lambda: wd.EventModel([1], scales=[1]),
        "params names 'sent'": lambda: model({"sent": 1}),
        "params lacks 'newcomer_decay'": lambda: model({"newcomer": 1}),
        "between 0 and 1": lambda: model({"triangle": 2}),
        "floats cannot sum": lambda: model({"reply": 1000}),
        "scales must be a sequence": lambda: model(scales=7),
        "needs events with a direction": lambda: model(ev.FURTHER, directed=False),
        "times must never fall": lambda: generate([2, 1]),
        "number of times must be at least 1": lambda: generate([]),
        "must sum to 1": lambda: generate(scenarios={"beta": 0.5}),
        "no loops": lambda: generate(scenarios={"rho": 1}),
        "one value per event": lambda: generate(scenarios=[4]),
        "5 at position 1": lambda: generate(scenarios=[4, 5]),
        "needs a model with an 'affinity'": lambda: generate(attributes={"a": 1}),
        "needs attribute,": lambda: model({"affinity": 2}).log_likelihood(table, time="time"),
        "no receiver with any chance": lambda: popular.generate([1, 2], scenarios={"beta": 1}),
        "G must be undirected": lambda: model(directed=False).log_likelihood(table, time="time"),
        "from 2 to": lambda: wd.fit_events([(0, 1), (1, 1)], time=[1, 2]),
        "nothing to fit": lambda: wd.fit_events([(0, 1), (2, 3)], time=[1, 2]),
        "source must be a node": lambda: fit.predict(table, "nobody"),
        "no earlier than": lambda: fit.predict(table, 0, at=0),
        "pass the whole log": lambda: fit.score(table[3500:]),
        "no events after": lambda: fit.score(table[:3500]),
        "must be numbers": lambda: fit.score(dated(table)),
        "give predict or score time=": lambda: by_values.score(table),
    }
    for message, call in calls.items():
        with pytest.raises((TypeError, ValueError), match=message):
            call()
    assert by_values.score(table[:3010], time="time")["events"] == 10
