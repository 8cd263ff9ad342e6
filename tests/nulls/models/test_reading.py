"""A null model and the measures agree on what an edge is, and warnings describe the replicates."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import nx_wdnet as wd

KEEPS = ["weights", "degrees", "strengths"]
QUICK = {"replicates": 3, "seed": 1}
STORED = Path(__file__).parents[2] / "stored"


def noise(size, density, seed=1):
    rng = np.random.default_rng(seed)
    W = rng.lognormal(size=(size, size)) * (rng.random((size, size)) < density)
    np.fill_diagonal(W, 0)
    return W


def long_table(W):
    source, target = np.indices(W.shape).reshape(2, -1)
    return pd.DataFrame({"source": source, "target": target, "weight": W.ravel()})


def matrix(G, size):
    return wd.as_array_graph(G, nodes=range(size)).to_scipy().toarray()


@pytest.mark.parametrize("keep", KEEPS)
def test_rows_of_weight_zero_are_no_edges(keep):
    W = noise(25, 0.2)
    table = long_table(W)
    options = {"keep": keep, "annealing": 500}
    expected = wd.NullModel(W, **options).generate(seed=1)
    rows = list(table.itertuples(index=False, name=None))
    G = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.DiGraph)
    for given in (table, pl.from_pandas(table), pa.table(table), rows, G):
        H = pickle.loads(pickle.dumps(wd.NullModel(given, **options))).generate(seed=1)
        assert type(H) is type(given)
        assert wd.as_array_graph(H).number_of_edges() == np.count_nonzero(W)
        assert (matrix(H, 25) == expected).all()
    long, square = (wd.goodness_of_fit(x, wd.NullModel(x, **options), **QUICK) for x in (table, W))
    assert (long.observed, long.z_score) == (square.observed, square.z_score)


def test_a_graph_with_only_zeros_has_empty_replicates():
    for G in ([(0, 1, 0.0), (1, 2, 0.0)], long_table(np.zeros((2, 2)))):
        assert len(wd.NullModel(G).generate(seed=1)) == 0


@pytest.mark.parametrize("keep", KEEPS)
def test_a_diagonal_stays(keep):
    W = noise(25, 0.2) / 100
    plain = wd.NullModel(W, keep=keep, annealing=500).generate(seed=1)
    H = wd.NullModel(W + np.eye(25), keep=keep, annealing=500).generate(seed=1)
    assert (plain + np.eye(25) == H).all()


@pytest.mark.parametrize("keep", KEEPS)
def test_parallel_edges_warn_once_unless_they_are_meant(keep):
    table = long_table(noise(25, 0.2)).query("weight > 0")
    raw = pd.concat([table, table[:1]], ignore_index=True)
    with pytest.warns(RuntimeWarning, match=r"1 parallel edge.*simplify\(\)") as caught:
        wd.goodness_of_fit(raw, wd.NullModel(raw, keep=keep, annealing=500), **QUICK)
    assert len(caught) == 1
    wd.goodness_of_fit(raw, wd.NullModel(raw, keep="weights", simple=False), **QUICK)


@pytest.mark.parametrize(("weight", "effect"), [("weight", "stay in"), (None, "any number")])
def test_a_loop_warns(weight, effect):
    G = nx.karate_club_graph()
    G.add_edge(3, 3)
    with pytest.warns(RuntimeWarning, match=rf"simple but for 1 loop.*{effect}.*simplify\(\)"):
        wd.goodness_of_fit(G, wd.NullModel(G, weight=weight), **QUICK)
    wd.goodness_of_fit(G, wd.NullModel(G, keep="weights"), **QUICK)


@pytest.mark.parametrize("keep", KEEPS)
def test_a_symmetric_matrix_warns(keep):
    W = noise(25, 0.1)
    with pytest.warns(UserWarning, match="symmetric.*directed=False"):
        wd.NullModel(W + W.T, keep=keep)
    wd.NullModel(wd.as_array_graph(W + W.T, directed=False), keep=keep)
    wd.NullModel(W + 2 * W.T, keep=keep)


@pytest.mark.parametrize("directed", [True, False])
def test_the_weights_of_a_dense_graph_do_not_stay_in_place(directed):
    W = noise(30, 0.97)
    if not directed:
        W = np.triu(W) + np.triu(W).T
    G = wd.as_array_graph(W, directed=directed)
    with pytest.warns(RuntimeWarning, match="differ mainly in where the weights lie"):
        null = wd.NullModel(G, sweeps=1)
    stays = [np.mean(matrix(null.generate(seed=seed), 30)[W > 0] == W[W > 0]) for seed in range(50)]
    chance = (30 if directed else 1) / G.number_of_edges()
    assert np.mean(stays) == pytest.approx(chance, abs=0.005)


def test_undirected_groups_keep_their_total_weight():
    G = nx.karate_club_graph()
    H = wd.NullModel(G, groups="club").generate(seed=1)
    officers = [node for node in G if G.nodes[node]["club"] == "Officer"]
    assert H.subgraph(officers).size("weight") == G.subgraph(officers).size("weight")
    assert nx.cut_size(H, officers, weight="weight") == nx.cut_size(G, officers, weight="weight")


def test_a_complete_graph_has_random_weights_and_no_warning():
    W = noise(30, 1)
    null = wd.NullModel(W, keep="strengths", annealing=300)
    assert np.mean(null.generate(seed=1)[W > 0] == W[W > 0]) < 0.05
    assert all("weighted" in name for name in wd.goodness_of_fit(W, null, **QUICK).observed)


def test_strengths_that_pin_the_weights_warn():
    star = [(0, leaf, float(leaf)) for leaf in range(1, 20)]
    with pytest.warns(RuntimeWarning, match="the replicates are much like it"):
        wd.NullModel(star, keep="strengths")


def test_swaps_within_groups_may_not_reach_every_graph():
    A = wd.ArrayGraph([0, 1, 2, 3, 3], [1, 4, 0, 2, 5])
    null = wd.NullModel(A, groups=[node // 2 for node in range(6)], sweeps=50)
    assert len({null.generate(seed=seed).to_scipy().toarray().tobytes() for seed in range(99)}) == 4


def test_released_models_with_zeros_or_a_diagonal_follow_the_same_rules():
    zeros, diagonal = pickle.loads((STORED / "null_models_unclean_1.pickle").read_bytes())
    H = zeros.generate(seed=1)
    assert sorted(weight for *_, weight in H) == list(range(1, 9))
    assert np.diag(diagonal.generate(seed=1)).tolist() == [0.5] * 4


def test_a_stored_model_with_reciprocity_and_its_result():
    null, result = pickle.loads((STORED / "null_model_2.pickle").read_bytes())
    H = null.generate(seed=1)
    assert (nx.reciprocity(H), H["a"]["a"]["weight"]) == (2 / 6, 9)
    assert result.to_pandas().key.tolist() == list("abcdef")
    assert result.observed["in"].tolist() == [11, 1, 0, 3, 4, 5]
