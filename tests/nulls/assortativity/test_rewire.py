import copy
import pickle
from collections import Counter
from itertools import permutations

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import edge_list, layout, real_network
from laws import LEVEL, assert_follows, p_value
from processes import assert_interruptible
from scipy import sparse

import nx_wdnet as wd

FOUR = {("out", "out"): 0.1, ("out", "in"): -0.05, ("in", "out"): 0.15, ("in", "in"): 0.05}


@pytest.fixture(scope="module")
def G():
    return wd.pa_graph(8000, alpha=0.3, beta=0.4, gamma=0.3, beta_loops=False, seed=1)


def measured(G):
    """By igraph, from the edges alone."""
    g = ig.Graph.TupleList(G.edges(), directed=G.is_directed())
    if not g.is_directed():
        return g.assortativity_degree()
    return {(x, y): g.assortativity(g.degree(mode=x), g.degree(mode=y)) for x, y in FOUR}


def check(G, target, **options):
    result = wd.rewire_assortativity(G, target, seed=1, **options)
    H, values = result.graph, measured(result.graph)
    assert result.converged
    assert result.achieved == pytest.approx(values)
    for key, wanted in target.items() if G.is_directed() else [(None, target)]:
        low, high = np.broadcast_to(wanted, 2)
        assert low - 0.005 <= (values[key] if key else values) <= high + 0.005
    for degree in ("in_degree", "out_degree") if G.is_directed() else ("degree",):
        assert list(getattr(H, degree)) == list(getattr(G, degree))
    return result


def test_four_targets_at_once(G):
    before = copy.deepcopy(G)
    result = check(G, FOUR)
    assert layout(G) == layout(before)
    assert result.trace[0] == pytest.approx(list(measured(G).values()))
    assert result.trace[-1].tolist() == list(result.achieved.values())
    assert len(set(result.graph.edges()) & set(G.edges())) < 0.15 * G.number_of_edges()


@pytest.mark.parametrize(
    "target",
    [{("in", "in"): 0.5}, {("out", "in"): (0.2, 0.3), ("in", "out"): (-0.5, 0.5)}, {}],
    ids=str,
)
def test_subsets_and_intervals(G, target):
    check(G, target)


def test_a_target_that_the_graph_already_has_still_mixes(G):
    result = check(G, measured(G))
    assert len(set(result.graph.edges()) & set(G.edges())) < 0.15 * G.number_of_edges()


@pytest.mark.parametrize("end", [0, 1])
def test_the_ends_of_the_range(G, end):
    check(G, {("out", "in"): wd.assortativity_range(G)[end]})


@pytest.mark.parametrize("simple", [False, True])
@pytest.mark.parametrize("target", [-0.15, (0.1, 0.2)])
def test_undirected(simple, target):
    H = check(nx.barabasi_albert_graph(2000, 3, seed=1), target, simple=simple).graph
    assert type(H) is (nx.Graph if simple else nx.MultiGraph)
    assert not (simple and nx.number_of_selfloops(H))


def test_simple_creates_no_loop_or_parallel_edge(G):
    start = nx.MultiDiGraph(G)
    start.add_edges_from([(0, 0), (5, 5)])
    before = Counter(start.edges())
    after = Counter(check(start, {("out", "in"): 0.02}, simple=True).graph.edges())
    assert all(count <= max(before[u, v], u != v) for (u, v), count in after.items())


@pytest.mark.parametrize(
    ("name", "target", "simple"),
    [
        (
            "ussc",
            {("out", "out"): 0.1, ("out", "in"): -0.1, ("in", "out"): 0, ("in", "in"): 0.2},
            True,
        ),
        ("usairports", dict.fromkeys(FOUR, 0.3), False),
    ],
)
def test_real_networks(name, target, simple):
    check(real_network(name), target, simple=simple)


def test_a_mixing_serves_again(G):
    first = wd.rewire_assortativity(G, FOUR, seed=1)
    assert first.mixing.shape == (len(first.source_classes), len(first.target_classes))
    assert first.mixing.min() > 0
    assert np.array_equal(pickle.loads(pickle.dumps(first)).mixing, first.mixing)
    second = wd.rewire_assortativity(G, mixing=first.mixing, tol=0.02, seed=2)
    assert measured(second.graph) == pytest.approx(FOUR, abs=0.0201)


def balanced(matrix, rows, columns):
    for _ in range(500):
        matrix = matrix * (rows / matrix.sum(1))[:, None]
        matrix = matrix * (columns / matrix.sum(0))
    return matrix


def visits(A, mixing, simple):
    """States of one long run, made of short runs laid end to end."""
    rng = np.random.default_rng(1)
    for _ in range(1200):
        options = {"mixing": mixing, "simple": simple, "tol": 2, "max_sweeps": 12, "seed": rng}
        A = wd.rewire_assortativity(A, **options).graph
        yield state(edge_list(A), A.directed)


def state(edges, directed):
    return tuple(sorted(edge if directed else tuple(sorted(edge)) for edge in edges))


@pytest.mark.parametrize("simple", [False, True])
@pytest.mark.parametrize("directed", [True, False])
def test_the_chain_visits_states_with_the_right_frequencies(directed, simple):
    if directed:  # sources and targets are apart, so that swaps connect all simple graphs
        edges, kind = [(0, 3), (0, 4), (1, 3), (2, 5)], [1, 0, 0, 1, 0, 0]
        fixed, moving = [u for u, _ in edges], [v for _, v in edges]
        graphs = [list(zip(fixed, order, strict=True)) for order in permutations(moving)]
        counts = np.array([2, 2])
    else:
        edges, kind = [(0, 1), (0, 2), (1, 3), (4, 5)], [1, 1, 0, 0, 0, 0]
        orders = permutations(node for edge in edges for node in edge)
        graphs = [list(zip(order[::2], order[1::2], strict=True)) for order in orders]
        counts = np.array([4, 4])

    def law(mixing):
        weights = Counter()
        for graph in graphs:
            key = state(graph, directed)
            if not simple or (len(set(key)) == len(key) and all(u != v for u, v in key)):
                weights[key] += np.prod([mixing[kind[u], kind[v]] for u, v in graph])
        return {key: weight / weights.total() for key, weight in weights.items()}

    mixing = balanced(np.array([[2.0, 1], [1, 2]]), counts, counts)
    seen = list(visits(wd.ArrayGraph(*zip(*edges, strict=True), directed=directed), mixing, simple))
    assert_follows(seen, law(mixing))
    assert p_value(seen, law(np.ones((2, 2)))) < LEVEL


@pytest.mark.usefixtures("one_mixing")
def test_graphs_with_the_same_coefficient_are_equally_likely():
    A = wd.ArrayGraph([0, 0, 1, 2], [3, 4, 3, 5])
    graphs = [wd.ArrayGraph(A.source, order) for order in permutations(A.target)]
    level = Counter(
        state(edge_list(B), directed=True) for B in graphs if wd.weighted_assortativity(B) == 0
    )
    results = (wd.rewire_assortativity(A, {("out", "in"): 0}, seed=i) for i in range(400))
    seen = [state(edge_list(result.graph), directed=True) for result in results]
    assert_follows(seen, {key: count / level.total() for key, count in level.items()})


@pytest.mark.parametrize("directed", [True, False])
def test_the_history_replays(directed):
    A = wd.pa_graph(300, alpha=0.5, beta=0.5, directed=directed, seed=1, create_using=wd.ArrayGraph)
    target = {("out", "in"): 0.1} if directed else 0.1
    result = wd.rewire_assortativity(A, target, history=True, seed=1)
    ends = np.column_stack([A.source, A.target])
    for e, f, *end in result.history.tolist():
        end = end[0] if end else 1
        ends[e, 1], ends[f, end] = ends[f, end], ends[e, 1]
    assert list(map(tuple, ends.tolist())) == edge_list(result.graph)
    assert edge_list(wd.rewire_assortativity(A, target, seed=1).graph) == edge_list(result.graph)


def test_the_callers_type_labels_and_attributes():
    G = nx.relabel_nodes(nx.gnm_random_graph(40, 300, seed=1, directed=True), "n{}".format)
    nx.set_node_attributes(G, {node: node.upper() for node in G}, "tag")
    nx.set_edge_attributes(G, {(u, v): u for u, v in G.edges}, "origin")
    A = wd.as_array_graph(G)
    matrix = nx.to_numpy_array(G)

    def rewired(graph):
        return wd.rewire_assortativity(graph, {("out", "in"): 0.2}, simple=True, seed=1).graph

    H = rewired(G)
    assert (type(H), list(H.nodes(data=True))) == (nx.DiGraph, list(G.nodes(data=True)))
    assert all(u == origin for u, _, origin in H.edges(data="origin"))
    assert sorted(rewired(A.to_igraph()).get_edgelist()) == sorted(edge_list(rewired(A)))
    table = rewired(A.to_pandas())
    assert (table.origin == table.source).all()
    assert Counter(table.target) == Counter(v for _, v in G.edges)
    for kind in (np.array, sparse.csc_matrix, pd.DataFrame):
        result = rewired(kind(matrix))
        assert type(result) is type(kind(matrix))
        assert wd.weighted_assortativity(result) == pytest.approx(0.2, abs=0.005)


def test_a_run_too_short_to_mix_warns(G):
    with pytest.warns(RuntimeWarning, match="before it had mixed"):
        wd.rewire_assortativity(G, {("out", "in"): (-1, 1)}, max_sweeps=1, seed=1)


def test_edges_that_merge_in_a_weighted_matrix_warn():
    matrix = nx.to_numpy_array(nx.karate_club_graph())
    with pytest.warns(RuntimeWarning, match="no longer show the degrees"):
        result = wd.rewire_assortativity(matrix, {("out", "in"): 0}, seed=1)
    assert result.graph.sum(axis=1).tolist() == matrix.sum(axis=1).tolist()


def test_a_run_that_ends_outside_tol():
    with pytest.warns(RuntimeWarning, match="did not converge.*simple graph"):
        result = wd.rewire_assortativity(nx.star_graph(9), 0.5, simple=True, max_sweeps=50)
    assert (result.converged, len(result.trace)) == (False, 51)
    assert result.achieved == pytest.approx(-1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "target or mixing, got neither"),
        ({"target": FOUR, "mixing": [[1]]}, "got both"),
        ({"target": 0.1}, "target must be a dict"),
        ({"target": {"out-in": 0.1}}, "keys of target.*'out-in'"),
        ({"target": {("out", "in"): (0.2, 0.1)}}, "low <= high"),
        ({"target": {("out", "in"): "high"}}, "a number or a pair"),
        ({"target": {("out", "in"): np.nan}}, "must be finite"),
        ({"target": {("out", "in"): -0.9}}, r"target is unreachable.*range is \[-0\.\d+, 0\.\d+\]"),
        ({"mixing": [[1]]}, "mixing must have the shape"),
        ({"target": FOUR, "tol": -1}, "tol must be"),
        ({"target": FOUR, "max_sweeps": 0}, "max_sweeps must be at least 1"),
    ],
)
def test_bad_arguments(G, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wd.rewire_assortativity(G, **arguments)


@pytest.mark.parametrize(
    ("mixing", "message"), [([[1, 1], [1, 1]], "row sums"), ([[1, -1], [1, 1]], "not negative")]
)
def test_bad_mixings(mixing, message):
    with pytest.raises(ValueError, match=message):
        wd.rewire_assortativity(nx.path_graph(5), mixing=mixing)


def test_ctrl_c_stops_rewiring():
    setup = """
        G = wd.barabasi_albert_graph(3e5, 3, create_using=wd.ArrayGraph)
        wd.rewire_assortativity
    """
    assert_interruptible(setup, "wd.rewire_assortativity(G, 0.9, simple=True)")


def test_targets_that_are_reachable_only_one_at_a_time(G):
    given = {("out", "out"): 0.7}
    alone = wd.assortativity_range(G, "in", "in")[0]
    jointly = wd.assortativity_range(G, "in", "in", constraints=given)[0]
    assert alone + 0.01 < jointly
    with pytest.raises(ValueError, match=r"unreachable.*range is.*given"):
        wd.rewire_assortativity(G, given | {("in", "in"): alone + 0.002})
