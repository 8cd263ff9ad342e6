import logging
import math
import pickle
import re
from pathlib import Path

import networkx as nx
import pytest
from networkx.algorithms.approximation.kcomponents import _AntiGraph
from processes import output_of

import nx_wdnet as wd
from nx_wdnet.backend import _interface
from nx_wdnet.backend._info import FUNCTIONS


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.DEBUG, "networkx")
    with nx.config.backend_priority(algos=["wdnet"], generators=["wdnet"]):
        yield caplog


@pytest.fixture
def G():
    return nx.grid_2d_graph(30, 30)


def test_priority_reaches_the_backend(G, log):
    before = nx.pagerank(G)
    assert "Using backend 'wdnet' for call to 'pagerank'" in log.text
    G.add_edge((0, 0), (9, 9))
    assert nx.pagerank(G)[0, 0] > before[0, 0]


@pytest.mark.parametrize(
    "change",
    [
        lambda G: nx.remove_edge_attributes(G, "weight"),
        lambda G: nx.set_edge_attributes(G.subgraph(range(9)), 40, "weight"),
        lambda G: G[0][1].update(weight=90),
        lambda G: G.remove_edge(0, 1),
    ],
)
def test_no_answer_is_stale(change):
    G = nx.karate_club_graph()
    graphs = G, G.subgraph(range(20))
    before = [nx.pagerank(H, backend="wdnet") for H in graphs]
    change(G)
    for H, old in zip(graphs, before, strict=True):
        expected = pytest.approx(nx.pagerank(H, backend="networkx"))
        assert nx.pagerank(H, backend="wdnet") == expected != old


def test_a_failed_conversion_is_not_remembered():
    G = nx.Graph([(0, 1, {"weight": None})])
    with pytest.raises(NotImplementedError):
        nx.pagerank(G, backend="wdnet")
    G[0][1]["weight"] = 1
    assert nx.pagerank(G, backend="wdnet") == {0: 0.5, 1: 0.5}


def test_a_pickle_of_the_users_graph_does_not_need_the_package(G):
    nx.pagerank(G, backend="wdnet")
    assert b"wdnet" not in pickle.dumps(G)


def test_a_pickle_with_a_stale_conversion_from_the_first_release():
    G = pickle.loads((Path(__file__).parents[1] / "stored" / "cached_1.pickle").read_bytes())
    assert G.__networkx_cache__["backends"]["wdnet"]
    assert nx.pagerank(G, backend="wdnet") == pytest.approx(nx.pagerank(G, backend="networkx"))


def test_a_subclass_with_an_adjacency_of_its_own_is_left_to_networkx(log):
    G = _AntiGraph(nx.gnp_random_graph(90, 0.3, 1))
    assert nx.average_clustering(G) == nx.average_clustering(G, backend="networkx") > 0.6
    with pytest.raises(NotImplementedError):
        nx.average_clustering(G, backend="wdnet")


@pytest.mark.filterwarnings("ignore:invalid value")
def test_an_iterator_is_not_used_up_before_networkx_takes_over():
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, float("inf"), "length")
    nx.set_node_attributes(G, {0: 1, 1: 2, 2: 4, 3: float("nan")}, "x")
    A = wd.as_array_graph(G)
    with nx.config(fallback_to_nx=True):
        for key in ("nbunch", "sources"):
            ours = nx.harmonic_centrality(A, distance="length", **{key: iter([0, 1])})
            assert ours == nx.harmonic_centrality(G, distance="length", **{key: [0, 1]}) != {}
    nodes = iter([0, 1, 2, 3])
    assert math.isnan(nx.numeric_assortativity_coefficient(G, "x", nodes, backend="wdnet"))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda G: nx.pagerank(nx.path_graph(5)), "fewer than 2000"),
        (lambda G: nx.closeness_centrality(nx.complete_graph(30)), "fewer than 2000"),
        (lambda G: nx.clustering(G, (0, 0)), "nodes is a part of the graph"),
        (lambda G: nx.closeness_centrality(G, (0, 0)), "one node"),
        (lambda G: nx.closeness_centrality(G, (0, 0), lambda *_: 1), "distance is a function"),
        (lambda G: nx.barabasi_albert_graph(9.0, 2), "n is not an integer"),
    ],
)
def test_declining_gives_the_reason(G, log, call, reason):
    call(G)
    assert reason in log.text
    assert "Using backend 'wdnet'" not in log.text


def test_an_extra_parameter_runs_on_a_small_graph_too(log):
    assert nx.pagerank(nx.path_graph(2), theta=0) == {0: 0.5, 1: 0.5}


@pytest.mark.parametrize("length", [None, float("inf")])
def test_networkx_takes_over_on_odd_data(log, length):
    G = nx.path_graph(450)
    G[3][4]["length"] = length
    expected = nx.harmonic_centrality(G, distance="length", backend="networkx")
    assert nx.harmonic_centrality(G, distance="length") == expected
    assert "Backend 'wdnet' raised" in log.text


def test_other_functions_take_an_array_graph_by_falling_back():
    with nx.config(fallback_to_nx=True):
        assert nx.diameter(wd.ArrayGraph([0, 1], [1, 2], directed=False)) == 2


def test_an_array_graph_is_a_multigraph_if_it_has_parallel_edges():
    assert nx.clustering(wd.ArrayGraph([0, 1], [1, 0])) == {0: 0, 1: 0}
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.clustering(wd.ArrayGraph([0, 1], [1, 0], directed=False))


def test_the_info_lists_what_the_interface_has():
    protocol = {"can_run", "should_run", "convert_from_nx", "convert_to_nx"}
    assert set(FUNCTIONS) == set(_interface.__all__) - protocol


@pytest.mark.parametrize("imports", ["networkx", "networkx, nx_wdnet", "nx_wdnet, networkx"])
def test_importing_networkx_costs_nothing(imports):
    code = f"""
        import sys, {imports}
        heavy = {{"numpy", "scipy", "igraph", "nx_wdnet._util"}} & set(sys.modules)
        G = networkx.barabasi_albert_graph(3000, 2, 1)
        networkx.triangles(G)
        networkx.closeness_centrality(networkx.complete_graph(40))
        assert "joblib" not in sys.modules
        replayed = "nx_wdnet.backend.replay._streams" in sys.modules
        print(heavy, "nx_wdnet.measures._triangles" in sys.modules, replayed)
    """
    env = {"NETWORKX_BACKEND_PRIORITY": "wdnet", "NETWORKX_BACKEND_PRIORITY_GENERATORS": "wdnet"}
    assert output_of(code, env=env) == "set() True True"


NETWORKX_TESTS = [
    "algorithms/link_analysis/tests/test_pagerank.py",
    "algorithms/assortativity/tests/test_correlation.py",
    "algorithms/tests/test_cluster.py",
    "algorithms/centrality/tests/test_closeness_centrality.py",
    "algorithms/centrality/tests/test_harmonic_centrality.py",
    "algorithms/centrality/tests/test_betweenness_centrality.py",
    "algorithms/centrality/tests/test_eigenvector_centrality.py",
    "algorithms/centrality/tests/test_katz_centrality.py",
    "algorithms/link_analysis/tests/test_hits.py",
    "generators/tests/test_random_graphs.py",
    "generators/tests/test_directed.py",
]


def test_networkxs_own_tests_pass_and_reach_every_function(tmp_path):
    paths = [str(Path(nx.__file__).parent / name) for name in NETWORKX_TESTS]
    code = f"""
        import sys, pytest
        from nx_wdnet.backend import _info, _interface

        answered = set()

        def watched(name, function):
            def call(*args, **kwargs):
                result = function(*args, **kwargs)
                answered.add(name)
                return result
            return call

        for name in _info.FUNCTIONS:
            setattr(_interface, name, watched(name, getattr(_interface, name)))
        status = pytest.main(["-q", "-p", "no:cacheprovider", "-c", "none.ini", *{paths}])
        print("not reached:", set(_info.FUNCTIONS) - answered)
        sys.exit(status)
    """
    (tmp_path / "none.ini").write_text("[pytest]\n")
    env = {"NETWORKX_TEST_BACKEND": "wdnet", "NETWORKX_FALLBACK_TO_NX": "True"}
    printed = output_of(code, cwd=tmp_path, env=env)
    assert printed.endswith("not reached: set()")
    assert not re.search(r"\d+ xfailed", printed)


def test_an_undirected_view_whose_weights_may_differ_by_direction_is_declined():
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 1), (1, 0, 9), (1, 2, 1), (2, 0, 1)])
    view = G.to_undirected(as_view=True)
    for V in (view, view.subgraph([0, 1, 2])):
        with pytest.raises(NotImplementedError):
            nx.closeness_centrality(V, distance="weight", backend="wdnet")
    assert nx.triangles(view, backend="wdnet") == nx.triangles(view)


@pytest.mark.filterwarnings("ignore:invalid value")
def test_attribute_assortativity_without_edges_is_networkxs():
    measure, G = nx.attribute_assortativity_coefficient, nx.empty_graph(3)
    assert measure(G, "kind", backend="wdnet") == measure(G, "kind")
