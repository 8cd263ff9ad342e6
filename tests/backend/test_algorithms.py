"""The backend against NetworkX itself: values, types, order and exceptions."""

import random
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

BOTH = ("wdnet", "networkx")
WEIGHT = st.sampled_from([None, "weight", "absent"])
NODE = st.integers(0, 7)
NODES = st.none() | st.lists(NODE)
NBUNCH = NODES | NODE
MODE = st.sampled_from(["out", "in"])
SHARES = st.none() | st.dictionaries(NODE, st.integers(1, 5)).map(lambda d: d | {0: 1})
DEGREES = {"x": MODE, "y": MODE, "weight": WEIGHT, "nodes": NODES}
ATTRIBUTE = {"attribute": st.sampled_from(["full", "partial"]), "nodes": NODES}
SAMPLED = {"k": st.none() | NODE, "normalized": st.booleans(), "weight": WEIGHT, "seed": NODE}
ITERATED = {"max_iter": st.sampled_from([3, 300]), "weight": WEIGHT, "nstart": st.booleans()}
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
    "transitivity": {},
    "betweenness_centrality": SAMPLED | {"endpoints": st.booleans()},
    "edge_betweenness_centrality": SAMPLED,
    "eigenvector_centrality": ITERATED,
    "katz_centrality": ITERATED
    | {
        "alpha": st.sampled_from([0.01, 0.1, 9]),
        "beta": st.sampled_from([0, 1.0]) | SHARES.filter(bool),
        "normalized": st.booleans(),
    },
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
    if isinstance(arguments.get("nstart"), bool):
        start = {node: node % 3 for node in reversed(list(G))}
        arguments["nstart"] = start if arguments["nstart"] else None
    if "betweenness" in name:  # tenths, of which some sums tie and others nearly do
        for *_, edge in G.edges(data=True):
            edge["weight"] = (edge["weight"] % 4 + 1) / 10
    theirs = outcome(name, G, **arguments, backend="networkx")
    ours = outcome(name, G, **arguments, backend="wdnet")
    if ours is NotImplementedError:
        assert "clustering" in name
        assert G.size("weight") == 0
    elif isinstance(theirs, type):
        assert ours is theirs
    elif isinstance(theirs, dict):
        assert ours == pytest.approx(theirs, rel=1e-12, abs=1e-12, nan_ok=True)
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


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("normalized", [True, False])
def test_hits(kind, normalized):
    G = kind(wd.pa_graph(300, alpha=0.2, beta=0.8, weights=wd.Resampled([1, 2.5]), seed=1))
    options = {"nstart": dict.fromkeys(G, 1.0), "normalized": normalized}
    for ours, theirs in zip(*(nx.hits(G, **options, backend=b) for b in BOTH), strict=True):
        assert list(ours) == list(theirs)
        assert ours == pytest.approx(theirs, abs=1e-9)
    assert outcome("hits", G, max_iter=0, backend="wdnet") is nx.PowerIterationFailedConvergence


@pytest.mark.parametrize("length", [0, 1e-20, Fraction(1, 3), np.float32(0.1), 2**60 + 1])
def test_betweenness_declines_before_it_uses_the_seed(length):
    G, seed = nx.cycle_graph(5), random.Random(1)
    nx.set_edge_attributes(G, 1 if length == 1e-20 else length, "weight")
    G[0][1]["weight"] = length
    with pytest.raises(NotImplementedError):
        nx.betweenness_centrality(G, 3, weight="weight", seed=seed, backend="wdnet")
    assert seed.getstate() == random.Random(1).getstate()


def test_edge_betweenness_declines_keys_that_it_would_lose():
    with pytest.raises(NotImplementedError):
        nx.edge_betweenness_centrality(nx.MultiGraph([(0, 1, "a", {})]), backend="wdnet")


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState])
def test_betweenness_samples_as_networkx_does_with_numpy(make):
    G = nx.les_miserables_graph()
    ours, theirs = (nx.betweenness_centrality(G, 9, seed=make(1), backend=b) for b in BOTH)
    assert ours == pytest.approx(theirs)
