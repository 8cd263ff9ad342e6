"""igraph's C structure, read and filled directly, against igraph's public methods."""

import copy
import gc
import pickle
import sys
import weakref
from dataclasses import replace

import igraph as ig
import numpy as np
import pytest
from graphs import contents, edge_list
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd
from nx_wdnet._config._show import show_config
from nx_wdnet.convert import _igraph_direct as direct
from nx_wdnet.convert import _igraph_struct as struct
from nx_wdnet.graph._caller import CallerGraph

TESTED = ig.__version__.startswith("1.0.") and sys.maxsize > 2**32
only_where_tested = pytest.mark.skipif(not TESTED, reason="the structure is not used here")


@pytest.fixture(params=["1", "0"], ids=["direct", "public"], scope="module", autouse=True)
def switch(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NX_WDNET_IGRAPH_DIRECT", request.param)
        direct.obstacle.cache_clear()
        yield request.param == "1" and TESTED
    direct.obstacle.cache_clear()


@pytest.fixture
def unverified(monkeypatch):
    monkeypatch.delenv("NX_WDNET_IGRAPH_DIRECT")
    direct.obstacle.cache_clear()
    yield
    direct.obstacle.cache_clear()


@st.composite
def pairs(draw):
    """One graph twice: as we build it, and as igraph does."""
    size = draw(st.integers(0, 6))
    directed = draw(st.booleans())
    node = st.integers(0, max(size - 1, 0))
    edges = draw(st.lists(st.tuples(node, node), max_size=draw(st.sampled_from([3, 90])) * size))
    return both(size, edges, directed)


def both(size, edges, directed):
    ends = np.array(edges, dtype=int).reshape(-1, 2).T
    data = {"weight": np.arange(len(edges)) / 2}
    A = wd.ArrayGraph(*ends, num_nodes=size, directed=directed, edge_data=data)
    return A.to_igraph(), ig.Graph(size, edges, directed, edge_attrs=data)


def shown(G):
    """What igraph shows of a graph, by its edges, by both indices and by its cache."""
    properties = [G.is_simple(), G.is_dag(), G.has_multiple(), G.is_tree(), G.is_acyclic()]
    properties += [G.is_connected("weak"), G.is_connected("strong"), any(G.is_loop())]
    incident = [G.get_inclist(mode) for mode in ("out", "in", "all")]
    weights = G.es["weight"] if G.ecount() else None
    found = G.get_eids(G.get_edgelist())
    return G.vcount(), G.is_directed(), G.get_edgelist(), incident, found, properties, weights


@given(pairs())
def test_a_graph_is_the_constructors(graphs):
    ours, theirs = graphs
    assert shown(ours) == shown(theirs)
    assert edge_list(wd.as_array_graph(theirs)) == theirs.get_edgelist()


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("size", [1, 30, 500, 3000])
def test_graphs_large_enough_for_prefetching(size, directed):
    edges = np.random.default_rng(size).integers(size, size=(5000, 2)).tolist()
    ours, theirs = both(size, edges, directed)
    assert shown(ours) == shown(theirs)
    if TESTED:
        assert struct.contents(ours)[0] == struct.contents(theirs)[0]


@given(pairs())
def test_it_can_be_changed_copied_and_pickled(graphs):
    states = []
    for G in graphs:
        seen = [shown(H) for H in (G.copy(), copy.deepcopy(G), pickle.loads(pickle.dumps(G)))]
        for change in (
            lambda G: G.add_vertices(3, {"name": list("abc")}),
            lambda G: G.add_edges([(0, 1), ("c", "c"), (0, 1)] * 40, {"weight": [7] * 120}),
            lambda G: G.delete_edges(range(0, G.ecount(), 2)),
            lambda G: G.delete_vertices(1),
            lambda G: G.simplify(combine_edges="sum"),
            lambda G: G.to_undirected("each") if G.is_directed() else G.to_directed(),
            lambda G: G.clear(),
        ):
            change(G)
            seen.append(shown(G))
        states.append(seen)
    assert states[0] == states[1]


def test_it_is_freed_with_its_attributes():
    class Value:
        pass

    value = Value()
    G = wd.ArrayGraph([0], [1], edge_data={"x": [value]}, labels=[value, 1]).to_igraph()
    assert wd.as_array_graph(G).edge_data["x"][0] is value
    alive = weakref.ref(G), weakref.ref(value)
    del G, value
    gc.collect()
    assert [reference() for reference in alive] == [None, None]


def test_reading_shares_nothing_with_the_graph():
    G = ig.Graph([(0, 1), (1, 2)], edge_attrs={"x": ["p", "q"]}, vertex_attrs={"name": list("abc")})
    A = wd.as_array_graph(G)
    before = contents(A)
    G.es["x"] = "r"
    G.vs["name"] = list("def")
    G.clear()
    assert contents(A) == before


def test_names_can_be_looked_up():
    G = wd.ArrayGraph([0], [2], labels="abc").to_igraph()
    assert (G.vs.find("c").index, G.get_eid("a", "c")) == (2, 0)


def test_which_way_is_taken(switch, monkeypatch):
    class Plain(ig.Graph):
        pass

    calls = []
    direct.obstacle()
    for name in ("build", "read_ends"):
        real = getattr(struct, name)
        monkeypatch.setattr(
            struct, name, lambda *a, real=real, **k: calls.append(real) or real(*a, **k)
        )
    for kind in (ig.Graph, Plain):
        G = wd.pa_graph(5, create_using=kind)
        assert (type(G), wd.as_array_graph(G).number_of_edges()) == (kind, 6)
    assert len(calls) == 5 * switch  # a subclass is tried first


def test_a_subclass_that_keeps_its_own_books_is_asked():
    class Reversed(ig.Graph):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            self.edges_at_birth = self.ecount()

        def get_edgelist(self):
            return [edge[::-1] for edge in super().get_edgelist()]

    G = wd.pa_graph(0, create_using=Reversed)
    assert (G.edges_at_birth, edge_list(wd.as_array_graph(G))) == (1, [(1, 0)])


@only_where_tested
@pytest.mark.usefixtures("unverified")
@pytest.mark.parametrize(
    ("owner", "name", "value", "reason"),
    [
        (ig, "__version__", "1.1.0", "igraph 1.1.0 is not"),
        (ig, "__igraph_version__", "1.1.0", "C core 1.1.0 is not"),
        (ig, "__igraph_version__", "1.0.1-25-g0abc", "C core 1.0.1-25-g0abc is not"),
        (ig._igraph, "INTEGER_SIZE", 32, "have 32 bits"),
        (struct, "fits", lambda *_: False, "another size"),
        (struct, "attribute_lists", lambda _: ({}, {}), "other contents"),
        (ig.Graph, "get_edgelist", lambda G: ig.GraphBase.get_edgelist(G)[::-1], "other contents"),
        (ig.Graph, "is_simple", lambda G: False, "other contents"),  # The cache stays empty.
    ],
)
def test_nothing_is_written_to_an_igraph_that_differs(owner, name, value, reason, monkeypatch):
    monkeypatch.setattr(owner, name, value)
    monkeypatch.delattr(struct, "build")
    assert reason in direct.obstacle()
    assert wd.pa_graph(5, create_using=ig.Graph).ecount() == 6


@only_where_tested
@pytest.mark.usefixtures("unverified")
def test_a_wrong_filling_is_noticed(monkeypatch):
    build = struct.build
    monkeypatch.setattr(struct, "build", lambda kind, n, u, v, **k: build(kind, n, v, u, **k))
    assert "built another graph" in direct.obstacle()


@only_where_tested
@pytest.mark.usefixtures("unverified")
@pytest.mark.parametrize(
    ("difference", "shown"),
    [
        ({"system": "win32"}, "on"),
        ({"system": "darwin"}, "on"),
        ({"python_igraph": "1.0.12", "c_igraph": "1.0.1"}, "on"),
        ({"python_igraph": "0.11.9"}, "off, because igraph 0.11.9 is not"),
        ({"system": "cygwin"}, "off, because the system cygwin"),
        ({"is_64_bit": False}, "off, because this Python is not a 64-bit"),
        ({"implementation": "pypy"}, "off, because this Python is pypy"),
        ({"is_free_threaded": True}, "off, because this Python is free-threaded"),
    ],
)
def test_where_it_is_on(difference, shown, monkeypatch, capsys):
    installation = replace(direct.installation(), **difference)
    monkeypatch.setattr(direct, "installation", lambda: installation)
    show_config()
    assert f"direct igraph access: {shown}" in capsys.readouterr().out


@only_where_tested
def test_the_configuration_shows_the_switch_and_the_versions(switch, capsys):
    show_config()
    shown = dict(line.split(": ") for line in capsys.readouterr().out.splitlines())
    expected = "on" if switch else "off, because NX_WDNET_IGRAPH_DIRECT is 0"
    assert shown["direct igraph access"] == expected
    assert (shown["nx_wdnet"], shown["numpy"]) == (wd.__version__, np.__version__)
    assert shown["igraph"].endswith(ig.__igraph_version__)


@only_where_tested
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("end", [2, -1])
def test_an_end_that_is_no_vertex_is_not_written(end, directed):
    source, target = np.array([[0, 1], [1, end]], dtype=np.int32)
    with pytest.raises(RuntimeError, match="do not agree"):
        struct.build(ig.Graph, 2, source, target, directed=directed)


@only_where_tested
def test_a_structure_of_another_size_does_not_fit():
    size = ig.GraphBase.__basicsize__
    assert [struct.fits(ig.Graph(2), size + more) for more in (0, 8)] == [True, False]


@pytest.mark.usefixtures("unverified")
def test_a_misspelt_switch(monkeypatch):
    monkeypatch.setenv("NX_WDNET_IGRAPH_DIRECT", "off")
    with pytest.raises(ValueError, match="NX_WDNET_IGRAPH_DIRECT must be one of '0', '1'"):
        wd.pa_graph(1, create_using=ig.Graph)


def test_a_measure_reads_no_attribute_that_it_does_not_use():
    class Watched(str):
        reads = 0

        def __hash__(self):
            Watched.reads += 1
            return super().__hash__()

    G = ig.Graph([(0, 1), (1, 2)], vertex_attrs={"name": [*map(Watched, "abc")], "x": [1, 2, 3]})
    G.es["weight"], G.es["other"] = [1, 2], [3, 4]
    graph = CallerGraph(G, "weight").graph
    assert (list(graph.edge_data), graph.node_data) == (["weight"], {})
    assert (wd.weighted_degree_centrality(G), Watched.reads) == ([1, 3, 2], 0)
    G.es["weight"] = [1, -2]
    with pytest.raises(ValueError, match=r"edge \('b', 'c'\)"):
        wd.weighted_degree_centrality(G)
