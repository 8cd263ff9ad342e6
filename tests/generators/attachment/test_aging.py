"""Times and aging."""

import math
import pickle
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from graphs import contents, edge_list, replicates
from laws import LEVEL, Discrete, assert_follows
from pa_law import pa_law
from processes import assert_interruptible
from scipy import stats

import nx_wdnet as wd

EDGES = [(0, 1, 0.5), (2, 1, 2.0), (1, 2, 1.0)]
BIRTHS = [-1, -4.0, 0]
THREE = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
GROUPS = {"group_probs": [0.3, 0.7], "reciprocal_probs": [[0.1, 0.8], [0.3, 0.5]]}

# An aging for the package, and the same for the enumeration.
POWER = "(age + 1)**-1.5", lambda age: (age + 1) ** -1.5
FADING = "3 * exp(-0.7 * age)", lambda age: math.exp(-0.7 * age)
WINDOW = "age <= 2", lambda age: age <= 2
CALLED = (lambda age: 1 / (1 + age * age),) * 2
NEGATIVE = "(0 - 1) / (0 - age)", lambda age: 1 / age
FAINT = "exp(-2000 - 0.7 * age)", FADING[1]

CASES = {
    "power": (4, {"alpha": 1, "target_aging": POWER}),
    "exponential": (4, {"alpha": 1, "target_aging": FADING}),
    "too faint for floats": (3, {"alpha": 1, "target_aging": FAINT}),
    "negative factors": (3, {"alpha": 1, "target_aging": NEGATIVE}),
    "window": (4, {"alpha": 0.5, "beta": 0.5, "target_aging": WINDOW}),
    "a table": (3, {"gamma": 1, "source_aging": CALLED}),
    "a call for each age": (2, {"gamma": 1, "source_aging": CALLED, "times": [0.5, 1.75]}),
    "both sides": (2, {**THREE, "source_aging": FADING, "target_aging": POWER}),
    "periods alone": (4, {"alpha": 1, "times": [1, 1, 2, 2]}),
    "periods": (3, {"alpha": 0.6, "beta": 0.4, "target_aging": POWER, "times": [0.5, 0.5, 3]}),
    "after a long gap": (3, {"alpha": 1, "target_aging": FADING, "times": [1, 5000, 5000]}),
    "distinct in a step, not in a period": (
        2,
        {"alpha": 1, "edges_per_step": 2, "target_replace": False, "target_aging": FADING}
        | {"times": [1, 1]},
    ),
    "no loops": (2, {"beta": 1, "beta_loops": False, "target_aging": POWER}),
    "weights and fitness": (
        2,
        {"alpha": 1, "target_aging": POWER, "weights": Discrete({0.25: 0.7, 6.0: 0.3})}
        | {"fitness": Discrete({0.1: 0.5, 5.0: 0.5})},
    ),
    "reciprocity": (2, {"alpha": 1, "target_aging": FADING, **GROUPS}),
    "undirected": (2, {**THREE, "directed": False, "replace": False, "aging": POWER}),
}


def split(arguments, which):
    return {k: v[which] if k.endswith("aging") else v for k, v in arguments.items()}


def arrays(steps, **arguments):
    return wd.pa_graph(steps, seed=1, create_using=wd.ArrayGraph, **arguments)


def ages(A):
    return (A.edge_data["time"] - A.node_data["time"][A.target])[A.edge_data["step"] > 0]


@pytest.mark.filterwarnings("ignore:.*cut short")
@pytest.mark.parametrize(
    ("case", "method"), [(case, "auto") for case in CASES] + [("periods", "linear")]
)
def test_every_outcome_has_its_exact_probability(case, method):
    steps, arguments = CASES[case]
    law = split(arguments, 1)
    if case == "after a long gap":  # only ratios matter, and these would underflow
        law["target_aging"] = lambda age: math.exp(-0.7 * (age % 4990))
    ours = split(arguments, 0)
    times = ours.pop("times", None)
    source, target, weight = zip(*EDGES, strict=True)
    data = {"edge_data": {"weight": weight}, "node_data": {"time": BIRTHS, "fitness": [1] * 3}}
    initial = wd.ArrayGraph(source, target, directed=ours.get("directed", True), **data)
    graphs = replicates(2000, wd.PAModel(**ours), steps, initial, method=method, times=times)
    samples = (tuple(edge_list(A, "weight", "scenario", "step")[3:]) for A in graphs)
    assert_follows(samples, pa_law(steps, EDGES, [(1, 0)] * 3, births=BIRTHS, **law))


@pytest.mark.parametrize(
    "aging",
    [
        POWER,
        ("age**-0.5", lambda age: age**-0.5),
        ("exp(-0.02 * age)", lambda age: np.exp(-0.02 * age)),
        ("0.5**age", lambda age: 0.5**age),
        ("exp(-age * age / 900)", lambda age: np.exp(-age * age / 900)),
    ],
    ids=lambda aging: aging[0],
)
def test_each_draw_of_a_long_run_has_its_exact_probability(aging):
    """A draw's place in its own cumulative distribution, however stale the bounds, is uniform."""
    A, rng = arrays(4000, target_aging=aging[0]), np.random.default_rng(1)
    scores, births, places = np.ones(4002), A.node_data["time"], []
    scores[1] = 2
    for step, target in enumerate(A.target[1:], 1):
        weights = scores[: step + 1] * aging[1](step - births[: step + 1])
        places.append((weights[:target].sum() + rng.random() * weights[target]) / weights.sum())
        scores[target] += 1
    assert stats.kstest(places, "uniform").pvalue > LEVEL


@pytest.mark.parametrize("aging", ["exp(-1000 * age)", "(age + 1)**-9000", "1 / exp(age)**800"])
def test_steep_aging_links_to_the_youngest(aging):
    times = np.cumsum(np.random.default_rng(1).integers(1, 3, 20_000))
    A = wd.barabasi_albert_graph(20_004, 3, 1, aging=aging, times=times, create_using=wd.ArrayGraph)
    assert (A.source - A.target)[-3 * 19_990 :].tolist() == [1, 2, 3] * 19_990


def test_nodes_that_have_all_grown_too_old_for_floats_keep_their_ratios():
    births = np.append(-np.arange(3), np.full(200, -60))
    initial = wd.ArrayGraph([], [], num_nodes=203, node_data={"time": births})
    constant = {"target_preference": "1", "target_aging": "exp(-age)"}
    A = arrays(30_000, alpha=1e-300, beta=1, initial_graph=initial, **constant)
    shares = np.exp(-np.arange(3))
    assert_follows(A.target.tolist(), dict(enumerate(shares / shares.sum())))


def test_a_newborn_outweighs_nodes_that_are_too_old_for_floats():
    times = [1] + [2000] * 500 + [2001] * 9
    A = arrays(510, target_aging="exp(-age)", times=times)
    assert ages(A)[1:501].min() >= 1999
    assert set(ages(A)[501:]) == {1}


def test_a_window_that_empties():
    with pytest.warns(RuntimeWarning, match="99990 of 100000 steps were cut short"):
        A = arrays(100_000, beta=1, target_aging="max(11 - age, 0)")
    assert ages(A).max() == 10


@pytest.mark.parametrize("times", [None, [2, 2, 7], [0.5, 1, 1]])
def test_nodes_and_edges_have_their_times(times):
    expected = [1, 2, 3] if times is None else times
    start = expected[0] - 1
    A = arrays(3, times=times, target_aging="1")
    assert A.node_data["time"].tolist() == [start, start, *expected]
    assert A.edge_data["time"].tolist() == [start, *expected]
    G = wd.barabasi_albert_graph(6, 2, 1, times=times, aging="1")
    assert [time for _, time in G.nodes(data="time")] == [start] * 3 + expected
    assert all(time == G.nodes[max(u, v)]["time"] for u, v, time in G.edges(data="time"))
    assert type(G.nodes[5]["time"]) is type(start)
    lean = arrays(3, times=times, target_aging="1", edge_attrs="time", node_attrs=False)
    assert contents(lean)[3:5] == ({"time": [start, *expected]}, {})


def test_a_timed_graph_grows_onward():
    A = arrays(5, target_aging="1", initial_graph=arrays(3, times=[5, 8, 9]))
    assert A.edge_data["time"].tolist() == [4, 5, 8, 9, 10, 11, 12, 13, 14]
    assert "time" not in arrays(3).edge_data


def test_a_model_with_aging_pickles():
    model = wd.PAModel(target_aging=POWER[0])
    assert pickle.loads(pickle.dumps(model)) == model
    assert repr(model) == "PAModel(alpha=1.0, target_aging='(age + 1)**-1.5')"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"target_aging": "age"}, "target_aging='age' rises from 1 at age 1 to 2 at age 2"),
        ({"target_aging": "1 + (age == 7)"}, "rises from 1 at age 6"),
        ({"target_aging": lambda age: np.cos(age) + 1}, "must never rise"),
        ({"target_aging": "5 - age"}, "is -1 at age 6"),
        ({"target_aging": "1 / (age - 1)"}, "is inf at age 1"),
        ({"target_aging": lambda age: age[:1]}, "one value for each age"),
        ({"target_aging": "ins"}, "unknown name 'ins'; it may use 'age'"),
        ({"target_aging": 0.5}, "must be an expression such as"),
        ({"aging": "1"}, "only to undirected graphs"),
        ({"aging": "1", "directed": False, "method": "bag"}, "takes no aging"),
        ({"times": [1, 3, 2, *range(4, 10)]}, "never fall, got 2 after 3 at position 2"),
        ({"times": [1, 2]}, r"one value per step \(9\), got 2"),
        ({"times": [Decimal("NaN")] * 9}, "finite numbers"),
        ({"times": range(9), "initial_graph": arrays(1, times=[5])}, "no later than the first"),
        ({"times": range(9), "initial_graph": nx.DiGraph([(0, 1, {"time": "May"})])}, "'May'"),
    ],
)
def test_errors(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wd.pa_graph(9, **arguments)


def test_a_rise_that_the_first_check_misses_is_caught_in_the_run():
    times = np.arange(1, 300) * 1000.5
    with pytest.raises(ValueError, match=r"never rise with age.*age 2001"):
        wd.pa_graph(299, target_aging="1 + 9 * (age == 2001)", times=times, seed=1)


def test_ctrl_c():
    call = "wd.pa_graph(1e6, target_aging='1', method='linear', create_using=wd.ArrayGraph)"
    assert_interruptible("wd.pa_graph(1, target_aging='1')", call)
