"""What a null model keeps, and that the rest is uniform."""

import pickle
from collections import Counter
from functools import partial
from itertools import combinations, permutations

import igraph as ig
import joblib
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from graphs import contents, edge_list
from laws import assert_follows
from processes import assert_interruptible
from scipy import sparse, stats

import nx_wdnet as wd

ARRAYS = {"create_using": wd.ArrayGraph}
TRIANGLE = [(0, 1), (1, 2), (2, 0)]
SMALL = {
    "a directed triangle": (True, TRIANGLE, None),
    "a triangle that no swap reverses": (True, [*TRIANGLE, (3, 0), (3, 1), (3, 2), (4, 3)], None),
    "directed": (True, [*TRIANGLE, (0, 3), (3, 1), (1, 0)], None),
    "directed, in groups": (True, [*TRIANGLE, (3, 4), (4, 0), (2, 3)], [0, 0, 1, 1, 0]),
    "undirected": (False, [*TRIANGLE, (0, 3), (3, 4), (1, 5)], None),
    "bipartite": (False, [(0, 3), (4, 0), (1, 4), (1, 5), (5, 2)], [0, 0, 0, 1, 1, 1]),
}


def wiring(pairs, directed):
    return tuple(sorted(pair if directed else tuple(sorted(pair)) for pair in pairs))


def kept(pairs, directed, groups):
    ends = [(node, side * directed) for pair in pairs for side, node in enumerate(pair)]
    return Counter(ends), groups and wiring([(groups[u], groups[v]) for u, v in pairs], directed)


def sample(null, count):
    return [wiring(edge_list(null.generate(seed=i)), null._graph.directed) for i in range(count)]


@pytest.mark.parametrize("name", SMALL)
def test_every_simple_graph_is_equally_likely(name):
    directed, pairs, groups = SMALL[name]
    A = wd.ArrayGraph(*zip(*pairs, strict=True), directed=directed)
    possible = (permutations if directed else combinations)(range(A.number_of_nodes()), 2)
    goal = kept(pairs, directed, groups)
    graphs = [x for x in combinations(possible, len(pairs)) if kept(x, directed, groups) == goal]
    assert len(graphs) > 1
    assert_follows(
        sample(wd.NullModel(A, groups=groups), 2000), dict.fromkeys(graphs, 1 / len(graphs))
    )


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("groups", [None, [0, 0, 1]])
def test_every_matching_of_ends_is_equally_likely(directed, groups):
    pairs = [(0, 1), (0, 1), (2, 2), (1, 2)]
    source, target = zip(*pairs, strict=True)
    orders = (
        (source + x for x in permutations(target)) if directed else permutations(source + target)
    )
    made = Counter(wiring(zip(x[:4], x[4:], strict=True), directed) for x in orders)
    goal = kept(pairs, directed, groups)
    made = Counter({x: n for x, n in made.items() if kept(x, directed, groups) == goal})
    null = wd.NullModel(wd.ArrayGraph(source, target, directed=directed), groups=groups)
    assert_follows(sample(null, 2000), {x: n / made.total() for x, n in made.items()})


def test_every_order_of_weights_is_equally_likely():
    star = wd.ArrayGraph([0, 0, 0], [1, 2, 3], edge_data={"weight": [1, 2, 3]})
    with pytest.warns(RuntimeWarning, match="almost no swap.*keep='weights' would work"):
        nulls = [wd.NullModel(star), wd.NullModel(star, keep="weights")]
    for null in nulls:
        orders = [tuple(null.generate(seed=i).strength("in")[1:]) for i in range(600)]
        assert_follows(orders, dict.fromkeys(permutations([1, 2, 3]), 1 / 6))


@pytest.mark.filterwarnings("ignore:only .* swap")
def test_rewiring_to_an_assortativity_reverses_triangles_too():
    A = wd.ArrayGraph(*zip(*SMALL["a triangle that no swap reverses"][1], strict=True))
    options = {"simple": True, "history": True}
    seen = []
    for seed in range(100):
        result = wd.rewire_assortativity(A, {("out", "out"): (-1, 1)}, **options, seed=seed)
        target = A.target.copy()
        for e, f in result.history:
            target[[e, f]] = target[[f, e]]
        assert target.tolist() == result.graph.target.tolist()
        seen.append((0, 1) in edge_list(result.graph))
    assert_follows(seen, {True: 0.5, False: 0.5})


@pytest.fixture(scope="module")
def flows():
    options = {"weights": stats.lognorm(1), "target_preference": "ins + 20", **ARRAYS}
    A = wd.pa_graph(
        900, alpha=0.05, beta=0.9, gamma=0.05, source_preference="outs + 20", seed=1, **options
    )
    table = A.simplify().to_pandas()[["source", "target", "weight"]]
    table[["source", "target"]] = table[["source", "target"]].map("n{}".format)
    return table.assign(row=range(len(table)))


def triples(G):
    A = wd.as_array_graph(G)
    return sorted(A.to_pandas()[["source", "target", "weight"]].values.tolist())


@pytest.mark.parametrize("keep", ["degrees", "weights", "strengths"])
def test_every_type_comes_back_as_it_came(flows, keep):
    A = wd.as_array_graph(flows)
    A.node_data["size"] = np.arange(A.number_of_nodes())
    rows = flows[["source", "target", "weight"]].values.tolist()
    forms = [
        *(flows.copy(), pl.from_pandas(flows), flows.set_index(["source", "target"]).weight),
        *(A.to_igraph(), A.to_networkx(create_using=nx.DiGraph), A.to_scipy(), A),
        *([tuple(row) for row in rows], [(u, v, {"weight": w}) for u, v, w in rows]),
        pd.DataFrame(A.to_scipy().toarray(), A.labels, A.labels),
    ]
    for G in forms:
        null, before = wd.NullModel(G, keep=keep, annealing=600), triples(G)
        H = pickle.loads(pickle.dumps(null)).generate(seed=1)
        assert type(H) is type(G)
        assert triples(G) == before != triples(H) == triples(null.generate(seed=1, **ARRAYS))
        assert sorted(w for *_, w in triples(H)) == sorted(flows.weight)
    B = wd.NullModel(A, keep=keep, annealing=600).generate(seed=1)
    assert (B.labels, contents(B)[4]) == (A.labels, contents(A)[4])
    assert (B.degree("in") == A.degree("in")).all()
    assert (B.source == A.source).all()
    assert (B.target == A.target).all() == (keep == "weights")
    assert (B.edge_data["weight"] == A.edge_data["weight"]).all() == (keep == "degrees")
    assert B.to_igraph().is_simple()


def test_the_model_keeps_its_own_copy(flows):
    table, A = flows.copy(), wd.as_array_graph(flows)
    nulls = [wd.NullModel(G, keep="weights") for G in (table, A)]
    expected = triples(nulls[0].generate(seed=1))
    table["weight"] = A.edge_data["weight"][:] = 0
    assert [triples(null.generate(seed=1)) for null in nulls] == [expected] * 2


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("simple", [True, False])
def test_strengths_are_nearly_kept_and_the_error_is_reported(flows, directed, simple):
    A = wd.as_array_graph(flows, directed=directed).simplify()
    null = wd.NullModel(A, keep="strengths", simple=simple)
    H = null.generate(seed=1, create_using=nx.MultiDiGraph if directed else nx.MultiGraph)
    views = (H.out_degree, H.in_degree) if directed else (H.degree,) * 2
    found = [[view(node, "weight") for node in A.labels] for view in views]
    goal = np.array([A.strength("out"), A.strength("in")])
    error = np.abs(found - goal).sum() / goal.sum()
    assert H.graph["strength_error"] == pytest.approx(error) == null.strength_error(H)
    assert (
        error < 0.02 < 0.2 < null.strength_error(wd.NullModel(A, keep="weights").generate(seed=1))
    )


def test_a_large_error_warns():
    G = nx.DiGraph([(i, i + 1, {"weight": 10.0**i}) for i in range(12)])
    with pytest.warns(RuntimeWarning, match=r"strengths are off by \d+% of their sum"):
        wd.NullModel(G, keep="strengths", annealing=1).generate(seed=1)


def test_repeats_come_and_go_as_asked():
    G = nx.davis_southern_women_graph()
    H = wd.NullModel(G, simple=False, groups="bipartite").generate(seed=1)
    assert (type(H), nx.is_bipartite(H)) == (nx.MultiGraph, True)
    assert nx.Graph(H).size() < H.size() == G.size()
    again = wd.NullModel(H, simple=True, groups="bipartite").generate(seed=1, create_using=ig.Graph)
    assert (again.is_simple(), again.is_bipartite()) == (True, True)
    assert again.degree() == [degree for _, degree in G.degree]


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (nx.star_graph(30), {}, "almost no swap"),
        (nx.gnp_random_graph(40, 0.95, 1, directed=True), {"keep": "strengths"}, "almost no swap"),
        (sparse.csr_array(np.arange(900).reshape(30, 30)), {}, "where the weights lie; keep="),
        (np.arange(900).reshape(30, 30), {"simple": False}, "parallel edges; keep='weights'"),
        (nx.gnp_random_graph(60, 0.58, 1, directed=True), {}, "keep most of its edges; keep='w"),
        (nx.path_graph(9), {"keep": "weights"}, "gives G itself"),
    ],
)
def test_a_graph_without_freedom_warns(G, options, message):
    with pytest.warns(RuntimeWarning, match=message):
        wd.NullModel(G, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep": "degree"}, "keep must be one of"),
        ({"sweeps": 0}, "sweeps must be at least 1"),
        ({"groups": {0: "a"}}, "groups has no value for node 1"),
        ({"simple": True}, "no simple graph has the degrees"),
        ({"simple": True, "keep": "weights"}, "keeps the loops"),
        ({"weight": "cost"}, "weight='cost' is an attribute of no edge"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        wd.NullModel([(0, 1), (0, 1)], **options)


def test_z_scores_of_numbers_vectors_and_mappings(flows):
    null = wd.NullModel(flows)
    statistics = {
        "number": wd.weighted_assortativity,
        "vector": lambda A: A.strength("in"),
        "kept": lambda A: A.strength("out"),
        "mapping": wd.assortativity_profile,
    }
    result = wd.goodness_of_fit(flows, null, statistics=statistics, replicates=30, seed=1)
    with joblib.parallel_config("threading", n_jobs=2):
        rows = wd.simulate(null.generate, statistics["vector"], 30, seed=1)
    seen, varies = wd.as_array_graph(flows).strength("in"), rows.any(axis=0)
    z = (seen - rows.mean(axis=0))[varies] / rows.std(axis=0, ddof=1)[varies]
    assert (result.simulated["vector"] == rows).all()
    assert result.z_score["vector"][varies] == pytest.approx(z)
    assert np.array(result.interval["vector"]) == pytest.approx(
        np.quantile(rows, [0.025, 0.975], 0)
    )
    assert (result.z_score["kept"] == 0).all()
    assert (result.p_value["kept"] == 1).all()
    for field in (result.z_score, result.p_value, result.mean, result.observed):
        assert field["mapping"]["out", "in"] == pytest.approx(field["number"])
    assert len(result.to_pandas()) == 5 + 2 * len(seen)
    assert f"... and {len(seen) - 8} more" in str(result)


def test_statistics_that_change_their_shape(flows):
    null, options = wd.NullModel(flows), {"replicates": 9, "seed": 1}
    counts = {"x": lambda A: dict(Counter(wd.weighted_triangles(A, weight=None).tolist()))}
    with pytest.warns(RuntimeWarning, match=r"undefined.*\d+ of the \d+ entries of x"):
        wd.goodness_of_fit(flows, null, statistics=counts, **options)
    distinct = {"x": lambda A: np.unique(wd.weighted_triangles(A, weight=None))}
    with pytest.raises(RuntimeError, match="must always return the shape"):
        wd.goodness_of_fit(flows, null, statistics=distinct, **options)


def test_default_statistics_are_those_that_the_null_changes():
    G = nx.les_miserables_graph()
    weighted = wd.goodness_of_fit(G, wd.NullModel(G, keep="weights"), replicates=9, seed=1).observed
    expected = [wd.weighted_assortativity(G), wd.average_weighted_clustering(G)]
    assert list(weighted.values()) == pytest.approx(expected)
    plain = wd.goodness_of_fit(G, wd.NullModel(G, weight=None), replicates=9, seed=1).observed
    assert list(plain) == ["assortativity", "clustering"]


@pytest.mark.parametrize("options", ["sweeps=10**9", "keep='strengths', annealing=10**7"])
def test_ctrl_c(options):
    setup = f"import networkx as nx; null = wd.NullModel(nx.les_miserables_graph(), {options})"
    assert_interruptible(setup, "null.generate()")


def test_replicates_do_not_depend_on_the_workers(flows):
    null = wd.NullModel(flows, keep="strengths", annealing=1000)
    run = partial(wd.simulate, null.generate, wd.weighted_assortativity, 4, seed=1)
    alone = run()
    assert len(set(alone)) == 4
    assert run(n_jobs=2).tolist() == alone.tolist()
