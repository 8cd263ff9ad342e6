import math
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pytest
from laws import assert_follows

import nx_wdnet as wd
from nx_wdnet.generators._times import read_times_argument
from nx_wdnet.generators.walks._relay import grow_relay

# Node 0 has citers of in-degree 5, 2, 1 and 0. There are a cycle, a loop and an isolated node.
EDGES = [(1, 0), (2, 0), (2, 1), (3, 1), (4, 1), (5, 1), (6, 1), (4, 2), (5, 2), (3, 0), (6, 0)]
EDGES += [(4, 4), (0, 3)]
BIRTHS = [-9, -4, -3, -1, 0, 0, 0, 0]
START = wd.ArrayGraph(*zip(*EDGES, strict=True), num_nodes=8, node_data={"time": BIRTHS})


def arrays(n, m, **arguments):
    return wd.relay_linking_graph(n, m, seed=1, create_using=wd.ArrayGraph, **arguments)


def one_draw(edges, births, now, *, rate, p_relay, zero_appeal):
    """Where a link comes to rest, as the absorption of a Markov chain."""
    A = np.zeros((len(births), len(births)))
    A[tuple(zip(*edges, strict=True))] = 1
    scores = A.sum(axis=0) + zero_appeal
    onward = A.T * scores
    totals = onward.sum(axis=1)
    passes = p_relay * (1 - np.exp(-rate * (now - np.array(births)))) * (totals > 0)
    moves = onward * (passes / np.where(totals > 0, totals, 1))[:, None]
    return np.linalg.solve(np.eye(len(A)) - moves.T, scores / scores.sum()) * (1 - passes)


def exact_law(links, times, parameters):
    law = {(): 1.0}
    sources = [8 + i for i, m in enumerate(links) for _ in range(m)]
    for source in sources:
        now, following = times[source - 8], defaultdict(float)
        births = BIRTHS + [time for time in times if time < now]
        for targets, p in law.items():
            made = list(zip(sources, targets, strict=False))
            edges = EDGES + [(u, v) for u, v in made if u < len(births)]
            chances = one_draw(edges, births, now, **parameters)
            chances[[v for u, v in made if u == source]] = 0
            for v, q in enumerate(chances / chances.sum()):
                following[*targets, v] += p * q
        law = following
    return law


@pytest.mark.parametrize(
    ("links", "times", "parameters"),
    [
        ([2], [1], (0.3, 0.9, 0.5)),
        ([2], [1], (0.3, 1, 0)),
        ([1, 1], [1, 3], (0.5, 0.8, 3)),
        ([1, 1, 1], [1, 1, 2], (0.2, 0.7, 1)),
    ],
)
def test_the_law_of_the_links(links, times, parameters):
    parameters = dict(zip(("rate", "p_relay", "zero_appeal"), parameters, strict=True))
    rng = np.random.default_rng(1)
    means = np.array(links, float)
    when = read_times_argument(times, START, count=len(times), unit="newcomer")
    runs = (
        grow_relay(START, means=means, rng=rng, times=when, **parameters).target
        for _ in range(2500)
    )
    samples = [tuple(target[len(EDGES) :].tolist()) for target in runs]
    assert_follows(samples, exact_law(links, times, parameters))


@pytest.mark.parametrize("zero_appeal", [0, 0.5, 1e308])
@pytest.mark.parametrize("regrown", [False, True])
def test_a_long_period_draws_from_the_graph_before_it(zero_appeal, regrown):
    """The citers' scores hold, whether the graph is grown in the same run or is given."""
    times = [*range(1, 148), *[150] * 60_000]
    options = {"rate": 0.01, "p_relay": 0.9, "zero_appeal": zero_appeal}
    links = [2] * 147 + [1] * 60_000
    A = arrays(60_150, links, times=times, **(options | {"zero_appeal": zero_appeal or 1}))
    edges = np.column_stack([A.source, A.target])[A.source < 150]
    births = A.node_data["time"][:150]
    if regrown or not zero_appeal:
        ends = np.random.default_rng(1).permutation(edges).T if regrown else edges.T
        start = wd.ArrayGraph(*ends, node_data={"time": births})
        A = arrays(60_150, 1, times=times[147:], initial_graph=start, **options)
    law = one_draw(
        edges.tolist(), births, 150, rate=0.01, p_relay=0.9, zero_appeal=min(zero_appeal, 1e100)
    )
    assert_follows(A.target[len(edges) :].tolist(), dict(enumerate(law)))


def test_times_are_recorded_and_a_period_caps_the_links():
    start = nx.DiGraph([("a", "b")])
    start.nodes["b"]["time"] = 1990
    options = {"rate": 0.1, "p_relay": 0.5, "initial_graph": start, "seed": 1}
    G = wd.relay_linking_graph(5, 9, times=[2000, 2000, 2003], **options)
    assert dict(G.nodes(data="time")) == {"a": 1999, "b": 1990, 2: 2000, 3: 2000, 4: 2003}
    assert Counter(time for *_, time in G.edges(data="time")) == {1999: 1, 2000: 4, 2003: 4}
    assert not arrays(9, 2, rate=1, p_relay=1).node_data


@pytest.mark.parametrize(
    ("arguments", "edges"),
    [
        ({"initial_graph": nx.cycle_graph(3, nx.DiGraph), "p_relay": 1, "rate": 1e9}, 3),
        ({"initial_graph": nx.empty_graph(3, nx.DiGraph), "zero_appeal": 0}, 0),
        ({"initial_graph": nx.path_graph(3, nx.DiGraph), "zero_appeal": 0}, 4),
        ({"initial_graph": nx.path_graph(3, nx.DiGraph), "p_relay": 1, "rate": 1e9}, 3),
    ],
)
def test_newcomers_give_up(arguments, edges):
    with pytest.warns(RuntimeWarning, match="1 of 1 newcomers gave up"):
        A = arrays(4, 3, **{"rate": 1, "p_relay": 0.5} | arguments)
    assert A.number_of_edges() == edges


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rate": -1}, "rate must be"),
        ({"p_relay": 1.5}, "p_relay must be"),
        ({"zero_appeal": math.nan}, "zero_appeal must be"),
        ({"times": [1, 2, 3]}, "times must have one value per newcomer"),
        ({"times": [2, 1]}, "times must never fall"),
        ({"times": [1, 2], "attributes": {"a": 1}, "attribute": "time"}, "attribute='time'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        arrays(5, 2, **{"rate": 1, "p_relay": 0.5} | arguments)
