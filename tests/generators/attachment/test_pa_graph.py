"""What pa_graph returns: types, attributes, initial graphs and seeds."""

import copy
import dataclasses
import inspect
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents, edge_list, layout, real_table
from scipy import stats

import nx_wdnet as wd

RICH = {
    "alpha": 0.2,
    "beta": 0.5,
    "gamma": 0.1,
    "xi": 0.1,
    "rho": 0.1,
    "weights": stats.gamma(5, scale=0.2),
    "edges_per_step": stats.poisson(2, loc=1),
    "fitness": stats.uniform(1, 2),
    "source_preference": "log(outs + 1) + 1",
    "target_preference": (0.5, 1, 1, 0.7, 1),
    "group_probs": [0.4, 0.6],
    "reciprocal_probs": [[0.4, 0.1], [0.2, 0.5]],
}


def arrays(steps, **arguments):
    return wd.pa_graph(steps, create_using=wd.ArrayGraph, **{"seed": 1, **arguments})


def test_attributes_agree_with_the_edges():
    G = wd.pa_graph(300, **RICH, seed=1)
    assert type(G) is nx.MultiDiGraph
    assert list(G) == list(range(len(G)))
    for node, data in G.nodes(data=True):
        outs, ins = G.out_degree(node, "weight"), G.in_degree(node, "weight")
        assert data.pop("group") in (0, 1)
        assert 1 <= data.pop("fitness") <= 3
        assert data == pytest.approx(
            {
                "out_strength": outs,
                "in_strength": ins,
                "source_preference": np.log(outs + 1) + 1,
                "target_preference": 0.5 * outs + ins**0.7 + 1,
            }
        )
    assert {step for *_, step in G.edges(data="step")} == set(range(301))
    assert {code for *_, code in G.edges(data="scenario")} == set(wd.Scenario)


def test_an_undirected_loop_counts_twice():
    G = wd.pa_graph(100, beta=0.5, rho=0.5, directed=False, weights=1.5, seed=1)
    assert type(G) is nx.MultiGraph
    for node, strength in G.degree(weight="weight"):
        assert G.nodes[node] == {"strength": strength, "preference": strength + 1}


def test_one_seed_gives_one_network_in_every_type():
    A = arrays(200, **RICH)
    assert contents(wd.as_array_graph(wd.pa_graph(200, **RICH, seed=1, create_using=ig.Graph))) == (
        contents(A)
    )
    multi = wd.pa_graph(200, **RICH, seed=1)
    assert sorted(multi.edges(data="weight")) == sorted(edge_list(A, "weight"))
    simple = wd.pa_graph(200, **RICH, seed=1, create_using=nx.DiGraph)
    assert simple.number_of_edges() < multi.number_of_edges()
    assert np.allclose(nx.to_numpy_array(simple), nx.to_numpy_array(multi))


def test_results_can_be_written_to_files(tmp_path):
    start = nx.DiGraph([("a", "b", {"road": "x"})])
    G = wd.pa_graph(2000, **RICH, seed=1, initial_graph=start)
    nx.write_graphml(G, tmp_path / "g.graphml")
    nx.write_gexf(G, tmp_path / "g.gexf")
    assert nx.read_graphml(tmp_path / "g.graphml").number_of_edges() == G.number_of_edges()
    assert nx.utils.graphs_equal(
        nx.node_link_graph(json.loads(json.dumps(nx.node_link_data(G)))), G
    )


def test_an_initial_graph_keeps_labels_and_attributes_and_is_unchanged():
    start = nx.MultiDiGraph(title="roads")
    start.add_edge("a", 7.0, weight=2, road="A1")
    start.add_edge("a", (1, 2))
    start.add_node("alone", colour="red")
    before = copy.deepcopy(start)
    G = wd.pa_graph(3, initial_graph=start, seed=1)
    assert layout(start) == layout(before)
    assert list(G) == ["a", 7.0, (1, 2), "alone", 8, 9, 10]
    assert G.graph == {"title": "roads"}
    assert G["a"][7][0] == {"weight": 2.0, "scenario": 0, "step": 0, "road": "A1"}
    assert G["a"][1, 2][0] == {"weight": 1.0, "scenario": 0, "step": 0}
    assert dict(G.nodes(data="colour"))["alone"] == "red"
    assert "colour" not in G.nodes[8]
    assert wd.pa_graph(3, initial_graph=start, create_using=ig.Graph).vs["name"] == list(G)


def test_new_labels_differ_from_old_ones_as_text_too():
    assert list(wd.pa_graph(1, initial_graph=nx.DiGraph([("1", "2")]))) == ["1", "2", 3]


def test_every_type_of_initial_graph_gives_the_same_result():
    matrix = np.array([[0, 2.0, 0], [0, 0, 1], [3, 0, 0]])
    A = wd.as_array_graph(matrix)
    others = [A, A.to_networkx(), A.to_igraph(), A.to_scipy(), A.to_pandas(), pd.DataFrame(matrix)]
    for start in others:
        assert contents(arrays(50, initial_graph=start)) == contents(
            arrays(50, initial_graph=matrix)
        )


def test_a_result_can_grow_on():
    first = arrays(100, **RICH)
    second = arrays(100, **RICH, initial_graph=first)
    n, m = first.number_of_nodes(), first.number_of_edges()
    assert edge_list(second, "weight", "scenario", "step")[:m] == [
        (*edge, 0, 0) for edge in edge_list(first, "weight")
    ]
    for key in ("group", "fitness"):
        assert (second.node_data[key][:n] == first.node_data[key]).all()
    assert np.allclose(
        second.node_data["in_strength"], second.to_scipy().sum(axis=0), rtol=1e-12, atol=0
    )


def test_initial_nodes_without_the_attributes_draw_a_fitness_and_join_group_zero():
    start = nx.DiGraph([(0, 1)])
    start.nodes[1].update(fitness=9, group=1)
    A = arrays(0, **RICH, initial_graph=start)
    assert A.node_data["group"].tolist() == [0, 1]
    assert 1 <= A.node_data["fitness"][0] <= 3
    assert A.node_data["fitness"][1] == 9


def test_the_direction_comes_from_the_initial_graph():
    assert not arrays(5, initial_graph=nx.path_graph(3), preference="s**2").directed


def test_one_warning_counts_the_short_steps():
    with pytest.warns(RuntimeWarning, match="4 of 4 steps") as caught:
        A = arrays(4, initial_graph=nx.DiGraph())
    assert [warning.filename for warning in caught] == [__file__]
    assert A.number_of_nodes() == A.number_of_edges() == 0


def test_growth_onto_the_flight_network():
    flights = real_table("usairports-edges")
    G = wd.pa_graph(1000, initial_graph=flights, seed=1)
    assert len(G) == 1755
    assert G.out_degree("JFK", "weight") == flights.query("source == 'JFK'").weight.sum()


@pytest.mark.parametrize(
    "make",
    [
        int,
        np.int64,
        np.random.default_rng,
        np.random.SeedSequence,
        np.random.RandomState,
        random.Random,
    ],
)
def test_seeds_repeat_and_leave_global_state_alone(make):
    def global_state():
        return random.getstate(), pickle.dumps(np.random.get_state())  # noqa: NPY002

    before = global_state()
    first, again, other = (contents(arrays(50, **RICH, seed=make(i))) for i in (5, 5, 6))
    assert first == again != other
    assert global_state() == before


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState, random.Random])
def test_a_seed_with_state_moves_on(make):
    seed = make(1)
    assert contents(arrays(50, seed=seed)) != contents(arrays(50, seed=seed))


@pytest.mark.parametrize(
    "weights", [stats.Uniform(a=2, b=4), stats.uniform(2, 2), lambda rng, n: rng.uniform(2, 4, n)]
)
def test_kinds_of_distribution(weights):
    drawn = arrays(300_000, weights=weights).edge_data["weight"][1:]
    assert stats.kstest(drawn, stats.uniform(2, 2).cdf).pvalue > 1e-4
    assert (drawn == arrays(300_000, weights=weights).edge_data["weight"][1:]).all()


def test_whole_floats_are_counts():
    assert arrays(1e3, edges_per_step=2.0).number_of_edges() == 2001


def test_progress_changes_nothing(capsys):
    assert contents(arrays(200_000, progress=True)) == contents(arrays(200_000))
    assert "100%" in capsys.readouterr().err


def test_a_model_is_frozen_and_pickles():
    shares = [0.4, 0.6]
    model = wd.PAModel(**RICH | {"group_probs": shares})
    shares[0] = 9
    with pytest.raises(AttributeError):
        model.alpha = 1
    for same in (model, pickle.loads(pickle.dumps(model)), dataclasses.replace(model)):
        A = same.generate(50, seed=1, create_using=wd.ArrayGraph)
        assert contents(A) == contents(arrays(50, **RICH))


def test_the_model_and_the_function_take_the_same_arguments():
    def defaults(function):
        return {k: p.default for k, p in inspect.signature(function).parameters.items()}

    assert defaults(wd.PAModel) | defaults(wd.PAModel().generate) == defaults(wd.pa_graph)


def test_threads_can_share_a_model():
    model = wd.PAModel(**RICH)

    def run(seed):
        return contents(model.generate(10_000, seed=seed, create_using=wd.ArrayGraph))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(8))) == [run(seed) for seed in range(8)]
