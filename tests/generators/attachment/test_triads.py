"""Newcomers that prefer their own kind, or close triangles."""

from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import edge_list
from laws import LEVEL, assert_follows
from pa_law import draws
from scipy import stats

import nx_wdnet as wd

START = [(1, 0), (0, 1), (2, 0), (3, 0), (3, 2), (3, 3), (4, 3)]
KINDS = "xyxzy"
MATRIX = {("x", "y"): 4, ("x", "z"): 0, ("y", "x"): 0.2, ("y", "y"): 3}


def exact_law(m, kinds, times, *, p_triangle=0, affinity=1, aging=None, directed=True):
    """The edges of the newcomers, from the definition."""
    start = START if directed else START[1:]
    kinds, births = KINDS + kinds, [0] * 5 + list(times)

    def links(node, edges, made, anchor):
        if len(made) == m:
            yield made, 1
            return
        old = [v for v in range(node) if births[v] < births[node]]
        frozen = [(u, v) for u, v in (*start, *edges) if u in old]
        liking = [
            affinity.get((kinds[node], kinds[v]), 1)
            if isinstance(affinity, dict)
            else affinity ** (kinds[node] != kinds[v])
            for v in old
        ]
        scores = [
            (1 + sum((b == v) + (a == v and not directed) for a, b in frozen))
            * liking[v]
            * (1 / (births[node] - births[v]) ** 2 if aging else 1)
            for v in old
        ]
        near = [liking[v] * ((anchor, v) in frozen or (v, anchor) in frozen) for v in old]
        closing = [(v, p) for v, p in draws(near, made) if v is not None]
        chance = p_triangle if closing else 0
        options = [(v, p * chance, anchor) for v, p in closing]
        options += [(v, p * (1 - chance), v) for v, p in draws(scores, made)]
        for v, p, following in options:
            rest = [(made, 1)] if v is None else links(node, edges, (*made, v), following)
            yield from ((all_made, p * q) for all_made, q in rest)

    law = {(): 1.0}
    for node in range(5, len(kinds)):
        after = defaultdict(float)
        for edges, p in law.items():
            for made, q in links(node, edges, (), None):
                after[*edges, *((node, v) for v in made)] += p * q
        law = after
    return {edges: p for edges, p in law.items() if p}


@pytest.mark.filterwarnings("ignore:.*cut short")
@pytest.mark.parametrize(
    ("m", "kinds", "times", "options"),
    [
        (1, "xyz", [1, 2, 3], {"affinity": 0.2}),
        (2, "yx", [1, 2], {"affinity": 5}),
        (3, "y", [1], {"affinity": 0}),
        (2, "xy", [1, 2], {"affinity": MATRIX}),
        (3, "x", [1], {"p_triangle": 0.6}),
        (4, "x", [1], {"p_triangle": 1, "directed": False}),
        (2, "xx", [1, 2], {"p_triangle": 0.8}),
        (2, "xx", [1, 1], {"p_triangle": 0.8}),
        (3, "x", [1], {"p_triangle": 0.7, "affinity": MATRIX}),
        (2, "zy", [1, 2], {"p_triangle": 0.7, "affinity": 0.05}),
        (1, "yxy", [3, 4, 6], {"affinity": MATRIX, "aging": "age**-2"}),
        (2, "yx", [3, 4], {"affinity": 0.3, "aging": "age**-2", "p_triangle": 0.3}),
        (2, "yx", [3, 4], {"affinity": 3, "aging": "age**-2", "method": "linear"}),
    ],
)
def test_every_outcome_has_its_exact_probability(m, kinds, times, options):
    directed = options.get("directed", True)
    start = START if directed else START[1:]
    data = {"kind": list(KINDS), "time": [0] * 5}
    initial = wd.ArrayGraph(*zip(*start, strict=True), directed=directed, node_data=data)
    fixed = {"attributes": list(kinds), "attribute": "kind", "times": times, "zero_appeal": 1}
    fixed |= {"directed": directed, "create_using": wd.ArrayGraph}
    rng, n = np.random.default_rng(1), 5 + len(kinds)
    graphs = (wd.barabasi_albert_graph(n, m, rng, initial, **fixed | options) for _ in range(900))
    law = exact_law(m, kinds, times, **{k: v for k, v in options.items() if k != "method"})
    assert_follows((tuple(edge_list(A)[len(start) :]) for A in graphs), law)


def test_holme_kim_is_networkxs():
    """NetworkX draws all its candidates in advance, in a set; with two links that hardly shows."""

    def summary(G):
        degrees = np.array([degree for _, degree in G.degree])
        return sum(nx.triangles(G).values()), np.sum(degrees == 2), np.sum(degrees >= 8)

    ours = [summary(wd.barabasi_albert_graph(400, 2, i, p_triangle=0.6)) for i in range(60)]
    theirs = [summary(nx.powerlaw_cluster_graph(400, 2, 0.6, i)) for i in range(60)]
    assert stats.ttest_ind(ours, theirs).pvalue.min() > LEVEL


def test_many_values_and_a_rare_one_that_keeps_to_itself():
    values = [i % 500 for i in range(20_000)]
    with pytest.warns(RuntimeWarning, match="498 of 19998 steps"):
        A = wd.barabasi_albert_graph(
            20_000, 1, 1, attributes=values, affinity=0, zero_appeal=1, create_using=wd.ArrayGraph
        )
    assert A.node_data["attribute"].tolist() == values
    assert ((A.source - A.target)[1:] % 500 == 0).all()


def test_affinity_as_a_labelled_table():
    table = pd.DataFrame([[0, 1], [0, 1]], index=list("ab"), columns=list("ab"))
    G = wd.barabasi_albert_graph(
        40, 1, 1, directed=True, attributes=["b", "a"] * 20, affinity=table
    )
    assert {G.nodes[target]["attribute"] for _, target in G.edges} == {"b"}


def test_attributes_alone_are_only_assigned():
    G = wd.barabasi_albert_graph(4000, 2, 1, attributes={"a": 0.8, "b": 0.2})
    share = np.mean([value == "a" for _, value in G.nodes(data="attribute")])
    assert share == pytest.approx(0.8, abs=0.03)
    assert abs(wd.nominal_assortativity(G, "attribute")) < 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"affinity": 0.5}, "affinity=0.5 needs attributes"),
        ({"p_triangle": 1.5}, "p_triangle must be between 0 and 1"),
        ({"attributes": ["a"] * 3}, "attributes must have one value per newcomer"),
        ({"attributes": {"a": 1}, "affinity": -1}, "affinity must be finite and at least 0"),
        ({"attributes": {"a": 1}, "affinity": {("a", "A"): 2}}, r"got \('a', 'A'\)"),
        ({"attributes": {"a": 1}, "affinity": "a"}, "a number, or a mapping"),
        ({"times": [1]}, r"one value per newcomer \(6\)"),
    ],
)
def test_errors(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wd.barabasi_albert_graph(9, 2, **arguments)
