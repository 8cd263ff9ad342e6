"""Sampled frequencies against the exact probability of every outcome."""

import pytest
from graphs import edge_list, replicates
from laws import LEVEL, Discrete, assert_follows, p_value
from pa_law import pa_law

import nx_wdnet as wd

pytestmark = pytest.mark.filterwarnings("ignore:.*cut short")

EDGES = [(0, 1, 0.5), (2, 1, 2.0), (1, 2, 1.0)]
NODES = [(1, 0), (1, 0), (1, 0)]
GROUPED = [(1, 0), (1, 1), (1, 1)]
THREE = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
FIVE = {"alpha": 0.2, "beta": 0.3, "gamma": 0.2, "xi": 0.2, "rho": 0.1}
TWO_GROUPS = {"group_probs": [0.3, 0.7], "reciprocal_probs": [[0.1, 0.8], [0.3, 0.5]]}
STEEP = {"source_preference": (1, 9, 0, 0, 0.01), "target_preference": (0, 0, 1, 9, 0.01)}
TWO_EDGES = {**THREE, "edges_per_step": 2}
UNDIRECTED = {"directed": False, "preference": (1.5, 0.2)}

# Name: (steps, initial nodes as (fitness, group), arguments).
CASES = {
    "alpha": (4, NODES, {"alpha": 1}),
    "five scenarios": (2, NODES, FIVE),
    "both strengths": (
        2,
        NODES,
        {**THREE, "source_preference": (1, 2, 3, 0.5, 0), "target_preference": (2, 1, 1, 1.7, 0.1)},
    ),
    "zero to the zero": (3, NODES, {"alpha": 1, "target_preference": (1, 0, 1, 1, 0)}),
    "score zero": (3, NODES, {"alpha": 0.5, "rho": 0.5, "target_preference": (0, 0, 1, 1, 0)}),
    "source first": (2, NODES, {"beta": 1, "beta_loops": False}),
    "target first": (2, NODES, {"beta": 1, "beta_loops": False, "source_first": False}),
    "weights": (3, NODES, {"alpha": 1, "weights": Discrete({0.25: 0.7, 6.0: 0.3})}),
    "frozen scores": (2, NODES, {"alpha": 1, "edges_per_step": Discrete({1: 0.5, 3: 0.5})}),
    "with replacement": (1, NODES, TWO_EDGES),
    "distinct sources": (1, NODES, {**TWO_EDGES, "source_replace": False}),
    "distinct targets": (1, NODES, {**TWO_EDGES, "target_replace": False}),
    "put back": (2, NODES, {"alpha": 1, "edges_per_step": 2, "target_replace": False}),
    "cut short": (
        1,
        NODES,
        {"beta": 0.8, "gamma": 0.2, "edges_per_step": 4, "beta_loops": False}
        | {"source_replace": False, "target_replace": False},
    ),
    "dominant node": (
        2,
        NODES,
        {"alpha": 0.5, "beta": 0.5, "edges_per_step": 2, "beta_loops": False, **STEEP}
        | {"target_replace": False},
    ),
    "fitness": (
        3,
        [(2, 0), (0.3, 0), (0, 0)],
        {"alpha": 1, "fitness": Discrete({0.1: 0.5, 5.0: 0.5})},
    ),
    "groups": (2, GROUPED, {"alpha": 0.5, "gamma": 0.5, **TWO_GROUPS}),
    "loops unreciprocated": (1, GROUPED, {**FIVE, **TWO_GROUPS}),
    "loops reciprocated": (1, GROUPED, {**FIVE, **TWO_GROUPS, "reciprocal_loops": True}),
    "fresh reciprocal weight": (
        2,
        NODES,
        {"alpha": 1, "reciprocal_probs": [[0.5]], "weights": Discrete({1.0: 0.5, 9.0: 0.5})},
    ),
    "reciprocals are no draws": (
        1,
        GROUPED,
        {"beta": 1, "edges_per_step": 2, "source_replace": False, "target_replace": False}
        | TWO_GROUPS,
    ),
    "undirected": (2, NODES, {**FIVE, **UNDIRECTED}),
    "undirected, no loops": (2, NODES, {"beta": 1, "beta_loops": False, **UNDIRECTED}),
    "undirected, distinct": (
        1,
        NODES,
        {**THREE, **UNDIRECTED, "edges_per_step": 3, "replace": False, "source_first": False},
    ),
}
FALLING = {
    "falling": (3, NODES, {"alpha": 1, "target_preference": (0, 0, -1, 1, 4.5)}),
    "falling to zero": (2, NODES, {**THREE, "source_preference": lambda o, i: max(2 - o, 0) * i}),
}


def sample(steps, nodes, arguments, method, size=5000):
    source, target, weight = zip(*EDGES, strict=True)
    initial = wd.ArrayGraph(
        source,
        target,
        directed=arguments.get("directed", True),
        edge_data={"weight": weight},
        node_data=dict(zip(["fitness", "group"], zip(*nodes, strict=True), strict=True)),
    )
    for A in replicates(size, wd.PAModel(**arguments), steps, initial, method=method):
        yield tuple(edge_list(A, "weight", "scenario", "step")[len(EDGES) :])


@pytest.mark.parametrize(
    ("case", "method"),
    [(case, method) for case in CASES for method in ("tree", "linear", "bag")]
    + [(case, method) for case in FALLING for method in ("tree", "linear", "auto")],
)
def test_every_outcome_has_its_exact_probability(case, method):
    steps, nodes, arguments = (CASES | FALLING)[case]
    assert_follows(
        sample(steps, nodes, arguments, method), pa_law(steps, EDGES, nodes, **arguments)
    )


@pytest.mark.parametrize(
    ("case", "bias"),
    [
        ("alpha", {"target_preference": (0, 0, 1, 1, 1.3)}),
        ("source first", {"source_first": False}),
        ("groups", {"reciprocal_probs": [[0.1, 0.3], [0.8, 0.5]]}),
    ],
)
def test_a_biased_sampler_would_be_caught(case, bias):
    steps, nodes, arguments = CASES[case]
    samples = sample(steps, nodes, arguments | bias, "auto")
    assert p_value(samples, pa_law(steps, EDGES, nodes, **arguments)) < LEVEL
