"""What the tables and plots of an ensemble tell their reader."""

import pickle
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import nx_wdnet as wd

G = nx.les_miserables_graph()
GROW = partial(wd.pa_graph, 100, alpha=0.3, beta=0.4, gamma=0.3)


def against_degrees(graph, statistics, replicates=5):
    null = wd.NullModel(graph)
    return wd.goodness_of_fit(graph, null, statistics=statistics, replicates=replicates, seed=1)


def test_a_p_value_at_its_floor_is_explained():
    result = against_degrees(G, {"c": wd.average_weighted_clustering}, replicates=30)
    note = "With 30 replicates no p-value can be below 0.065"
    assert note in str(result)
    assert note in result._repr_html_()
    assert note in result.to_pandas().attrs["notes"]["replicates"]
    ax = wd.plotting.goodness_of_fit(result, ax=Figure().gca())
    assert "30 replicates, no p is below 0.065" in ax.get_xlabel()
    assert "replicates" not in str(against_degrees(G, {"n": wd.ArrayGraph.number_of_nodes}))


def test_values_per_node_keep_their_labels():
    statistics = {
        "clustering": wd.weighted_clustering,
        "both": lambda A: np.column_stack([A.degree(), A.strength()]),
        "ranked": lambda A: np.sort(A.strength()),
        "counts": lambda A: np.bincount(A.degree(), minlength=len(G)),
    }
    result = pickle.loads(pickle.dumps(against_degrees(G, statistics)))
    frame = result.to_pandas()
    clustering = frame.loc["clustering"].set_index("key").observed
    assert clustering.to_dict() == pytest.approx(wd.weighted_clustering(G))
    assert frame.loc["both"].key.tolist()[:2] == [("Napoleon", 0), ("Napoleon", 1)]
    assert frame.loc["ranked"].key.tolist() == frame.loc["counts"].key.tolist() == list(range(77))
    assert "clustering['Myriel']" in str(result)
    ax = wd.plotting.goodness_of_fit(result, statistic="clustering", ax=Figure().gca())
    assert [label.get_text() for label in ax.get_xticklabels()] == list(G)


def test_a_plot_of_many_nodes_names_those_farthest_out():
    large = nx.relabel_nodes(nx.disjoint_union(G, nx.cycle_graph(20)), lambda node: 500 - node)
    result = against_degrees(large, {"c": wd.weighted_clustering}, replicates=20)
    ax = wd.plotting.goodness_of_fit(result, statistic="c", ax=Figure().gca())
    assert ax.texts[0].get_text() == str(500 - np.argmax(abs(result.z_score["c"])))


def test_a_model_in_place_of_its_fit_is_refused():
    A = GROW(seed=1)
    with pytest.raises(TypeError, match=r"PAModel.generate needs steps; pass the fit itself"):
        wd.goodness_of_fit(A, wd.fit_pa(A).model)


def test_the_notebook_table_escapes_names():
    html = against_degrees(G, {"<b>": wd.ArrayGraph.number_of_nodes})._repr_html_()
    assert "<table>" in html
    assert "&lt;b&gt;" in html


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_simulate_keeps_names_on_request(kind):
    def sizes(A):
        return kind({"nodes": A.number_of_nodes(), "edges": A.number_of_edges()})

    named = wd.simulate(GROW, sizes, 4, seed=1, as_dict=True)
    assert list(named) == ["nodes", "edges"]
    assert (pd.DataFrame(named).to_numpy() == wd.simulate(GROW, sizes, 4, seed=1)).all()
    with pytest.raises(RuntimeError, match="as_dict=True, so statistic must return a mapping"):
        wd.simulate(GROW, wd.ArrayGraph.number_of_nodes, 4, as_dict=True)
