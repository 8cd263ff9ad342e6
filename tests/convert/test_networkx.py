"""The direct reading and filling of NetworkX's dicts, against its public methods."""

import gc

import networkx as nx
import numpy as np
import pytest
from graphs import edge_list, layout
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

CLASSES = st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
LABELS = st.sampled_from([0, 1, 2, 3, "a", "b", (0, 1), 2.5, frozenset([1])])
VALUES = st.one_of(st.integers(), st.floats(allow_nan=False), st.booleans(), st.text(), st.tuples())
DATA = st.dictionaries(st.sampled_from(["x", "y", 3]), VALUES)


@st.composite
def graphs(draw):
    G = draw(CLASSES)(**draw(st.dictionaries(st.just("name"), st.text())))
    G.add_nodes_from(draw(st.lists(st.tuples(LABELS, DATA))))
    G.add_edges_from(draw(st.lists(st.tuples(LABELS, LABELS, DATA), max_size=30)))
    return G


def rebuilt(G, kind):
    H = kind(**G.graph)
    H.add_nodes_from(G.nodes(data=True))
    H.add_edges_from(G.edges(data=True))
    return H


@given(graphs())
def test_a_round_trip_equals_a_copy_by_public_methods(G):
    H = wd.as_array_graph(G).to_networkx(create_using=type(G))
    assert layout(H) == layout(rebuilt(G, type(G)))
    for (*_, ours), (*_, theirs) in zip(H.edges(data=True), G.edges(data=True), strict=True):
        assert ours is not theirs
        assert {k: type(v) for k, v in ours.items()} == {k: type(v) for k, v in theirs.items()}
    back = H.pred if H.is_directed() else H.adj
    for u, v in H.edges():
        ends = H.adj[u][v], back[v][u]
        assert ends[0][0] is ends[1][0] if H.is_multigraph() else ends[0] is ends[1]


@given(graphs())
def test_a_result_can_be_changed_like_any_other(G):
    ours = wd.as_array_graph(G).to_networkx(create_using=type(G))
    theirs = rebuilt(G, type(G))
    for H in (ours, theirs):
        H.add_edges_from(list(G.edges()), mark=1)
        H.remove_nodes_from(list(G)[:1])
    assert layout(ours) == layout(theirs)


@given(graphs())
def test_views_are_read_as_they_show_themselves(G):
    views = [G.subgraph(list(G)[1:]), nx.restricted_view(G, [], list(G.edges)[:2])]
    views.append(G.reverse(copy=False) if G.is_directed() else G.to_directed(as_view=True))
    views.append(G.to_undirected(as_view=True))
    for view in views:
        A = wd.as_array_graph(view)
        assert list(A.labels) == list(view)
        assert [(A.labels[u], A.labels[v]) for u, v in edge_list(A)] == list(view.edges())


def test_many_edges_and_labels_that_only_equal_their_index():
    G = nx.complete_graph(60)
    G.add_edge(np.int64(3), 3.0)
    assert edge_list(wd.as_array_graph(G)) == list(G.edges)


def test_parallel_edges_merge():
    data = {"weight": [1, 2, None, 4], "tag": list("pqrs")}
    A = wd.ArrayGraph([1, 0, 1, 2], [0, 1, 0, 2], edge_data=data)
    assert list(A.to_networkx(create_using=nx.DiGraph).edges(data=True)) == [
        (0, 1, {"weight": 2, "tag": "q"}),
        (1, 0, {"weight": 2, "tag": "p"}),
        (2, 2, {"weight": 4, "tag": "s"}),
    ]
    B = wd.ArrayGraph(A.source, A.target, directed=False)
    assert list(B.to_networkx(create_using=nx.Graph).edges(data="weight")) == [(0, 1, 3), (2, 2, 1)]


def test_a_subclass_is_built_by_its_own_methods():
    class Counting(nx.MultiDiGraph):
        added = 0

        def add_edge(self, *args, **kwargs):
            self.added += 1
            return super().add_edge(*args, **kwargs)

    G = wd.pa_graph(10, seed=1, create_using=Counting)
    assert G.added == 11
    assert layout(G)[1:] == layout(wd.pa_graph(10, seed=1))[1:]


def test_values_become_plain_objects():
    data = {
        "single": np.array([0.5], dtype=np.float32),
        "boxed": np.array([np.int64(3)], dtype=object),
        "text": np.array(["a"]),
        "when": np.array(["2020-01-02"], dtype="datetime64[ns]"),
    }
    ((*_, values),) = wd.ArrayGraph([0], [0], edge_data=data).to_networkx().edges(data=True)
    assert [type(v).__name__ for v in values.values()] == ["float", "int", "str", "datetime"]


def test_long_columns_keep_every_value():
    rng = np.random.default_rng(1)
    data = {"x": rng.choice([0.0, -0.0, *rng.random(3000)], 9000), "k": np.arange(9000, dtype="i4")}
    G = wd.ArrayGraph([], [], num_nodes=9000, node_data=data).to_networkx()
    for key, column in data.items():
        assert [repr(v) for _, v in G.nodes(data=key)] == [repr(v) for v in column.tolist()]


@pytest.mark.parametrize("running", [True, False])
def test_the_collector_is_left_as_it_was(running):
    (gc.enable if running else gc.disable)()
    try:
        wd.pa_graph(5)
        assert gc.isenabled() == running
    finally:
        gc.enable()


def test_a_pause_that_ends_in_another_thread_is_not_prolonged(monkeypatch):
    monkeypatch.setattr(gc, "isenabled", lambda: False)  # true a moment ago
    wd.pa_graph(5)
    monkeypatch.undo()
    assert gc.isenabled()
