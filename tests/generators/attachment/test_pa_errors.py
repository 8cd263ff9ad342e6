import math
import tracemalloc
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from leaks import settle
from processes import assert_interruptible
from scipy import stats

import nx_wdnet as wd


def start(**attributes):
    G = nx.DiGraph([("a", "b")])
    G.nodes["b"].update(attributes)
    return G


def gives(value):
    return lambda rng, size: [value] * size


ONE_GROUP = {"reciprocal_probs": [[0.5]]}
BAD_VALUES = [
    ({"steps": -1}, "steps must be at least 0, got -1"),
    ({"steps": 2.5}, "steps must be a whole number, got 2.5"),
    ({"steps": math.inf}, "steps must be a whole number"),
    ({"steps": 10**5000}, "steps must be at most"),
    ({"alpha": 0.5}, "must sum to 1.*0.5"),
    ({"alpha": 0.7, "beta": 0.7}, "must sum to 1.*1.4"),
    ({"alpha": 1.5, "beta": -0.5}, "alpha must be between 0 and 1, got 1.5"),
    ({"alpha": math.nan}, "alpha must be between"),
    ({"weights": 0}, "weights must be positive, got 0"),
    ({"weights": gives(0.0)}, "weights must give finite, positive numbers, but gave 0.0"),
    ({"weights": gives(math.nan)}, "weights.*nan"),
    ({"weights": gives("1")}, "weights.*'1'"),
    ({"weights": stats.norm(-9)}, "weights.*but gave -"),
    ({"weights": lambda rng, size: np.ones(size - 1)}, r"weights must give the 100.*\(99,\)"),
    ({"weights": lambda rng, size: 1.0}, "weights must give the 100 values asked for, got 1.0"),
    ({"fitness": gives(-1)}, "fitness.*-1"),
    ({"edges_per_step": 0}, "edges_per_step must be at least 1"),
    ({"edges_per_step": stats.poisson(1)}, "edges_per_step.*loc=1.*gave 0"),
    ({"edges_per_step": gives(1.5)}, "edges_per_step must give whole numbers"),
    ({"edges_per_step": gives(2**40)}, "edges_per_step must give whole numbers"),
    ({"target_preference": "2.5 - ins", "edges_per_step": 9}, r"score -.*ins=\d.*step 1;"),
    ({"source_preference": "-1"}, "source_preference='-1'.*node 0.*initial graph"),
    ({"target_preference": "1 / ins"}, r"score inf to node 0 \(outs=1.0, ins=0.0\)"),
    ({"target_preference": "sqrt(ins - 1)"}, "score nan"),
    ({"target_preference": (0, 0, 1, 400, 1)}, r"score inf.*ins=6.0\) at step"),
    ({"target_preference": "1e307"}, "step 16.*total of the scores overflows"),
    ({"weights": 1e308, "beta": 1, "directed": False, "preference": "1"}, "overflow the strength"),
    ({"group_probs": [0.5, 0.5]}, "group_probs.*needs reciprocal_probs"),
    ({"reciprocal_loops": True}, "reciprocal_loops=True needs reciprocal_probs"),
    ({"reciprocal_probs": np.eye(2)}, "needs group_probs"),
    ({"group_probs": [0.5, 0.6], **ONE_GROUP}, "group_probs must sum to 1"),
    ({"group_probs": [0.5, 0.5], **ONE_GROUP}, "reciprocal_probs must be 2 by 2"),
    ({"reciprocal_probs": [[2]]}, "reciprocal_probs must be a matrix of numbers between"),
    ({"reciprocal_probs": [[1], [0, 1]]}, "reciprocal_probs must be a matrix"),
    ({"initial_graph": start(group=1), **ONE_GROUP}, "node 'b' of initial_graph has group=1"),
    ({"initial_graph": start(group="x"), **ONE_GROUP}, "group='x'"),
    ({"initial_graph": start(fitness=-1), "fitness": 1}, "node 'b'.*fitness=-1"),
    ({"initial_graph": nx.DiGraph([(1, 2, {"weight": -1})])}, r"\(1, 2\) of initial_graph"),
    ({"initial_graph": start(), "directed": False}, "initial_graph is directed"),
    ({"preference": "s"}, "preference='s' applies only to undirected"),
    ({"replace": False, "directed": True}, "replace=False applies only to undirected"),
    ({"source_replace": False, "directed": False}, "source_replace=False applies only to directed"),
    ({"initial_graph": nx.path_graph(2), **ONE_GROUP}, "applies only to directed"),
    ({"create_using": nx.Graph}, "create_using=Graph does not fit"),
    ({"method": "fast"}, "method must be one of 'auto'.*'fast'"),
    ({"seed": -1}, "seed must be at least 0"),
]
BAD_TYPES = [
    ({"steps": "5"}, "steps must be a whole number, got '5'"),
    ({"steps": True}, "steps"),
    ({"alpha": "1"}, "alpha must be a number"),
    ({"beta_loops": "no"}, "beta_loops must be True or False"),
    ({"weights": [1, 2]}, "weights must be a number, a SciPy distribution"),
    ({"weights": stats.gamma}, "with its parameters"),
    ({"seed": 1.5}, "seed must be an int"),
    ({"create_using": "DiGraph"}, "create_using must be one of the classes"),
    ({"initial_graph": {0: 1}}, "initial_graph must be a NetworkX graph"),
]


@pytest.mark.parametrize(
    ("error", "arguments", "message"),
    [(ValueError, *case) for case in BAD_VALUES] + [(TypeError, *case) for case in BAD_TYPES],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments(error, arguments, message):
    with pytest.raises(error, match=message):
        wd.pa_graph(**{"steps": 100, "seed": 1, **arguments})


@pytest.mark.parametrize(
    "arguments",
    [
        {"steps": 1e15},
        {"steps": 1e15, "edges_per_step": stats.poisson(2, loc=1)},
        {"steps": 1e6, "edges_per_step": 1e9, "beta": 1},
        {"steps": 1e5, "edges_per_step": gives(1e9)},
    ],
)
def test_what_cannot_fit_is_refused(arguments):
    with pytest.raises(MemoryError, match=r"steps=.* needs about .* GiB"):
        wd.pa_graph(**arguments, create_using=wd.ArrayGraph)


def test_failed_calls_leak_nothing():
    def fail_in_every_way():
        for arguments, _ in BAD_VALUES + BAD_TYPES:
            with suppress(ValueError, TypeError):
                wd.pa_graph(**{"steps": 1000, "seed": 1, **arguments})
        with suppress(ZeroDivisionError):
            wd.pa_graph(1000, target_preference=lambda outs, ins: 1 / (ins < 5), seed=1)
        settle()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        sizes = [fail_in_every_way() for _ in range(25)]
    finally:
        tracemalloc.stop()
    assert sizes[-1] - sizes[4] < 20_000  # less than the arrays of a single call


@pytest.mark.parametrize(
    "arguments",
    [
        "steps=3e6, method='linear'",
        "steps=1, edges_per_step=1e6, method='linear', initial_graph=big",
        "steps=1e7, target_preference='max(' + 'log(ins + 2)**1.1, ' * 100 + '1)'",
    ],
)
def test_ctrl_c_stops_a_run(arguments):
    setup = "big = wd.ArrayGraph([], [], num_nodes=10**6); wd.pa_graph(1)"
    assert_interruptible(setup, f"wd.pa_graph({arguments}, create_using=wd.ArrayGraph)")


def test_a_remembered_model_does_not_stand_in_for_another():
    wd.pa_graph(1, alpha=1, target_preference=(0, 0, 1, 1, 1))
    with pytest.raises(TypeError, match="alpha must be a number"):
        wd.pa_graph(1, alpha=True, target_preference=(0, 0, 1, 1, 1))
    with pytest.raises(TypeError, match=r"target_preference\[2\] must be a number"):
        wd.pa_graph(1, alpha=1, target_preference=(0, 0, True, 1, 1))


def test_a_repeated_request_is_checked_again(monkeypatch):
    model, keys = wd.PAModel(), ["step"]
    model.generate(1)
    with pytest.raises(TypeError, match="steps must be a whole number"):
        model.generate(steps=True)
    for _ in range(2):
        assert (
            list(model.generate(1, create_using=wd.ArrayGraph, edge_attrs=keys).edge_data) == keys
        )
        keys[0] = "weight"
    model.generate(10**6, create_using=wd.ArrayGraph)
    monkeypatch.setattr("nx_wdnet._util.memory.available_memory", lambda: 0)
    with pytest.raises(MemoryError):
        model.generate(10**6, create_using=wd.ArrayGraph)
