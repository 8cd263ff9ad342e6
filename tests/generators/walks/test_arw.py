from collections import defaultdict

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from graphs import contents, edge_list
from laws import LEVEL, assert_follows, p_value
from plain_walk import plain_arw
from processes import assert_interruptible
from scipy import stats

import nx_wdnet as wd

EDGES, VALUES = [(1, 0), (2, 1), (2, 0), (3, 2)], ["x", "y", "y", "x", "y"]  # node 4 is isolated
PLAIN = {"p_link": 0.5, "p_jump": 0.3, "p_out": 0.7}
MIXED = {"p_same": 0.7, "p_diff": 0.2, "p_jump": 0.3, "p_out": 0.7}


def arrays(n, m, seed=1, **arguments):
    return wd.arw_graph(n, m, seed=seed, create_using=wd.ArrayGraph, **arguments)


def seed_law(values, value, p_same, p_diff):
    sides = [[v for v, own in enumerate(values) if (own == value) == same] for same in (1, 0)]
    seeds = defaultdict(float)
    for side, p in zip(sides, (p_same, p_diff), strict=True):
        for v in side or range(len(values)):
            seeds[v] += p / (p_same + p_diff) / len(side or values)
    return seeds


def exact_law(edges, values, value, m, *, p_same, p_diff, p_jump, p_out):
    """One newcomer's links, by pushing the walk's distribution along until it is absorbed."""
    seeds = seed_law(values, value, p_same, p_diff)
    states = {(v, v, ()): p for v, p in seeds.items()}
    law = defaultdict(float)
    while sum(states.values()) > 1e-11:
        following = defaultdict(float)
        for (seed, at, links), p in states.items():
            chance = 0 if at in links else p_same if values[at] == value else p_diff
            outs, ins = [v for u, v in edges if u == at], [u for u, v in edges if v == at]
            moves = [(seed, seed, p_jump)]
            for options, q in ((outs or ins, p_out), (ins or outs, 1 - p_out)):
                moves += [(seed, v, (1 - p_jump) * q / len(options)) for v in options]
            if not outs + ins:
                moves += [(v, v, (1 - p_jump) * q) for v, q in seeds.items()]
            for after, q in (((*links, at), chance), (links, 1 - chance)):
                if q and len(after) == m:
                    law[after] += p * q
                elif q:
                    for *place, r in moves:
                        following[*place, after] += p * q * r
        states = following
    return law


def sampled(m, newcomers, **arguments):
    start = wd.ArrayGraph(*zip(*EDGES, strict=True), num_nodes=5, node_data={"attribute": VALUES})
    rng = np.random.default_rng(1)
    if "p_link" not in arguments:
        arguments["attributes"] = newcomers
    for _ in range(4000):
        A = arrays(5 + len(newcomers), m, rng, initial_graph=start, **arguments)
        yield tuple(A.target[len(EDGES) :].tolist())


@pytest.mark.parametrize(
    ("m", "value", "arguments"),
    [(2, "x", MIXED), (3, "y", MIXED | {"p_out": 0.1}), (2, "new", MIXED), (2, None, PLAIN)],
)
def test_the_law_of_a_walk(m, value, arguments):
    same, diff = arguments.get("p_same", 0.5), arguments.get("p_diff", 0.5)
    values = VALUES if value else [None] * 5
    moves = {"p_jump": arguments["p_jump"], "p_out": arguments["p_out"]}
    law = exact_law(EDGES, values, value, m, p_same=same, p_diff=diff, **moves)
    assert_follows(sampled(m, [value], **arguments), law)


def test_the_law_of_two_walks_in_a_row():
    law = {}
    for (first,), p in exact_law(EDGES, VALUES, "x", 1, **MIXED).items():
        grown = exact_law([*EDGES, (5, first)], [*VALUES, "x"], "y", 2, **MIXED)
        law |= {(first, *links): p * q for links, q in grown.items()}
    assert_follows(sampled([1, 2], ["x", "y"], **MIXED), law)


def test_a_biased_walk_would_be_caught():
    law = exact_law(EDGES, VALUES, "x", 2, **MIXED)
    assert p_value(sampled(2, ["x"], **MIXED | {"p_out": 0.5}), law) < LEVEL


def test_long_runs_match_the_plain_version():
    values = np.random.default_rng(0).integers(3, size=300).tolist()
    start = wd.ArrayGraph([1, 2, 3], [0, 1, 2], node_data={"attribute": values[:4]})

    def summary(edges):
        g = ig.Graph(edges, directed=True)
        return g.maxdegree(), g.transitivity_undirected(), g.assortativity_nominal(values)

    options = {"initial_graph": start, "attributes": values[4:], **MIXED}
    ours = [summary(edge_list(arrays(300, 3, i, **options))) for i in range(200)]
    runs = (plain_arw(edge_list(start), values, [3] * 296, **MIXED, seed=i) for i in range(200))
    assert stats.ttest_ind(ours, list(map(summary, runs))).pvalue.min() > LEVEL


@pytest.mark.parametrize("name", ["p_link", "p_jump"])
def test_clustering_rises(name):
    graphs = [arrays(5000, 4, **PLAIN | {name: p}) for p in (0.1, 0.4, 0.8)]
    assert np.diff([wd.average_weighted_clustering(A) for A in graphs]).min() > 0.01


def test_assortativity_rises():
    shares = {"a": 0.5, (1, 2): 0.3, 7: 0.2}
    graphs = [arrays(5000, 2, attributes=shares, **MIXED | {"p_same": p}) for p in (0.05, 0.2, 0.9)]
    low, even, high = (wd.nominal_assortativity(A, "attribute") for A in graphs)
    assert low < -0.1 < even < 0.2 < 0.3 < high
    assert_follows(graphs[0].node_data["attribute"].tolist(), shares)


def test_out_degrees():
    assert_follows(np.bincount(arrays(5000, 2.3, **PLAIN).source)[4:].tolist(), {2: 0.7, 3: 0.3})
    A = arrays(6, [9, 0, 1, 2], **PLAIN | {"p_jump": 0.1})
    assert np.bincount(A.source).tolist() == [0, 1, 2, 0, 1, 2]


def test_types_and_initial_graphs():
    start = nx.DiGraph([("a", "b", {"weight": 3})])
    nx.set_node_attributes(start, {"a": "x", "b": "y"}, "kind")
    options = {"initial_graph": start, "attributes": ["y", "z"], "attribute": "kind", **MIXED}
    G = wd.arw_graph(4, 2, **options, seed=1)
    assert type(G) is nx.DiGraph
    assert dict(G.nodes(data="kind")) == {"a": "x", "b": "y", 2: "y", 3: "z"}
    assert (G["a"]["b"], G[2]["a"]) == ({"weight": 3}, {"weight": 1})
    g = wd.arw_graph(4, 2, **options, seed=1, create_using=ig.Graph)
    assert contents(wd.as_array_graph(g)) == contents(arrays(4, 2, **options))
    assert arrays(4, 1, attributes=list("pqpq"), **MIXED).node_data["attribute"].tolist() == [
        *"pqpq"
    ]


@pytest.mark.parametrize(
    "arguments",
    [
        PLAIN | {"p_jump": 1},
        PLAIN | {"initial_graph": nx.DiGraph([(0, 1), (2, 3), (4, 5)])},
        MIXED | {"p_diff": 0, "attributes": [0, 1, 2, 3, 4, 0, 5, 6]},
    ],
)
def test_walks_that_cannot_finish_give_up_with_one_warning(arguments):
    with pytest.warns(RuntimeWarning, match=r"\d of \d newcomers gave up") as caught:
        arrays(8, 3, **arguments)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (PLAIN | {"p_link": 0}, "p_link must be at least 1e-06"),
        (PLAIN | {"p_out": 2}, "p_out must be between"),
        (PLAIN | {"attributes": {"a": 1}}, "give p_link without attributes"),
        (MIXED, "and no attributes"),
        (MIXED | {"p_same": 0, "attributes": {"a": 1}}, "p_same=0 can never"),
        (MIXED | {"p_diff": 0, "attributes": range(10)}, "p_diff=0 can never"),
        (MIXED | {"attributes": {"a": 0.5}}, "must sum to 1"),
        (MIXED | {"attributes": [[1], [2]]}, "hashable"),
        (MIXED | {"attributes": [1] * 11}, "attributes must have one value per newcomer"),
        (MIXED | {"attributes": [1] * 3, "m": [1] * 4}, "per newcomer, which is 4"),
        (
            MIXED | {"attributes": {"a": 1}, "initial_graph": nx.DiGraph([(0, 1)])},
            "no node of init",
        ),
        (MIXED | {"n": 1000, "attributes": ["red", "blue"]}, "would leave most"),
        (PLAIN | {"m": -1}, "m must be between"),
        (PLAIN | {"initial_graph": nx.path_graph(2)}, "initial_graph is undirected"),
        (PLAIN | {"n": 1e13}, "needs about"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        wd.arw_graph(**{"n": 10, "m": 2, **arguments})


def test_ctrl_c_stops_a_walk():
    call = "wd.arw_graph(1e4, 5, p_link=1e-6, p_jump=0.1, p_out=0.5, create_using=wd.ArrayGraph)"
    assert_interruptible("wd.arw_graph", call)
