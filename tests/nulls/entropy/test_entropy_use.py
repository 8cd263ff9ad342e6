"""The model of greatest entropy on each type of graph, and with the rest of the package."""

import pickle
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from processes import assert_interruptible, output_of
from scipy import sparse

import nx_wdnet as wd

W = np.array([[0, 5, 1, 0, 2], [3, 0, 0, 9, 0], [0, 4, 0, 1, 7], [2, 0, 6, 0, 0], [0, 1, 0, 8, 0]])
NAMES = list("abcde")
LABELLED = pd.DataFrame(W, index=NAMES, columns=NAMES)
TABLE = wd.as_array_graph(LABELLED).to_pandas()
DIGRAPH = nx.from_numpy_array(W, create_using=nx.DiGraph)
INPUTS = {
    "networkx": DIGRAPH,
    "undirected": nx.karate_club_graph(),
    "multigraph": nx.MultiDiGraph(DIGRAPH),
    "igraph": ig.Graph.Weighted_Adjacency(W),
    "arrays": wd.as_array_graph(W),
    "dense": W,
    "sparse": sparse.csc_matrix(W),
    "labelled": LABELLED,
    "pandas": TABLE,
    "other columns": TABLE.set_axis(["From", "To", "Weight"], axis=1).assign(note="x"),
    "categories": TABLE.astype({"source": "category", "target": "category"}),
    "indexed": TABLE.set_index(["source", "target"]),
    "series": TABLE.set_index(["source", "target"])["weight"],
    "named series": TABLE.set_index(["source", "target"])["weight"].rename("flow"),
    "polars": pl.DataFrame(TABLE.to_dict("list")),
    "arrow": pa.table(TABLE.to_dict("list")),
    "triples": list(TABLE.itertuples(index=False, name=None)),
    "dicts": list(DIGRAPH.edges(data=True)),
}


def edges_of(G, weight="weight"):
    table = wd.as_array_graph(G, weight=weight).to_pandas()
    return sorted(zip(table.source, table.target, table.weight, strict=True))


@pytest.mark.parametrize("kind", INPUTS)
def test_each_type_comes_back_and_pickles(kind):
    G = INPUTS[kind]
    before = edges_of(G)
    model = wd.MaxEntropyModel(G)
    H = model.generate(seed=1)
    assert type(H) is type(G)
    assert edges_of(H) == edges_of(model.generate(seed=1, create_using=wd.ArrayGraph))
    assert edges_of(H) != edges_of(model.generate(seed=2))
    assert edges_of(G) == before

    stored = pickle.dumps(model)
    assert b"nx_wdnet." not in stored
    assert edges_of(pickle.loads(stored).generate(seed=1)) == edges_of(H)
    assert len(wd.goodness_of_fit(G, model, replicates=3, statistics={"n": edge_count}).mean) == 1


def edge_count(H):
    return H.number_of_edges()


@pytest.mark.parametrize("kind", INPUTS)
def test_each_type_without_weights(kind):
    model = wd.MaxEntropyModel(INPUTS[kind], weight=None)
    bare = model.generate(seed=1, create_using=wd.ArrayGraph)
    assert bare.edge_data == {}
    H = model.generate(seed=1)
    assert type(H) is type(INPUTS[kind])
    assert edges_of(wd.as_array_graph(H).simplify()) == edges_of(bare.simplify())


def test_zeros_loops_and_parallel_rows_are_read_as_the_measures_read_them():
    halves = TABLE.assign(weight=TABLE.weight / 2)
    extra = pd.DataFrame({"source": ["a", "b"], "target": ["d", "b"], "weight": [0, 99]})
    raw = pd.concat([halves, extra, halves])
    assert edges_of(wd.MaxEntropyModel(raw).generate(seed=1)) == edges_of(
        wd.MaxEntropyModel(TABLE).generate(seed=1)
    )
    results = [
        wd.goodness_of_fit(G, wd.MaxEntropyModel(G), seed=7, replicates=5) for G in (raw, TABLE)
    ]
    assert results[0].observed == results[1].observed
    assert results[0].mean == results[1].mean


def test_parallel_edges_without_weights_are_counts():
    rows = TABLE.loc[TABLE.index.repeat(TABLE.weight), ["source", "target"]]
    expected = wd.MaxEntropyModel(TABLE).generate(seed=1)
    assert edges_of(wd.MaxEntropyModel(rows).generate(seed=1)) == edges_of(expected)


def test_equal_weights_stay():
    G = nx.karate_club_graph()
    nx.set_edge_attributes(G, 2.5, "weight")
    model = wd.MaxEntropyModel(G)
    assert {w for *_, w in model.generate(seed=1).edges(data="weight")} == {2.5}
    assert model.expected_weight(0, 1) == 2.5 * model.probability(0, 1)
    assert set(wd.goodness_of_fit(G, model, seed=1).mean) == {"assortativity", "clustering"}


def test_another_weight_and_the_nodes_attributes():
    G = nx.karate_club_graph()
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "weight"), "flow")
    model = wd.MaxEntropyModel(G, weight="flow")
    H = model.generate(seed=1)
    assert dict(H.nodes(data=True)) == dict(G.nodes(data=True))
    assert edges_of(H, "flow") == edges_of(wd.MaxEntropyModel(G).generate(seed=1))
    result = wd.goodness_of_fit(G, model, seed=1)
    assert result.mean == wd.goodness_of_fit(G, wd.MaxEntropyModel(G), seed=1).mean


def test_later_changes_do_not_reach_the_model():
    G = wd.as_array_graph(nx.karate_club_graph())
    model = wd.MaxEntropyModel(G)
    G.node_data["club"][0] = "changed"
    model.generate(seed=1).node_data["club"][0] = "changed"
    assert model.generate(seed=1).node_data["club"][0] == "Mr. Hi"


def test_a_symmetric_matrix_warns():
    with pytest.warns(UserWarning, match=r"symmetric.*directed=False"):
        wd.MaxEntropyModel(W + W.T)
    model = wd.MaxEntropyModel(wd.as_array_graph(W + W.T, directed=False))
    assert model.expected_weight(0, 3) == model.expected_weight(3, 0)


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(3), nx.star_graph(4)])
def test_a_graph_that_is_alone_with_its_degrees_warns(G):
    with pytest.warns(RuntimeWarning, match="the model gives G itself"):
        model = wd.MaxEntropyModel(G)
    assert nx.utils.graphs_equal(model.generate(seed=1), G)


def test_bad_input():
    model = wd.MaxEntropyModel(TABLE)
    with pytest.raises(ValueError, match="v must be a node of G, got 'z'"):
        model.probability("a", "z")
    with pytest.raises(ValueError, match=r"u must be a node of G, got \[\]"):
        model.expected_weight([], "a")
    with pytest.raises(ValueError, match="weight=-5"):
        wd.MaxEntropyModel(-W)
    with pytest.raises(ValueError, match="weight='flow' is an attribute of no edge"):
        wd.MaxEntropyModel(TABLE, weight="flow")
    with pytest.raises(ValueError, match=r"runs from 1e-200 to 1, and may span"):
        wd.MaxEntropyModel([(0, 1, 1e-200), (1, 2, 1.0)])
    with pytest.raises(ValueError, match=r"10,001 nodes that send.*NullModel"):
        wd.MaxEntropyModel(wd.ArrayGraph(np.arange(10_001), np.arange(10_001) + 1))


def test_noise_is_seldom_rejected_and_structure_is():
    rng = np.random.default_rng(1)
    p_values = []
    for _ in range(20):
        noise = (rng.random((30, 30)) < 0.5) * rng.exponential(size=(30, 30))
        result = wd.goodness_of_fit(noise, wd.MaxEntropyModel(noise), replicates=39, seed=rng)
        p_values.extend(result.p_value.values())
    assert np.mean(np.array(p_values) <= 0.05) < 0.08
    G = nx.les_miserables_graph()
    assert wd.goodness_of_fit(G, wd.MaxEntropyModel(G), seed=1).z_score["weighted_clustering"] > 5


def test_the_clustering_of_sparse_noise_is_centred():
    """Unless the drift is taken out, the mean z-score is -1.9."""
    statistics = {"clustering": wd.average_weighted_clustering}
    z_scores = []
    for seed in range(10):
        G = nx.gnm_random_graph(150, 750, seed=seed, directed=True)
        model = wd.MaxEntropyModel(G)
        result = wd.goodness_of_fit(G, model, statistics=statistics, replicates=20, seed=seed)
        z_scores.append(result.z_score["clustering"])
    assert abs(np.mean(z_scores)) < 0.7


def test_the_drift_does_not_make_a_common_value_extreme():
    G = nx.cycle_graph(30)
    statistics = {"triangles": wd.weighted_triangles}
    result = wd.goodness_of_fit(G, wd.MaxEntropyModel(G), statistics=statistics, seed=1)
    assert result.p_value["triangles"].min() > 0.5


def test_a_test_on_weights_with_a_heavy_tail_warns():
    noise = np.random.default_rng(1).lognormal(sigma=2, size=(40, 40))
    model = wd.MaxEntropyModel(noise)
    statistics = {"assortativity": wd.weighted_assortativity}
    with pytest.warns(RuntimeWarning, match=r"vary [\d.]+ times as much.*keep='strengths'"):
        wd.goodness_of_fit(noise, model, statistics=statistics, replicates=2, seed=1)


def test_the_stored_sample():
    path = Path(__file__).parents[2] / "stored" / "max_entropy_model_1.pickle"
    stored = pickle.loads(path.read_bytes())
    model = wd.MaxEntropyModel(nx.karate_club_graph())
    assert repr(stored) == repr(model)
    assert stored.expected_weight(0, 33) == pytest.approx(model.expected_weight(0, 33))
    assert list(stored.generate(seed=1).edges) == list(model.generate(seed=1).edges)


def test_on_a_dask_cluster():
    printed = output_of("""
        import joblib, networkx as nx, nx_wdnet as wd
        from dask.distributed import Client, LocalCluster

        generate = wd.MaxEntropyModel(nx.karate_club_graph()).generate
        alone = wd.simulate(generate, wd.weighted_assortativity, 8, seed=1)
        options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
        with LocalCluster(n_workers=1, **options) as cluster, Client(cluster):
            with joblib.parallel_config("dask"):
                spread = wd.simulate(generate, wd.weighted_assortativity, 8, seed=1, n_jobs=2)
        print((alone == spread).all(), len(set(spread)))
    """)
    assert printed.split() == ["True", "8"]


def test_ctrl_c():
    setup = """
        import numpy as np
        rng = np.random.default_rng(1)
        weights = {"weight": rng.lognormal(size=50_000)}
        G = wd.ArrayGraph(*rng.integers(10_000, size=(2, 50_000)), edge_data=weights)
    """
    assert_interruptible(setup, "wd.MaxEntropyModel(G)")
