from collections import defaultdict
from itertools import product

import networkx as nx
import numpy as np
import pytest
from laws import Discrete, assert_follows

import nx_wdnet as wd
from nx_wdnet.generators.walks._plain import grow_random_walk

KITE = [(1, 0), (2, 1), (2, 0), (3, 2)]  # node 4 is isolated
PATH = [(1, 0), (2, 1), (3, 2), (4, 3)]


def exact_law(edges, lengths, first_length, m):
    """One newcomer's links, by pushing the walk's distribution along until it is absorbed."""
    A = np.zeros((len(lengths), len(lengths)))
    A[tuple(zip(*edges, strict=True))] = 1
    A += A.T
    A += np.diag(A.sum(axis=1) == 0)
    step, power = A / A.sum(axis=1, keepdims=True), np.linalg.matrix_power
    onward = np.array([power(step, length)[v] for v, length in enumerate(lengths)])
    fresh = (onward if first_length is None else power(step, first_length)).mean(axis=0)
    reach = power(onward + np.eye(len(A)), len(A)) > 0
    law = {(v,): p for v, p in enumerate(fresh) if p}
    for _ in range(m - 1):
        following = defaultdict(float)
        for links, p in law.items():
            free = ~np.isin(range(len(A)), links)
            moves = np.where((reach & free).any(axis=1, keepdims=True), onward, fresh)
            moves[free] = np.eye(len(A))[free]
            ends = power(moves, 4096)[links[-1]]
            for v in np.flatnonzero(free & (ends > 0)).tolist():
                following[*links, v] += p * ends[v]
        law = following
    return law


def sampled(edges, lengths, first_length, links):
    start, rng = wd.ArrayGraph(*zip(*edges, strict=True), num_nodes=5), np.random.default_rng(1)
    options = {"means": np.array(links, float), "lengths": np.array(lengths, np.int32), "rng": rng}
    runs = (grow_random_walk(start, first_length=first_length, **options) for _ in range(3000))
    return [tuple(grown.target[len(edges) :].tolist()) for grown in runs]


@pytest.mark.parametrize(
    ("edges", "lengths", "first_length", "m"),
    [
        (KITE, [1] * 5, None, 3),
        (KITE, [1, 2, 0, 3, 1], None, 3),
        (KITE, [2, 1, 1, 2, 1], 7, 2),
        (PATH, [2] * 5, None, 4),  # stuck on one side of a bipartite graph
        (PATH, [1, 0, 2, 1, 4], 0, 4),
        (PATH, [1] * 5, 1, 5),  # far from the last node, but never stuck
    ],
)
def test_the_law_of_the_links(edges, lengths, first_length, m):
    law = exact_law(edges, lengths, first_length, m)
    assert_follows(sampled(edges, [*lengths, 0], first_length, [m]), law)


def test_the_law_of_two_newcomers():
    lengths, law = [1, 2, 1, 1, 2, 3, 0], {}
    for (first,), p in exact_law(KITE, lengths[:5], None, 1).items():
        grown = exact_law([*KITE, (5, first)], lengths[:6], None, 2)
        law |= {(first, *links): p * q for links, q in grown.items()}
    assert_follows(sampled(KITE, lengths, None, [1, 2]), law)


def test_each_node_draws_one_length():
    law, rng = defaultdict(float), np.random.default_rng(1)
    for lengths in product((1, 2), repeat=3):
        for links, p in exact_law(PATH[:2], lengths, 1, 2).items():
            law[links] += p / 8
    options = {"length": Discrete({1: 0.5, 2: 0.5}), "first_length": 1, "seed": rng}
    graphs = (wd.random_walk_graph(4, 2, **options, create_using=wd.ArrayGraph) for _ in range(999))
    assert_follows([tuple(A.target[2:].tolist()) for A in graphs], law)


def test_direction_changes_only_the_class():
    G, H = (wd.random_walk_graph(50, 3, length=2, directed=d, seed=1) for d in (True, False))
    assert type(H) is nx.Graph
    assert nx.utils.edges_equal(G.to_undirected().edges, H.edges)


@pytest.mark.parametrize("length", [0, 1, 2])
@pytest.mark.parametrize("start", [nx.empty_graph(4), nx.star_graph(3), nx.cycle_graph(4)])
def test_a_stuck_newcomer_finds_every_node(length, start):
    G = wd.random_walk_graph(12, 99, length=length, directed=False, initial_graph=start, seed=1)
    assert G.number_of_edges() == start.number_of_edges() + sum(range(4, 12))


def test_a_newcomer_gives_up_on_a_node_where_no_walk_ends():
    options = {"length": lambda rng, size: np.arange(size), "seed": 1}
    with pytest.warns(RuntimeWarning, match="1 of 1 newcomers gave up"):
        assert list(wd.random_walk_graph(3, [2], **options)[2]) == [0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 1.5}, "length must be a whole number"),
        ({"length": lambda rng, size: -np.ones(size)}, "length must give whole numbers"),
        ({"length": 1, "first_length": -1}, "first_length must be at least 0"),
        ({"length": 1, "directed": False, "initial_graph": [(0, 1)]}, "initial_graph is directed"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        wd.random_walk_graph(10, 2, **arguments)
