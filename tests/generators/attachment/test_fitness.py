"""Fitness in the Barabási-Albert model, and a separate one for each side of a PAModel."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.generators.attachment._process import SideFitness

DRAWS = 4000


def assert_shares(nodes, weights):
    counts = np.bincount(nodes, minlength=len(weights))
    expected = len(nodes) * np.divide(weights, np.sum(weights))
    assert stats.chisquare(counts, expected).pvalue > 1e-3


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("aging", [None, "1 / (age + 1)"])
def test_newcomers_draw_by_score_times_fitness(directed, aging):
    start = nx.path_graph(3, create_using=nx.DiGraph if directed else nx.Graph)
    nx.set_node_attributes(start, {0: 5.0, 1: 0.5}, "fitness")
    G = wd.barabasi_albert_graph(
        3 + DRAWS, 1, 1, start, directed=directed, fitness=2, aging=aging, times=[1] * DRAWS
    )
    scores = [1, 2, 2] if directed else [1, 2, 1]
    targets = [next(iter(G[node])) for node in range(3, len(G))]
    assert_shares(targets, np.multiply(scores, [5, 0.5, 2]))
    assert [G.nodes[node]["fitness"] for node in range(4)] == [5, 0.5, 2, 2]


def test_each_newcomer_may_be_given_its_fitness():
    start = nx.path_graph(3)
    start.nodes[0]["fitness"] = 5
    G = wd.barabasi_albert_graph(60, 1, 1, start, fitness=[0] * 56 + [7])
    assert [G.nodes[node]["fitness"] for node in (0, 1, 3, 59)] == [5, 1, 0, 7]
    assert {G.degree(node) for node in range(3, 60)} == {1}
    with pytest.raises(ValueError, match="fitness must have one value per newcomer, which is 57"):
        wd.barabasi_albert_graph(60, 1, 1, start, fitness=[1, 2])
    with pytest.raises(ValueError, match="got -2 at position 1"):
        wd.barabasi_albert_graph(5, 1, 1, start, fitness=[1, -2])


def test_the_fitness_has_its_own_attribute():
    with pytest.raises(ValueError, match="attribute='fitness' is where"):
        wd.barabasi_albert_graph(9, 1, fitness=1, attributes={"a": 1}, attribute="fitness")
    with pytest.raises(ValueError, match="fitness must be positive, got -1"):
        wd.barabasi_albert_graph(9, 1, fitness=-1)


@pytest.mark.parametrize("sides", [(True, True), (True, False), (False, True)])
def test_each_side_has_its_own_fitness(sides):
    given = (np.array([4, 1, np.nan]), np.array([np.nan, 1, 6]))
    fitness = tuple(
        SideFitness(distribution=2, initial=values) if used else None
        for values, used in zip(given, sides, strict=True)
    )
    G = wd.PAModel(beta=1, edges_per_step=DRAWS)._generate_with_fitness(
        1,
        fitness,
        initial_graph=nx.cycle_graph(3, create_using=nx.DiGraph),
        seed=1,
        create_using=wd.ArrayGraph,
    )
    assert_shares(G.source[3:], [4, 1, 2] if sides[0] else [1, 1, 1])
    assert_shares(G.target[3:], [2, 1, 6] if sides[1] else [1, 1, 1])
    assert ("source_fitness" in G.node_data, "target_fitness" in G.node_data) == sides
    assert G.node_data["target_preference"] == pytest.approx(G.node_data["in_strength"] + 1)


def test_new_nodes_draw_the_two_sides_independently():
    side = SideFitness(distribution=stats.gamma(2))
    G = wd.PAModel()._generate_with_fitness(DRAWS, (side, side), seed=1, create_using=wd.ArrayGraph)
    sources, targets = G.node_data["source_fitness"], G.node_data["target_fitness"]
    assert stats.kstest(targets, stats.gamma(2).cdf).pvalue > 1e-3
    assert stats.pearsonr(sources, targets).pvalue > 1e-3


def test_one_undirected_side_is_the_plain_fitness():
    law = stats.gamma(2)
    plain = wd.pa_graph(200, directed=False, fitness=law, seed=1)
    model = wd.PAModel(directed=False)
    by_side = model._generate_with_fitness(200, (SideFitness(distribution=law),), seed=1)
    assert nx.utils.graphs_equal(plain, by_side)


@pytest.mark.parametrize("values", [[1.0], [1.0, -1.0], [1.0, np.inf]])
def test_bad_initial_values_are_refused(values):
    side = SideFitness(distribution=1, initial=np.array(values))
    with pytest.raises(ValueError, match="initial fitness must be 2 finite numbers"):
        wd.PAModel()._generate_with_fitness(5, (None, side))
