import itertools
from functools import partial
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd

GROW = partial(wd.pa_graph, 600, alpha=0.2, beta=0.6, gamma=0.2, create_using=wd.ArrayGraph)
MODEL = SimpleNamespace(generate=GROW)
QUICK = {"statistics": {"edges": wd.ArrayGraph.number_of_edges}, "replicates": 20, "seed": 1}


@pytest.mark.parametrize(
    ("observed", "p_value"), [(-1, 2 / 202), (4, 12 / 202), (100, 1), (191.5, 20 / 202)]
)
def test_the_interval_and_p_value_of_known_replicates(observed, p_value):
    def holding(x):
        return wd.ArrayGraph([], [], graph_data={"x": x})

    values = itertools.count()
    model = SimpleNamespace(generate=lambda **_: holding(next(values)))
    statistics = {"x": lambda A: A.graph_data["x"]}
    result = wd.goodness_of_fit(holding(observed), model, statistics=statistics, replicates=201)
    assert result.simulated["x"].tolist() == list(range(201))
    assert result.interval["x"] == pytest.approx((5, 195))
    assert result.p_value["x"] == pytest.approx(p_value)


def test_the_default_statistics_of_degrees():
    G = GROW(seed=1, create_using=nx.MultiDiGraph)
    observed = wd.goodness_of_fit(G, MODEL, replicates=5, seed=1).observed
    for side, view in (("in", G.in_degree), ("out", G.out_degree)):
        degrees = [degree for _, degree in view]
        assert observed[f"max_{side}_degree"] == max(degrees)
        assert observed[f"q99_{side}_degree"] == pytest.approx(np.percentile(degrees, 99))


def test_a_graph_without_its_parallel_edges_warns():
    G = GROW(seed=1).simplify(weight=None, loops=True)
    with pytest.warns(RuntimeWarning, match=r"G has 0 parallel edges against about \d+ in a rep"):
        wd.goodness_of_fit(G, MODEL, **QUICK)


def test_a_graph_without_its_loops_warns():
    grow = partial(GROW, beta=0.55, rho=0.05)
    A = grow(seed=1)
    kept = A.source != A.target
    G = wd.ArrayGraph(A.source[kept], A.target[kept])
    with pytest.warns(RuntimeWarning, match="^G has 0 loops against"):
        wd.goodness_of_fit(G, SimpleNamespace(generate=grow), **QUICK)


def test_repeats_that_the_model_never_makes_warn():
    grow = partial(wd.arw_graph, 100, 2, p_link=0.5, p_jump=0.3, p_out=0.8)
    G = nx.MultiDiGraph(grow(seed=1))
    G.add_edges_from([*list(G.edges())[:30], *((node, node) for node in range(7))])
    model = SimpleNamespace(generate=grow)
    with pytest.warns(RuntimeWarning, match="30 parallel edges against about 0 .* 7 loops.*simpl"):
        wd.goodness_of_fit(G, model, **QUICK)
    assert wd.goodness_of_fit(wd.as_array_graph(G).simplify(), model, **QUICK).p_value["edges"] == 1


def test_the_models_own_graphs_do_not_warn():
    for seed in range(15):
        assert wd.goodness_of_fit(GROW(seed=seed), MODEL, **QUICK).p_value["edges"] == 1


def test_undefined_replicates_are_left_out_of_the_p_value():
    values = iter([0, *range(1, 10), *[np.nan] * 10])  # G's comes first
    options = QUICK | {"statistics": {"x": lambda A: next(values)}, "replicates": 19}
    with pytest.warns(RuntimeWarning, match="x for 10 replicate"):
        assert wd.goodness_of_fit(GROW(seed=1), MODEL, **options).p_value["x"] == 2 / 10
