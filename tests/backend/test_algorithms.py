"""The backend against NetworkX itself: values, types, order and exceptions."""

import warnings

import networkx as nx
import numpy as np
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

WEIGHT = st.sampled_from([None, "weight", "absent"])
NODE = st.integers(0, 7)
NODES = st.none() | st.lists(NODE)
NBUNCH = NODES | NODE
MODE = st.sampled_from(["out", "in"])
SHARES = st.none() | st.dictionaries(NODE, st.integers(1, 5)).map(lambda d: d | {0: 1})
DEGREES = {"x": MODE, "y": MODE, "weight": WEIGHT, "nodes": NODES}
ATTRIBUTE = {"attribute": st.sampled_from(["full", "partial"]), "nodes": NODES}
ARGUMENTS = {
    "pagerank": {
        "alpha": st.sampled_from([0.5, 0.85]),
        "personalization": SHARES | st.just({}),
        "nstart": SHARES,
        "dangling": SHARES,
        "max_iter": st.sampled_from([3, 100]),
        "weight": WEIGHT,
    },
    "degree_assortativity_coefficient": DEGREES,
    "degree_pearson_correlation_coefficient": DEGREES,
    "numeric_assortativity_coefficient": ATTRIBUTE,
    "attribute_assortativity_coefficient": ATTRIBUTE,
    "clustering": {"nodes": NBUNCH, "weight": WEIGHT},
    "average_clustering": {"nodes": NODES, "weight": WEIGHT, "count_zeros": st.booleans()},
    "triangles": {"nodes": NBUNCH},
    "closeness_centrality": {
        "u": st.none() | NODE,
        "distance": WEIGHT,
        "wf_improved": st.booleans(),
    },
    "harmonic_centrality": {"nbunch": NBUNCH, "sources": NBUNCH, "distance": WEIGHT},
}


def outcome(name, G, **arguments):
    with warnings.catch_warnings(action="ignore"):
        try:
            return getattr(nx, name)(G, **arguments)
        except Exception as error:
            return type(error)


@pytest.mark.parametrize("name", ARGUMENTS)
@given(multigraphs(), st.booleans(), st.data())
def test_same_outcome_as_networkx(name, G, simple, data):
    if simple:
        G = nx.DiGraph(G) if G.is_directed() else nx.Graph(G)
    nx.set_node_attributes(G, {node: node % 3 for node in G}, "full")
    nx.set_node_attributes(G, {node: node % 2 for node in G if node != 4}, "partial")
    arguments = data.draw(st.fixed_dictionaries(ARGUMENTS[name]))
    theirs = outcome(name, G, **arguments, backend="networkx")
    ours = outcome(name, G, **arguments, backend="wdnet")
    if ours is NotImplementedError:
        assert "clustering" in name
        assert G.size("weight") == 0
    elif isinstance(theirs, type):
        assert ours is theirs
    elif isinstance(theirs, dict):
        assert ours == pytest.approx(theirs, abs=1e-12)
        assert [(k, type(v)) for k, v in ours.items()] == [(k, type(v)) for k, v in theirs.items()]
    elif "assortativity" in name and np.isnan(ours):
        # With no variance, NetworkX divides one rounding error by another.
        assert not 1e-6 < abs(theirs) < 1
    else:
        assert (type(ours), ours) == (type(theirs), pytest.approx(theirs, abs=1e-9, nan_ok=True))


@pytest.mark.parametrize("name", ARGUMENTS)
def test_an_array_graph_needs_no_conversion(name, monkeypatch):
    G = nx.relabel_nodes(nx.karate_club_graph(), str)
    nx.set_node_attributes(G, dict(G.degree), "x")
    arguments = {"attribute": "x"} if "attribute" in ARGUMENTS[name] else {}
    expected = getattr(nx, name)(G, **arguments)
    A = wd.as_array_graph(G)
    for conversion in ("convert_from_nx", "convert_to_nx"):
        monkeypatch.delattr(f"nx_wdnet.backend._interface.{conversion}")
    assert getattr(nx, name)(A, **arguments) == pytest.approx(expected)


def test_negative_weights_where_networkx_takes_them():
    G = nx.karate_club_graph()
    G[0][1]["weight"] = -2
    for function in (nx.clustering, nx.pagerank, nx.degree_assortativity_coefficient):
        expected = function(G, weight="weight")
        G.__networkx_cache__.clear()
        assert function(G, weight="weight", backend="wdnet") == pytest.approx(expected)


def test_rounding_is_not_variance():
    G = nx.complete_graph(7)
    nx.set_edge_attributes(G, 0.1, "weight")
    with pytest.warns(RuntimeWarning, match="no variance"):
        assert np.isnan(nx.degree_assortativity_coefficient(G, weight="weight", backend="wdnet"))


def test_theta():
    G = nx.karate_club_graph()
    ours = nx.pagerank(G, tol=1e-12, backend="wdnet", theta=0.5)
    assert ours == pytest.approx(wd.weighted_pagerank(G, theta=0.5))
    assert "theta : float" in nx.pagerank.__doc__
