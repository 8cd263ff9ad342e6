"""What a caller's statistics see of G and of the replicates."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd

QUICK = {"replicates": 5, "seed": 1}
OUT_DEGREES = {
    "array": lambda A: A.degree("out"),
    "mapping": lambda A: dict(zip(A.labels, A.degree("out"), strict=True)),
}


def reordered(G):
    H = type(G)()
    H.add_nodes_from(list(G.nodes(data=True))[::-1])
    H.add_edges_from(G.edges(data=True))
    return H


def assert_kept_by_node(G, model):
    result = wd.goodness_of_fit(G, model, statistics=OUT_DEGREES, **QUICK)
    assert result.observed["array"].tolist() == [G.out_degree(node) for node in G]
    assert result.mean["mapping"] == dict(G.out_degree)
    assert not result.z_score["array"].any()


@pytest.mark.parametrize("label", [lambda v: 199 - v, lambda v: f"n{v}"])
def test_citations_are_compared_node_by_node(label):
    B = wd.barabasi_albert_graph(
        200, [1, 2, 3] * 65, 1, nx.DiGraph(nx.path_graph(5)), directed=True
    )
    B.remove_edges_from([(u, u + 1) for u in range(4)])
    nx.set_node_attributes(B, {v: v // 5 for v in B}, "year")
    G = reordered(nx.relabel_nodes(B, label))
    assert_kept_by_node(G, wd.fit_barabasi_albert(G, time="year"))


def test_a_null_model_of_the_graph_in_another_order():
    G = nx.gnp_random_graph(40, 0.1, seed=1, directed=True)
    assert_kept_by_node(reordered(G), wd.NullModel(G))
    with pytest.warns(RuntimeWarning, match="has other nodes than the graph of the null model"):
        wd.goodness_of_fit(G.subgraph(range(30)), wd.NullModel(G), **QUICK)


def test_values_per_node_warn_where_the_model_has_other_nodes():
    G = wd.pa_graph(200, alpha=0.5, gamma=0.5, seed=1)
    fit = wd.fit_pa(G)
    for name, statistic in OUT_DEGREES.items():
        with pytest.warns(RuntimeWarning, match="has a value per node"):
            wd.goodness_of_fit(G, fit, statistics={name: statistic}, **QUICK)
    wd.goodness_of_fit(G, fit, statistics={"ranked": lambda A: np.sort(A.degree())}, **QUICK)


def test_a_named_weight_is_the_weight_of_the_statistics():
    G = nx.les_miserables_graph()
    named = nx.Graph()
    named.add_nodes_from(G)
    named.add_weighted_edges_from(G.edges(data="weight"), "scenes")
    options = {"statistics": {"c": wd.average_weighted_clustering}, **QUICK}
    ours = wd.goodness_of_fit(
        named, wd.NullModel(named, keep="weights", weight="scenes"), **options
    )
    assert ours.observed["c"] == pytest.approx(wd.average_weighted_clustering(G))
    assert 2 < ours.z_score["c"] < np.inf

    null = wd.NullModel(named, weight="scenes", simple=False)
    with pytest.warns(RuntimeWarning, match="parallel edges were added up.*degrees"):
        merged = null.generate(seed=1, create_using=nx.Graph)
    assert len(merged.edges) < len(G.edges)
    assert merged.size("scenes") == G.size("weight")


def test_a_counter_has_zero_for_what_a_replicate_lacks():
    G = wd.pa_graph(300, alpha=0.3, beta=0.5, gamma=0.2, seed=1)
    top = max(degree for _, degree in G.degree)
    statistics = {
        "counts": lambda A: Counter(A.degree().tolist()),
        "top": lambda A: np.sum(A.degree() == top),
    }
    simulated = wd.goodness_of_fit(G, wd.fit_pa(G), statistics=statistics, **QUICK).simulated
    assert simulated["counts"][top].tolist() == simulated["top"].tolist()
    assert 0 in simulated["top"]
