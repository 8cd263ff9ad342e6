"""Null models that keep mutual pairs, and the annealing of the wiring."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import edge_list
from laws import assert_follows

import nx_wdnet as wd

TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def kinds_of_ends(edges):
    edges = set(edges)
    return Counter((end, side, e[::-1] in edges) for e in edges for side, end in enumerate(e))


def noise(nodes, edges, *, directed, seed):
    G = nx.gnm_random_graph(nodes, edges, directed=directed, seed=seed)
    rng = np.random.default_rng(seed)
    nx.set_edge_attributes(G, {edge: rng.lognormal() for edge in G.edges}, "weight")
    return G


@pytest.mark.parametrize(
    "edges",
    [
        TRIANGLE,
        [*TRIANGLE, (0, 3), (3, 0), (1, 4), (4, 1)],
        [(0, 1), (1, 0), (1, 2), (2, 1), (3, 4), (4, 3), (2, 0)],
        [(0, 1), (1, 0), (2, 3), (3, 2)],
    ],
)
def test_every_graph_with_these_mutual_pairs_is_equally_likely(edges):
    A = wd.ArrayGraph(*zip(*edges, strict=True))
    graphs = []
    joined = len({frozenset(edge) for edge in edges})
    for pairs in combinations(combinations(range(A.number_of_nodes()), 2), joined):
        for dyads in product(*([[(u, v)], [(v, u)], [(u, v), (v, u)]] for u, v in pairs)):
            found = [edge for dyad in dyads for edge in dyad]
            if len(found) == len(edges) and kinds_of_ends(found) == kinds_of_ends(edges):
                graphs.append(tuple(sorted(found)))
    assert len(graphs) > 1
    null = wd.NullModel(A, reciprocity=True)
    drawn = [tuple(sorted(edge_list(null.generate(seed=seed)))) for seed in range(600)]
    assert_follows(drawn, dict.fromkeys(graphs, 1 / len(graphs)))


@pytest.mark.parametrize("keep", ["degrees", "weights", "strengths"])
@pytest.mark.parametrize("groups", [None, {node: node % 2 for node in range(40)}])
def test_what_stays_with_reciprocity(keep, groups):
    G = noise(40, 120, directed=True, seed=1)
    G.add_weighted_edges_from([(v, u, 2 * w) for u, v, w in list(G.edges(data="weight"))[::2]])
    G.add_edge(3, 3, weight=7.0)
    table = nx.to_pandas_edgelist(G)
    null = wd.NullModel(table, keep=keep, groups=groups, reciprocity=True, annealing=1000)
    H = nx.from_pandas_edgelist(null.generate(seed=1), edge_attr=True, create_using=nx.DiGraph)
    assert kinds_of_ends(H.edges) == kinds_of_ends(G.edges)
    assert H[3][3]["weight"] == 7
    assert sorted(nx.to_pandas_edgelist(H).weight) == sorted(table.weight)
    assert (len(H.edges & G.edges) < len(G.edges) / 2) == (keep != "weights")
    if groups:
        between = [Counter((u % 2, v % 2) for u, v in X.edges) for X in (G, H)]
        assert between[0] == between[1]
    if keep == "degrees":
        strengths = dict(G.out_degree(weight="weight"))
        assert dict(H.out_degree(weight="weight")) == pytest.approx(strengths)
    elif keep == "strengths":
        assert null.strength_error(H) < 0.03
    else:
        matrices = [nx.to_numpy_array(X, nodelist=range(40)) for X in (G, H)]
        returned = [np.minimum(W, W.T).sum() for W in matrices]
        assert returned[0] == pytest.approx(returned[1])


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (nx.path_graph(4), {}, "needs a directed G"),
        (pd.DataFrame({"source": [0, 0], "target": [1, 1]}), {}, r"simplify\(\)"),
        (TRIANGLE, {"simple": False}, "simple cannot be False"),
    ],
)
def test_refusals(G, options, message):
    with pytest.raises(ValueError, match=message):
        wd.NullModel(G, reciprocity=True, **options)


@pytest.mark.parametrize("directed", [True, False])
def test_kept_strengths_find_no_assortativity_in_noise(directed):
    scores = []
    for seed in range(4):
        G = noise(400, 2000, directed=directed, seed=seed)
        null = wd.NullModel(G, keep="strengths", annealing=300)
        statistics = {"r": wd.weighted_assortativity}
        result = wd.goodness_of_fit(G, null, statistics=statistics, replicates=8, seed=seed)
        scores.append(result.z_score["r"])
    assert abs(np.mean(scores)) < 1.5


@pytest.mark.parametrize("directed", [True, False])
def test_annealing_keeps_degrees_groups_and_a_simple_graph(directed):
    G = noise(30, 150, directed=directed, seed=1)
    groups = {node: node % 3 for node in G}
    H = wd.NullModel(G, keep="strengths", groups=groups, annealing=500).generate(seed=1)
    assert (dict(H.degree), nx.number_of_selfloops(H)) == (dict(G.degree), 0)
    pair = tuple if directed else frozenset
    between = [Counter(pair([u % 3, v % 3]) for u, v in X.edges) for X in (G, H)]
    assert between[0] == between[1]
