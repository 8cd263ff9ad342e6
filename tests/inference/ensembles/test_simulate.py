import re
from functools import partial

import joblib
import networkx as nx
import numpy as np
import pytest
from processes import output_of

import nx_wdnet as wd

GENERATE = partial(wd.pa_graph, 300, alpha=0.3, beta=0.4, gamma=0.3)


def run(**options):
    return wd.simulate(GENERATE, wd.assortativity_profile, 12, **{"seed": 1, **options})


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_workers_change_nothing(backend, capsys):
    with joblib.parallel_config(backend):
        assert np.array_equal(run(n_jobs=2, progress=True), run())
    assert "100%" in capsys.readouterr().err


def test_replicates_are_independent():
    rows = np.vstack([run(), run(seed=2)])
    assert len(np.unique(rows, axis=0)) == 24
    nodes = wd.simulate(GENERATE, wd.ArrayGraph.number_of_nodes, 1000, seed=1)
    assert nodes.var() == pytest.approx(300 * 0.6 * 0.4, rel=0.2)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_failure_names_a_seed_that_repeats_it(n_jobs):
    def fussy(A):
        return 1 / (A.number_of_nodes() % 5)

    with pytest.raises(RuntimeError, match="ZeroDivisionError") as caught:
        wd.simulate(GENERATE, fussy, 40, seed=1, n_jobs=n_jobs)
    assert len(GENERATE(seed=int(re.search(r"seed=(\d+)", str(caught.value))[1]))) % 5 == 0


def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    printed = output_of(f"""
        import os
        from functools import partial
        import joblib, numpy as np, nx_wdnet as wd
        from dask.distributed import Client, LocalCluster

        generate = wd.fit_pa(wd.pa_graph(999, alpha=0.3, beta=0.4, gamma=0.3, seed=1)).generate
        marker, main = {str(tmp_path / "lost")!r}, os.getpid()

        def statistic(A):
            if os.getpid() != main and A.number_of_nodes() % 7 == 0:
                try:
                    open(marker, "x").close()
                    os._exit(1)
                except FileExistsError:
                    pass
            return [A.number_of_nodes(), A.target.sum(), os.getpid()]

        alone = wd.simulate(generate, statistic, 60, seed=1)
        null = wd.NullModel(generate(seed=1)).generate
        shuffled = partial(wd.simulate, null, wd.weighted_assortativity, 4, seed=1)
        options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
        with LocalCluster(n_workers=2, **options) as cluster, Client(cluster):
            with joblib.parallel_config("dask"):
                spread, nulls = wd.simulate(generate, statistic, 60, seed=1), shuffled()
        same = np.array_equal(alone[:, :2], spread[:, :2]) and np.array_equal(nulls, shuffled())
        print(same, main not in spread[:, 2], os.path.exists(marker))
    """)
    assert printed.endswith("True True True")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((wd.PAModel(), len, 3), "generate must be callable"),
        ((GENERATE, len, 0), "replicates must be at least 1"),
        ((GENERATE, repr, 3), "statistic must return numbers"),
        ((GENERATE, lambda A: A.node_data["in_strength"], 9), "always return one shape"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=message):
        wd.simulate(*arguments, seed=1)


def test_goodness_of_fit_accepts_the_models_own_graph():
    G = GENERATE(seed=3, create_using=nx.MultiDiGraph)
    result = wd.goodness_of_fit(G, wd.fit_pa(G), replicates=399, seed=1)
    assert min(result.p_value.values()) > 0.01
    simple = nx.DiGraph(G)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    expected = {
        "max_in_degree": max(d for _, d in G.in_degree),
        "assortativity_in_out": nx.degree_assortativity_coefficient(G, "in", "out"),
        "clustering": nx.average_clustering(simple),
        "reciprocity": nx.reciprocity(simple),
    }
    assert {name: result.observed[name] for name in expected} == pytest.approx(expected)


def test_goodness_of_fit_rejects_a_clustered_graph():
    G = wd.arw_graph(
        500, 3.5, p_link=0.8, p_jump=0.5, p_out=0.7, seed=1, create_using=wd.ArrayGraph
    )
    with pytest.warns(RuntimeWarning, match="delta_out"):
        fit = wd.fit_pa(G, time=np.arange(G.number_of_edges()))
    with pytest.warns(RuntimeWarning, match="G has 0 parallel edges"):
        result = wd.goodness_of_fit(G, fit, replicates=199, seed=1)
    assert result.p_value["clustering"] == 0.01
    assert result.observed["clustering"] > 2 * result.interval["clustering"][1]


def test_p_values_are_uniform_under_a_known_model():
    class Known:
        generate = staticmethod(
            lambda seed, create_using: wd.ArrayGraph(
                [], [], graph_data={"x": np.random.default_rng(seed).random()}
            )
        )

    options = {"statistics": {"x": lambda A: A.graph_data["x"]}, "replicates": 19}
    results = (
        wd.goodness_of_fit(Known.generate(i, None), Known, **options, seed=i) for i in range(400)
    )
    assert np.mean([result.p_value["x"] <= 0.2 for result in results]) == pytest.approx(
        0.2, abs=0.06
    )


def test_undefined_statistics_warn():
    G = GENERATE(seed=1)
    with pytest.warns(RuntimeWarning, match="odd for G and 5 replicate"):
        result = wd.goodness_of_fit(
            G, wd.fit_pa(G), statistics={"odd": lambda A: np.nan}, replicates=5
        )
    assert np.isnan(result.p_value["odd"])


def test_dicts_are_aligned_by_key():
    def shuffled(A):
        return {"a": 1, "b": 2} if A.number_of_nodes() % 2 else {"b": 2, "a": 1}

    assert len(np.unique(wd.simulate(GENERATE, shuffled, 20, seed=1), axis=0)) == 1
    with pytest.raises(ValueError, match="the same keys"):
        wd.simulate(GENERATE, lambda A: {A.number_of_nodes(): 1}, 20, seed=1)


def test_the_observed_graph_is_measured_as_it_was_fitted():
    G = GENERATE(seed=1)
    size = len(G)
    nx.set_edge_attributes(G, 3, "amount")
    G.add_edge("idle", "unused", amount=0, step=0, scenario=0)
    statistics = {"nodes": wd.ArrayGraph.number_of_nodes, "total": lambda A: A.to_scipy().sum()}
    result = wd.goodness_of_fit(G, wd.fit_pa(G, weight="amount"), statistics=statistics, seed=1)
    assert result.observed == {"nodes": size, "total": 3 * 301}
    assert result.p_value["total"] == 1


@pytest.mark.parametrize(
    "copied",
    [
        "wd.simulate(partial(wd.pa_graph, 200, weights=law), mean_weight, 2, seed=1, n_jobs=2)[0]",
        "mean_weight(pickle.loads(pickle.dumps(wd.PAModel(weights=law))).generate(200, **arrays))",
    ],
    ids=["workers", "pickle"],
)
def test_a_normal_distribution_keeps_its_parameters(copied):
    printed = output_of(f"""
        import pickle, nx_wdnet as wd
        from functools import partial
        from scipy import stats
        law, arrays = abs(stats.Normal(mu=10, sigma=1)), dict(seed=1, create_using=wd.ArrayGraph)
        mean_weight = lambda A: A.edge_data["weight"].mean()
        print({copied})
    """)
    assert float(printed) == pytest.approx(10, abs=0.4)


@pytest.mark.parametrize(
    "statistic", [nx.average_node_connectivity, lambda g: g.transitivity_undirected()]
)
def test_a_statistic_for_another_library_gets_advice(statistic):
    G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    fit = wd.fit_pa(G)
    with pytest.raises(RuntimeError, match=r"call its to_networkx\(\) or to_igraph"):
        wd.simulate(fit.generate, statistic, 1)
    with pytest.raises((AttributeError, NotImplementedError), match="call its to_networkx"):
        wd.goodness_of_fit(G, fit, statistics={"transitivity": statistic})


def test_a_networkx_function_that_the_backend_has_is_a_statistic():
    null = wd.NullModel(nx.karate_club_graph())
    rows = wd.simulate(null.generate, nx.transitivity, 3, seed=1)
    theirs = wd.simulate(
        null.generate, lambda A: nx.transitivity(nx.Graph(A.to_networkx())), 3, seed=1
    )
    assert rows == pytest.approx(theirs)
