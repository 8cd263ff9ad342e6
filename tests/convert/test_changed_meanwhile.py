"""A graph that changes while it is read gives an error or a result, and never a crash.

A profile hook stands in for another thread. It makes one change, at each call in turn.
"""

import sys
from itertools import count

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_wdnet as wd
from nx_wdnet._util.indices import are_indices
from nx_wdnet.convert import _igraph_direct as direct
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.graph._networkx import read_networkx

SIZE = 6
RING = [(node, (node + 1) % SIZE) for node in range(SIZE)]
FAR = 5000


@pytest.fixture(params=["1", "0"], ids=["direct", "public"])
def either_access(request, monkeypatch):
    monkeypatch.setenv("NX_WDNET_IGRAPH_DIRECT", request.param)
    direct.obstacle.cache_clear()
    yield
    direct.obstacle.cache_clear()


def outcomes(make, change, use):
    """Yield what ``use`` returns or raises, for each moment at which the graph can change."""
    use(make())  # The imports and the self-check are not among the moments.
    for moment in count():
        G = make()
        events = count()

        def hook(*_, G=G, events=events, moment=moment):
            if next(events) == moment:
                change(G)

        sys.setprofile(hook)
        try:
            outcome = use(G)
        except (RuntimeError, ValueError) as error:
            outcome = error
        finally:
            sys.setprofile(None)
        if next(events) <= moment:
            return
        yield outcome


def for_a_kernel(G):
    graph = CallerGraph(G, "weight").graph
    assert graph.labels is not None  # This reads the labels, whose number is the count from now on.
    return graph


def assert_safe(results):
    graphs = [result for result in results if not isinstance(result, Exception)]
    assert graphs
    for graph in graphs:
        ends = np.concatenate([graph.source, graph.target])
        assert set(ends.tolist()) <= set(range(graph.number_of_nodes()))
        assert {len(column) for column in graph.edge_data.values()} <= {len(graph.source)}
        assert {len(column) for column in graph.node_data.values()} <= {graph.number_of_nodes()}


def named_igraph():
    return ig.Graph(RING, vertex_attrs={"name": list("abcdef")}, edge_attrs={"weight": [1] * SIZE})


def grow_igraph(G):
    G.add_vertices(FAR)
    G.add_edge(0, FAR, weight=1)


def shrink_igraph(G):
    G.delete_vertices(range(2, SIZE))


@pytest.mark.usefixtures("either_access")
@pytest.mark.parametrize("use", [for_a_kernel, wd.as_array_graph])
@pytest.mark.parametrize("change", [grow_igraph, shrink_igraph])
@pytest.mark.parametrize("make", [named_igraph, lambda: ig.Graph(RING)])
def test_igraph(make, change, use):
    results = list(outcomes(make, change, use))
    assert_safe(results)
    errors = [str(result) for result in results if isinstance(result, Exception)]
    assert any("another thread changes" in error for error in errors)


@pytest.mark.usefixtures("either_access")
def test_clustering_is_that_of_the_graph_before_or_after():
    def make():
        return ig.Graph([*RING, (0, 2)], edge_attrs={"weight": [1] * (SIZE + 1)})

    grown = make()
    grow_igraph(grown)
    expected = [wd.weighted_clustering(make()), wd.weighted_clustering(grown)]
    for result in outcomes(make, grow_igraph, wd.weighted_clustering):
        if isinstance(result, Exception):
            assert "of G do not agree" in str(result)
        else:
            assert any(np.array_equal(result, values, equal_nan=True) for values in expected)


@pytest.mark.parametrize("end", [SIZE, -1])
def test_a_subclass_that_shows_an_end_which_is_no_vertex(end):
    class Wrong(ig.Graph):
        def get_edgelist(self):
            return [*RING[1:], (0, end)]

    with pytest.raises(RuntimeError, match="of G do not agree"):
        wd.weighted_clustering(Wrong(RING))


def for_the_backend(G):
    return read_networkx(G, edge_keys=None, node_keys=None)


@pytest.mark.parametrize("use", [for_a_kernel, wd.as_array_graph, for_the_backend])
@pytest.mark.parametrize("change", [lambda G: G.add_edge(0, FAR), lambda G: G.remove_node(3)])
def test_networkx(change, use):
    def make():
        G = nx.DiGraph(RING)
        nx.set_node_attributes(G, 1, "x")
        return G

    assert_safe(outcomes(make, change, use))


@pytest.mark.parametrize("use", [for_a_kernel, wd.as_array_graph])
@pytest.mark.parametrize("change", [lambda edges: edges.append((0, FAR, 1.5)), list.pop])
def test_a_list_of_edges(change, use):
    assert_safe(outcomes(lambda: [(*edge, 1.5) for edge in RING], change, use))


def test_a_sparse_matrix_with_an_index_beyond_its_shape():
    matrix = sparse.csr_array(([1.0], [FAR], [0, 1, 1]), shape=(2, 2))
    with pytest.raises((RuntimeError, ValueError)):
        wd.weighted_clustering(matrix)


def weighted_ring():
    return wd.ArrayGraph(*np.transpose(RING), edge_data={"weight": np.ones(SIZE)})


def refill(G):
    wd.barabasi_albert_graph(300, 2, directed=True, seed=1, create_using=G)


def shorten_weights(G):
    G.edge_data["weight"] = np.ones(1)


@pytest.mark.parametrize("change", [refill, shorten_weights])
def test_an_array_graph_stays_as_it_was_read(change):
    assert_safe(outcomes(weighted_ring, change, for_a_kernel))
    G = weighted_ring()
    graph = for_a_kernel(G)
    change(G)
    assert (graph.number_of_nodes(), len(graph.edge_data["weight"])) == (SIZE, SIZE)


@pytest.mark.parametrize("change", [refill, shorten_weights])
@pytest.mark.parametrize("convert", [wd.ArrayGraph.to_networkx, wd.ArrayGraph.to_igraph])
def test_an_array_graph_on_its_way_out(convert, change):
    results = outcomes(weighted_ring, change, convert)
    graphs = [result for result in results if not isinstance(result, Exception)]
    assert_safe(map(wd.as_array_graph, graphs))


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.int64, ">i4"])
def test_what_counts_as_an_index(dtype):
    assert are_indices(np.array([0, 2], dtype=dtype), 3)
    assert are_indices(np.array([], dtype=dtype), 0)
    assert not are_indices(np.array([0, 3], dtype=dtype), 3)
    assert not are_indices(np.array([-1], dtype=dtype), 1000)
    assert not are_indices(np.array([0.0]), 3)
