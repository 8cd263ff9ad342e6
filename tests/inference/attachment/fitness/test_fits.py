"""Fits with fitness, as users make them."""

import math
import pickle
import warnings

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from graphs import DATA, real_table
from scipy import stats

import nx_wdnet as wd

GAMMA = stats.gamma(2, scale=0.5)  # Its variance is 0.5.
SHARES = {"alpha": 0.1, "beta": 0.8, "gamma": 0.1}


def citations(n=600, m=4, *, seed=1, fitness=GAMMA, **options):
    A = wd.barabasi_albert_graph(
        n, m, seed, directed=True, fitness=fitness, create_using=wd.ArrayGraph, **options
    )
    A.node_data["time"] = np.maximum(np.arange(n) - m, 0)
    return A


def quietly(fit, *args, **options):
    with warnings.catch_warnings(action="ignore"):
        return fit(*args, **options)


def assert_recovered(fit, truth):
    assert fit.converged
    for name, value in truth.items():
        assert abs(fit.params[name] - value) < 3 * fit.stderr[name], name


def test_fitness_does_not_pass_for_power():
    A = wd.pa_graph(10_000, fitness=GAMMA, seed=1, create_using=wd.ArrayGraph, **SHARES)
    plain = wd.fit_pa(A, power=True)
    assert plain.params["power_in"] > 1 + 5 * plain.stderr["power_in"]
    assert "fitness=True" in plain.notes["fitness_in"]
    assert "fitness=True" in plain.notes["fitness_out"]

    fit = wd.fit_pa(A, power=True, fitness=True)
    truth = {"power": 1, "delta": 1, "fitness_variance": 0.5}
    assert_recovered(fit, {name + side: truth[name] for name in truth for side in ("_in", "_out")})
    assert fit.free_parameters == plain.free_parameters + 2
    assert fit.aic < plain.aic
    for mode in ("in", "out"):
        low, high = fit.fitness_interval(mode)
        is_covered = (low < A.node_data["fitness"]) & (A.node_data["fitness"] < high)
        assert 0.92 < is_covered.mean() < 0.98
        assert fit.fitness(mode).mean() == pytest.approx(1)


def test_aging_affinity_and_distinct_targets():
    A = citations(
        500, aging="exp(-0.004 * age)", attributes={"a": 0.5, "b": 0.5}, affinity=0.3, power=0.8
    )
    fit = wd.fit_barabasi_albert(
        A, time="time", power=True, aging="exponential", attribute="attribute", fitness=True
    )
    truth = {"power": 0.8, "zero_appeal": 1, "aging": 0.004, "affinity": 0.3}
    assert_recovered(fit, truth | {"fitness_variance": 0.5})
    assert np.linalg.eigvalsh(fit._estimates.covariance()).min() > 0


def test_intervals_of_hubs_allow_for_the_estimated_rates():
    # Given the rates, a hub's fitness looks sharp, and such intervals would cover far too rarely.
    covered = []
    for seed in range(12):
        A = wd.pa_graph(
            2000, alpha=0.05, beta=0.95, fitness=GAMMA, seed=seed, create_using=wd.ArrayGraph
        )
        fit = quietly(wd.fit_pa, A, fitness=True, fixed={"fitness_variance_out": 0})
        low, high = fit.fitness_interval()
        hubs = np.argsort(-np.bincount(A.target))[:3]
        truth = A.node_data["fitness"][hubs]
        covered += ((low[hubs] < truth) & (truth < high[hubs])).tolist()
    assert np.mean(covered) > 0.85


def with_short_memory(rate, seed):
    A = citations(1500, 2, seed=seed, aging=f"exp(-{rate} * age)", power=0.7)
    return wd.fit_barabasi_albert(A, time="time", power=True, aging="exponential", fitness=True)


def test_fast_aging_does_not_shrink_the_variance():
    # Few nodes then compete for each draw, and their common fitness could pass for a rate.
    fits = [quietly(with_short_memory, 0.1, seed) for seed in range(4)]
    assert np.mean([fit.params["fitness_variance"] for fit in fits]) == pytest.approx(0.5, abs=0.2)


def test_aging_that_leaves_few_rivals_is_warned_of():
    with pytest.warns(RuntimeWarning, match="compete for a draw, which is too few"):
        with_short_memory(0.2, seed=1)
    assert "rivals" not in with_short_memory(0.005, seed=1).notes


def test_the_interval_of_the_variance_ends_where_that_of_its_root_does():
    fit = wd.fit_barabasi_albert(citations(), time="time", fitness=True)
    variance, error = fit.params["fitness_variance"], fit.stderr["fitness_variance"]
    root = math.sqrt(variance)
    expected = (variance - 1.96 * error, (root + 1.96 * error / (2 * root)) ** 2)
    assert fit.conf_int()["fitness_variance"] == pytest.approx(expected, rel=1e-4)


def test_variance_is_corrected_upward_from_the_maximum():
    A = citations(200)
    fit = wd.fit_barabasi_albert(A, time="time", fitness=True)
    variance = fit.params["fitness_variance"]
    error = fit.stderr["fitness_variance"]
    here, below = (
        wd.fit_barabasi_albert(A, time="time", fitness=True, fixed={"fitness_variance": value})
        for value in (variance, variance - 0.05 * error)
    )
    assert fit.log_likelihood - 0.5 < here.log_likelihood < below.log_likelihood
    assert below.log_likelihood < fit.log_likelihood + 1e-4


def test_variance_of_zero_is_the_plain_fit_with_a_bound():
    graphs = (citations(300, fitness=None, seed=seed) for seed in range(20))
    fits = ((A, quietly(wd.fit_barabasi_albert, A, time="time", fitness=True)) for A in graphs)
    A, fit = next((A, fit) for A, fit in fits if fit.params["fitness_variance"] == 0)
    plain = wd.fit_barabasi_albert(A, time="time")
    assert fit.notes["fitness_variance"].startswith("on the boundary")
    assert fit.log_likelihood == plain.log_likelihood
    assert fit.params["zero_appeal"] == plain.params["zero_appeal"]
    assert (fit.fitness() == 1).all()

    low, high = fit.conf_int()["fitness_variance"]
    at_bound = wd.fit_barabasi_albert(
        A, time="time", fitness=True, fixed={"fitness_variance": high}
    )
    assert low == 0
    assert plain.log_likelihood - at_bound.log_likelihood == pytest.approx(1.92, rel=0.11)


@pytest.mark.parametrize("period", [1, 300])
def test_true_models_get_no_note(period):
    for seed in range(10):
        A = wd.pa_graph(3000, seed=seed, create_using=wd.ArrayGraph, **SHARES)
        fit = quietly(wd.fit_pa, A, time=np.ceil(A.edge_data["step"] / period))
        assert not {"fitness_in", "fitness_out"} & set(fit.notes)


def test_rounded_ages_get_no_note():
    A = citations(6000, 5, fitness=None, zero_appeal=2, aging="exp(-0.0008 * age)")
    time = np.ceil(A.node_data["time"] / 600)
    fit = quietly(wd.fit_barabasi_albert, A, time=time, aging="exponential", replace=True)
    assert "fitness" not in fit.notes


def test_order_of_tied_rows_changes_nothing():
    table = wd.pa_graph(
        1000, fitness=GAMMA, seed=2, create_using=wd.ArrayGraph, **SHARES
    ).to_pandas()
    table["time"] = np.ceil(table["step"] / 2)
    first, second = (
        quietly(wd.fit_pa, rows, time="time", fitness=True)
        for rows in (table, table.sample(frac=1, random_state=1))
    )
    assert second.params == pytest.approx(first.params, rel=1e-4)
    for one, other in zip(first.fitness_interval(), second.fitness_interval(), strict=True):
        np.testing.assert_allclose(other[one.index], one, rtol=1e-3)


def test_unit_of_weight_changes_only_delta():
    A = citations(300)
    first = wd.fit_barabasi_albert(A, time="time", power=True, fitness=True)
    A.edge_data["weight"] = np.full(A.number_of_edges(), 1000.0)
    second = wd.fit_barabasi_albert(A, time="time", power=True, fitness=True)
    expected = first.params["zero_appeal"] * 1000 ** first.params["power"]
    assert second.params == pytest.approx(first.params | {"zero_appeal": expected}, rel=1e-4)
    np.testing.assert_allclose(second.fitness_interval(), first.fitness_interval(), rtol=1e-3)


def test_results_follow_the_library_also_after_a_pickle():
    A = wd.pa_graph(400, fitness=GAMMA, seed=3, create_using=wd.ArrayGraph, **SHARES)
    table = A.to_pandas()[["source", "target", "step"]][::-1]
    table[["source", "target"]] = "n" + table[["source", "target"]].astype(str)
    names = [f"n{node}" for node in A.labels]
    expected = dict(zip(names, quietly(wd.fit_pa, A, fitness=True).fitness(), strict=True))

    def fitness_of(G):
        stored = pickle.dumps(quietly(wd.fit_pa, G, fitness=True))
        assert b"nx_wdnet." not in stored
        return pickle.loads(stored).fitness()

    G = nx.from_pandas_edgelist(table, edge_attr="step", create_using=nx.MultiDiGraph)
    assert fitness_of(G) == pytest.approx(expected, rel=1e-4)
    assert fitness_of(table).to_dict() == pytest.approx(expected, rel=1e-4)
    in_polars = fitness_of(pl.DataFrame(table.to_dict("list")))
    assert dict(in_polars.iter_rows()) == pytest.approx(expected, rel=1e-4)
    H = ig.Graph.DataFrame(table, use_vids=False)
    assert fitness_of(H) == pytest.approx([expected[name] for name in H.vs["name"]], rel=1e-4)


def test_forecast_favors_the_fit_nodes():
    A = citations(500)
    fit = wd.fit_barabasi_albert(A, time="time", fitness=True)
    degree = np.bincount(A.target, minlength=500)
    gained = np.zeros(500)
    for seed in range(8):
        later = fit.forecast(A, 400, seed=seed, create_using=wd.ArrayGraph)
        gained += np.bincount(later.target, minlength=500)[:500] - degree
    old = degree >= 10
    per_score = gained[old] / (degree[old] + fit.params["zero_appeal"])
    assert np.corrcoef(per_score, fit.fitness()[old])[0, 1] > 0.7


def test_generated_graphs_have_the_fitted_variance():
    A = wd.pa_graph(4000, fitness=GAMMA, seed=4, create_using=wd.ArrayGraph, **SHARES)
    fit = wd.fit_pa(A, fitness=True)
    refit = wd.fit_pa(fit.generate(seed=1, create_using=wd.ArrayGraph), fitness=True)
    names = ("fitness_variance_in", "fitness_variance_out")
    assert_recovered(refit, {name: fit.params[name] for name in names})


def test_clumps_are_warned_of():
    A = wd.pa_graph(600, seed=1, create_using=wd.ArrayGraph, alpha=0.5, beta=0.5)
    table = A.to_pandas()[["source", "target", "step"]]
    copies = np.random.default_rng(1).geometric(0.3, size=len(table))
    clumped = table.loc[table.index.repeat(copies)].reset_index(drop=True)
    with pytest.warns(RuntimeWarning) as caught:
        fit = wd.fit_pa(clumped, power=True, fitness=True, ties="ordered")
    assert any("cannot be told apart" in str(warning.message) for warning in caught)
    assert "clumps" in fit.notes["confounded_in"]


def test_coauthors_are_warned_of():
    table = real_table("coauthors-edges")
    G = nx.from_pandas_edgelist(table, edge_attr="time", create_using=nx.MultiGraph)
    with pytest.warns(RuntimeWarning) as caught:
        wd.fit_pa(G, time="time", power=True, fitness=True)
    assert any("cannot be told apart" in str(warning.message) for warning in caught)


def test_network_of_pafit():
    folder = DATA.parent / "reference"
    if not (folder / "pafit-edges.csv.gz").exists():
        pytest.skip("the network from R's PAFit is not here")
    edges = pd.read_csv(folder / "pafit-edges.csv.gz")
    nodes = pd.read_csv(folder / "pafit-nodes.csv.gz", index_col="node")
    born = edges.groupby("source")["time"].min().reindex(nodes.index, fill_value=0)
    # PAFit gives a node of degree 0 the score 1.
    fit = wd.fit_barabasi_albert(
        edges, time=born, power=True, fitness=True, fixed={"zero_appeal": 1}
    )
    assert fit.params["power"] == pytest.approx(1, abs=0.03)
    drawn = nodes[nodes["draws"] >= 5]
    assert fit.fitness().corr(drawn["true"]) >= 0.84
    low, high = fit.fitness_interval()
    assert nodes["true"].between(low[nodes.index], high[nodes.index]).mean() >= 0.9


@pytest.mark.parametrize("edges", [1, 2, 3, 6])
def test_tiny_graphs_give_no_false_certainty(edges):
    A = wd.pa_graph(edges, seed=1, create_using=wd.ArrayGraph, alpha=1)
    fit = quietly(wd.fit_pa, A, power=True, fitness=True)
    assert math.isnan(fit.params["fitness_variance_out"])
    assert np.isnan(fit.fitness("out")).all()
    assert not fit.conf_int()["fitness_variance_in"][1] < 1
    assert fit.generate(seed=1).number_of_edges() == A.number_of_edges()


def test_bad_arguments():
    A = citations(200)
    with pytest.raises(ValueError, match="fit again with fitness=True"):
        wd.fit_barabasi_albert(A, time="time").fitness()
    with pytest.raises(ValueError, match="fitness_variance 1000, but it can be at most 100"):
        wd.fit_barabasi_albert(A, time="time", fitness=True, fixed={"fitness_variance": 1000})
    fit = wd.fit_barabasi_albert(A, time="time", fitness=True)
    with pytest.raises(ValueError, match="only for mode='in', got 'out'"):
        fit.fitness("out")
    with pytest.raises(ValueError, match="mode"):
        fit.fitness("target")
    with pytest.raises(ValueError, match="level must be between 0 and 1"):
        fit.fitness_interval(level=95)
