"""edge_attrs and node_attrs."""

import igraph as ig
import networkx as nx
import pytest
from graphs import contents
from scipy import stats

import nx_wdnet as wd

START = nx.DiGraph([("a", "b", {"weight": 3, "line": "x"})])
START.nodes["a"]["city"] = "y"
MIXED = {"alpha": 0.2, "beta": 0.6, "gamma": 0.2}
MODELS = [
    {},
    {**MIXED, "weights": 2.5},
    {**MIXED, "weights": stats.gamma(2), "fitness": stats.expon(), "reciprocal_probs": [[0.3]]},
    {**MIXED, "directed": False, "method": "tree", "edges_per_step": 3},
    {**MIXED, "initial_graph": START},
]


def only(everything, edge_keys, node_keys):
    directed, labels, edges, edge_data, node_data, graph_data = everything
    edge_data = {key: edge_data[key] for key in edge_keys}
    return directed, labels, edges, edge_data, {k: node_data[k] for k in node_keys}, graph_data


@pytest.mark.parametrize("kind", [wd.ArrayGraph, ig.Graph, None, "simple"])
@pytest.mark.parametrize("model", MODELS)
def test_the_network_is_the_same_whatever_is_left_out(model, kind):
    if kind == "simple":
        kind = nx.DiGraph if model.get("directed", True) else nx.Graph

    def grown(**options):
        G = wd.pa_graph(60, seed=1, create_using=kind, **model, **options)
        return contents(wd.as_array_graph(G))

    everything = grown()
    assert grown(edge_attrs=False, node_attrs=False) == only(everything, [], [])
    for key in everything[3]:
        assert grown(edge_attrs=key, node_attrs=()) == only(everything, [key], [])
    for key in everything[4]:
        assert grown(node_attrs=iter([key])) == only(everything, everything[3], [key])


def test_conversions():
    A = wd.ArrayGraph([0], [1], labels="ab", edge_data={1: [2], "w": [3]}, node_data={"x": [4, 5]})
    G = A.to_networkx(edge_attrs=[1], node_attrs=False)
    assert list(G.edges(data=True)) == [("a", "b", {1: 2})]
    assert dict(G.nodes) == {"a": {}, "b": {}}
    g = A.to_igraph(edge_attrs=False, node_attrs=False)
    assert (g.edge_attributes(), g.vertex_attributes()) == ([], ["name"])
    assert (list(A.edge_data), list(A.node_data)) == ([1, "w"], ["x"])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"edge_attrs": ["wieght"]}, ValueError, "edge_attrs names 'wieght'.*'weight', 'scenario'"),
        ({"node_attrs": "fitness"}, ValueError, "node_attrs names 'fitness'"),
        ({"node_attrs": None}, TypeError, "node_attrs must be True, False or names.*None"),
        ({"edge_attrs": [[]]}, TypeError, r"edge_attrs must be .*\[\[\]\]"),
    ],
)
def test_a_bad_choice_is_refused_before_anything_grows(options, error, message):
    with pytest.raises(error, match=message):
        wd.pa_graph(10, weights=lambda rng, size: 1 / 0, **options)


def test_what_is_left_out_needs_no_memory(monkeypatch):
    monkeypatch.setattr("nx_wdnet._util.memory.available_memory", lambda: 50e6)
    with pytest.raises(MemoryError):
        wd.pa_graph(300_000, create_using=ig.Graph)
    G = wd.pa_graph(300_000, create_using=ig.Graph, edge_attrs=False, node_attrs=False)
    assert G.ecount() == 300_001
