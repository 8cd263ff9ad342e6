import math
import random
import re
from collections import defaultdict
from itertools import permutations, product

import igraph as ig
import numpy as np
import pytest
from laws import LEVEL, assert_follows
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.generators.walks._fire import grow_forest_fire

EDGES = [(1, 0), (2, 1), (2, 0), (3, 2), (3, 0)]  # node 4 is isolated
ONE_NODE = wd.ArrayGraph([], [], num_nodes=1)


def arrays(n, p_forward, seed=1, **arguments):
    options = {"p_forward": p_forward, "seed": seed, "create_using": wd.ArrayGraph}
    return wd.forest_fire_graph(n, **options, **arguments)


def fires(edges, burnt, turn, chances):
    """Every way to go on, with its probability. Each burnt node has a turn out and a turn in."""
    if turn == 2 * len(burnt):
        yield burnt, 1.0
        return
    node, way = burnt[turn // 2], turn % 2
    options = [e[1 - way] for e in edges if e[way] == node and e[1 - way] not in burnt]
    for count in range(len(options) + 1):
        p = chances[way] ** count * (1 - chances[way] if count < len(options) else 1)
        for chosen in permutations(options, count):
            for result, q in fires(edges, burnt + chosen, turn + 1, chances):
                yield result, p * q / math.perm(len(options), count)


def exact_law(edges, old, n, *, p_forward, backward_ratio, ambassadors):
    law, chances = {tuple(edges): 1.0}, (p_forward, p_forward * backward_ratio)
    for node in range(old, n):
        following = defaultdict(float)
        for (graph, p), first in product(law.items(), product(range(node), repeat=ambassadors)):
            for burnt, q in fires(graph, tuple(dict.fromkeys(first)), 0, chances):
                following[*graph, *((node, v) for v in sorted(burnt))] += p * q / node**ambassadors
        law = following
    return {tuple(sorted(graph)): p for graph, p in law.items()}


@pytest.mark.parametrize(
    ("edges", "old", "n", "parameters", "ambassadors"),
    [
        (EDGES, 5, 6, (0.6, 0.5), 1),
        (EDGES, 5, 6, (0.3, 2), 2),
        (EDGES, 5, 7, (0.5, 0), 1),
        ([], 1, 5, (0.4, 0.8), 1),
    ],
)
def test_the_law_of_the_graph(edges, old, n, parameters, ambassadors):
    start = wd.ArrayGraph([u for u, _ in edges], [v for _, v in edges], num_nodes=old)
    rng = np.random.default_rng(1)
    p_forward, backward_ratio = parameters
    model = {"p_forward": p_forward, "backward_ratio": backward_ratio, "ambassadors": ambassadors}
    runs = (grow_forest_fire(start, n=n, rng=rng, **model) for _ in range(4000))
    samples = [tuple(sorted(zip(u.tolist(), v.tolist(), strict=True))) for u, v, _ in runs]
    assert_follows(samples, exact_law(edges, old, n, **model))


@pytest.fixture
def seeded_igraph():
    ig.set_random_number_generator(random.Random(1))
    yield
    ig.set_random_number_generator(random)


@pytest.mark.usefixtures("seeded_igraph")
def test_igraph_has_the_same_law_where_order_cannot_matter():
    graphs = (ig.Graph.Forest_Fire(4, 0.5, 0.6, 2, directed=True) for _ in range(5000))
    law = exact_law([], 1, 4, p_forward=0.5, backward_ratio=0.6, ambassadors=2)
    assert_follows([tuple(sorted(g.get_edgelist())) for g in graphs], law)


@pytest.mark.usefixtures("seeded_igraph")
@pytest.mark.parametrize(("p", "ratio", "ambassadors"), [(0.37, 0.86, 1), (0.2, 1.5, 3)])
def test_larger_graphs_are_like_those_of_igraph(p, ratio, ambassadors):
    def summary(g):
        return g.ecount(), g.maxdegree(mode="in"), g.transitivity_undirected()

    options = {"backward_ratio": ratio, "ambassadors": ambassadors}
    ours = [summary(arrays(200, p, i, **options).to_igraph()) for i in range(150)]
    theirs = [
        summary(ig.Graph.Forest_Fire(200, p, ratio, ambassadors, directed=True)) for _ in range(150)
    ]
    assert stats.ttest_ind(ours, theirs).pvalue.min() > LEVEL


def test_a_blaze_is_refused_early_unless_it_fits(monkeypatch):
    monkeypatch.setattr("nx_wdnet._util.memory.available_memory", lambda: 2**30)
    with pytest.raises(MemoryError, match=r"p_forward=0\.9 with backward_ratio=1") as caught:
        arrays(100_000, 0.9)
    assert int(re.search(r"([\d,]+) edges", str(caught.value))[1].replace(",", "")) < 10**6
    A = arrays(600, 0.9)
    assert A.number_of_edges() > 0.9 * math.comb(600, 2)
    assert not A.is_multigraph()


def test_most_edges_is_exact():
    def run(**limit):
        rng = np.random.default_rng(1)
        grown = grow_forest_fire(ONE_NODE, n=300, p_forward=0.4, backward_ratio=1, rng=rng, **limit)
        return grown.target.tolist()

    targets = run()
    assert run(most_edges=len(targets)) == targets
    with pytest.raises(MemoryError, match=r"p_forward=0\.4 with backward_ratio=1"):
        run(most_edges=len(targets) - 1)


@pytest.mark.parametrize(("ambassadors", "edges"), [(0, 0), (1, 19), (2**31 - 1, 190)])
def test_ambassadors_without_fire(ambassadors, edges):
    assert arrays(20, 0, ambassadors=ambassadors).number_of_edges() == edges


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p_forward": 1, "backward_ratio": 0}, "must be below 1, got p_forward=1"),
        ({"backward_ratio": 2}, "must be below 1, .* backward_ratio=2"),
        ({"backward_ratio": -1}, "backward_ratio must be"),
        ({"ambassadors": 1.5}, "ambassadors must be a whole number"),
        ({"n": 1e6, "ambassadors": 1e6}, "ambassadors=1000000 needs about"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        arrays(**{"n": 10, "p_forward": 0.5} | arguments)
