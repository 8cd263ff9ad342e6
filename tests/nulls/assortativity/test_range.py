import json
import re
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats
from scipy.optimize import linprog

import nx_wdnet as wd

PAIRS = list(product(["out", "in"], repeat=2))
TINY = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 0), (3, 2), (0, 1)]


def degrees(G, mode):
    return dict(G.out_degree if mode == "out" else G.in_degree)


@pytest.mark.parametrize(("x", "y"), PAIRS)
def test_directed_range_is_that_of_all_rewirings(x, y):
    G = nx.MultiDiGraph(TINY)
    first = [degrees(G, x)[u] for u, _ in TINY]
    orders = set(permutations(degrees(G, y)[v] for _, v in TINY))
    values = [np.corrcoef(first, order)[0, 1] for order in orders]
    assert wd.assortativity_range(G, x, y) == pytest.approx((min(values), max(values)))


def matchings(ends):
    if not ends:
        yield []
    for i in range(1, len(ends)):
        for rest in matchings(ends[1:i] + ends[i + 1 :]):
            yield [(ends[0], ends[i]), *rest]


@pytest.mark.parametrize("G", [nx.star_graph(3), nx.path_graph(5), nx.bull_graph()], ids=str)
def test_undirected_range_is_that_of_all_rewirings(G):
    pairs = np.array(list(matchings([d for _, d in G.degree for _ in range(d)])))
    values = [np.corrcoef(p.ravel(), p[:, ::-1].ravel())[0, 1] for p in pairs]
    assert wd.assortativity_range(G) == pytest.approx((min(values), max(values)))


def direct_range(G, pair, constraints):
    """One variable for every pair of classes: its number of edges."""
    m, kind = G.number_of_edges(), {node: (G.out_degree(node), G.in_degree(node)) for node in G}
    ends = [np.array([kind[edge[side]] for edge in G.edges()]) for side in (0, 1)]
    (rows, p), (columns, q) = (np.unique(e, axis=0, return_counts=True) for e in ends)

    def coefficient(x, y):
        a, b = int(x == "in"), int(y == "in")
        s = (rows[:, a] - ends[0][:, a].mean()) / ends[0][:, a].std()
        t = (columns[:, b] - ends[1][:, b].mean()) / ends[1][:, b].std()
        return np.outer(s, t).ravel()  # divided by m, it would drown in the solver's tolerance

    by_row = sparse.kron(sparse.eye(len(p)), np.ones((1, len(q))))
    by_column = sparse.kron(np.ones((1, len(p))), sparse.eye(len(q)))
    options = {"A_eq": sparse.vstack([by_row, by_column]), "b_eq": np.append(p, q)}
    if constraints:
        held = np.array([coefficient(*key) for key in constraints])
        low, high = np.array([np.broadcast_to(v, 2) for v in constraints.values()]).T
        options |= {"A_ub": np.vstack([held, -held]), "b_ub": m * np.append(high, -low)}
    return tuple(sign * linprog(sign * coefficient(*pair), **options).fun / m for sign in (1, -1))


@pytest.fixture(scope="module")
def G():
    return wd.pa_graph(2500, alpha=0.15, beta=0.7, gamma=0.15, seed=1)


@pytest.mark.parametrize(
    ("pair", "constraints"),
    [
        (("in", "out"), None),
        (("out", "in"), {("out", "out"): 0.3}),
        (("out", "in"), {("in", "out"): (-0.1, 0.1), ("out", "in"): (-0.05, 1)}),
        (("in", "in"), {("out", "out"): 0.2, ("out", "in"): (0.1, 0.15), ("in", "out"): 0.1}),
    ],
)
def test_against_the_whole_linear_programme(G, pair, constraints):
    ours = wd.assortativity_range(G, *pair, constraints=constraints)
    assert ours == pytest.approx(direct_range(G, pair, constraints), abs=1e-6)


def test_a_constraint_at_the_very_end_of_its_range(G):
    top = wd.assortativity_range(G, "out", "out")[1]
    ours = wd.assortativity_range(G, "in", "in", constraints={("out", "out"): top})
    near = direct_range(G, ("in", "in"), {("out", "out"): top - 1e-10})
    assert ours == pytest.approx(near, abs=1e-4)


def test_weights_play_no_part():
    options = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3, "seed": 1, "create_using": wd.ArrayGraph}
    A = wd.pa_graph(100, weights=stats.expon(), **options)
    A.edge_data["weight"][:10] = 0
    assert wd.assortativity_range(A) == wd.assortativity_range(wd.ArrayGraph(A.source, A.target))


def test_constraints_that_cannot_be_met(G):
    with pytest.raises(ValueError, match=r"constraints is unreachable.*-0.99.*range is \[-0\."):
        wd.assortativity_range(G, constraints={("out", "out"): -0.99})
    with pytest.raises(ValueError, match=r"unreachable.*given \('out', 'out'\): 0.8"):
        wd.assortativity_range(G, constraints={("out", "out"): 0.8, ("in", "in"): -0.3})


def test_a_rough_range_still_decides_rightly(G, monkeypatch):
    given = {("out", "out"): 0.8}
    low, high = wd.assortativity_range(G, "in", "in", constraints=given)
    monkeypatch.setattr("nx_wdnet.nulls.assortativity._range._MANY_CLASSES", 0)
    with pytest.raises(ValueError, match="range is within") as caught:
        wd.rewire_assortativity(G, given | {("in", "in"): low - 0.002})
    shown = json.loads(re.search(r"\[.*\]", str(caught.value))[0])
    assert low - 0.002 < shown[0] <= low + 1e-6 < high - 1e-6 <= shown[1]
    assert wd.rewire_assortativity(G, given | {("in", "in"): low + 0.002}, seed=1).converged


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.cycle_graph(5), "undefined.*regular"),
        (nx.path_graph(2), "1 edge.*at least two"),
        (nx.DiGraph(), "0 edge"),
        (nx.DiGraph([(1, 0), (2, 0), (3, 1)]), "all sources have the same out-degree"),
    ],
)
def test_undefined_coefficients(graph, message):
    with pytest.raises(ValueError, match=message):
        wd.assortativity_range(graph)
    with pytest.raises(ValueError, match=message):
        wd.rewire_assortativity(graph, {("out", "in"): 0} if graph.is_directed() else 0)
