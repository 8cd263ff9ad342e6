"""Against NetworkX and igraph, wherever the definitions coincide."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

import nx_wdnet as wd


@pytest.fixture(params=[True, False], ids=["directed", "undirected"])
def G(request):
    model = {"alpha": 0.15, "beta": 0.7, "gamma": 0.15, "beta_loops": False}
    kind = nx.DiGraph if request.param else nx.Graph
    options = {"weights": stats.expon(), "directed": request.param, "create_using": kind}
    G = wd.pa_graph(1000, **model, **options, seed=1)
    nx.set_node_attributes(G, {node: node % 3 for node in G}, "x")
    return G


@pytest.fixture
def g(G):
    return wd.as_array_graph(G).to_igraph()


def test_pagerank(G, g):
    prior = dict(G.nodes(data="x"))
    theirs = nx.pagerank(G, personalization=prior, tol=1e-14, max_iter=1000)
    assert wd.weighted_pagerank(G, prior=prior) == approx(theirs, abs=1e-9)
    assert wd.weighted_pagerank(g) == approx(g.pagerank(weights="weight"), abs=1e-9)
    assert wd.weighted_pagerank(g, theta=0) == approx(g.pagerank(), abs=1e-9)


def test_degree(g):
    assert wd.weighted_degree_centrality(g, alpha=0, mode="in") == g.indegree()
    assert wd.weighted_degree_centrality(g) == approx(g.strength(mode="out", weights="weight"))


@pytest.mark.parametrize("n_jobs", [None, 2, -1])
def test_closeness(g, n_jobs):
    theirs = g.harmonic_centrality(mode="in", weights="weight", normalized=False)
    ours = wd.weighted_closeness_centrality(g, mode="in", distance=True, n_jobs=n_jobs)
    assert ours == approx(theirs)
    core = g.components().giant()
    ours = wd.weighted_closeness_centrality(core, alpha=0, method="standard", n_jobs=n_jobs)
    assert ours == approx(core.closeness(mode="out", normalized=False))


def test_assortativity(G, g):
    for (x, y), value in wd.assortativity_profile(G, weight=None).items():
        assert value == approx(nx.degree_assortativity_coefficient(G, x, y))
    g.add_edges([(0, 0), (0, 1), (0, 1)])
    assert wd.weighted_assortativity(g, weight=None) == approx(g.assortativity_degree())
    assert wd.feature_assortativity(g, "x", weight=None) == approx(g.assortativity("x"))
    assert wd.nominal_assortativity(g, "x", weight=None) == approx(g.assortativity_nominal("x"))


def test_clustering(G, g):
    assert wd.weighted_clustering(G, method="fagiolo") == approx(nx.clustering(G, weight="weight"))
    assert wd.average_weighted_clustering(G, weight=None) == approx(nx.average_clustering(G))
    if not G.is_directed():
        barrat = g.transitivity_local_undirected(weights="weight")
        assert wd.weighted_clustering(g, isolates=np.nan) == approx(barrat, nan_ok=True)
