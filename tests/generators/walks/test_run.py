"""What the attributed walk's rivals share with it."""

from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from graphs import contents, edge_list
from laws import assert_follows

import nx_wdnet as wd
from nx_wdnet.generators.walks._fire import grow_forest_fire
from nx_wdnet.generators.walks._plain import grow_random_walk
from nx_wdnet.generators.walks._relay import grow_relay

RELAY = partial(wd.relay_linking_graph, m=2, rate=0.1, p_relay=0.5, seed=1)
WALK = partial(wd.random_walk_graph, m=2, length=2, seed=1)
FIRE = partial(wd.forest_fire_graph, p_forward=0.3, seed=1)


@pytest.mark.parametrize("model", [RELAY, WALK, FIRE])
def test_a_simple_graph_from_newer_to_older_whatever_the_attributes(model):
    A = model(2000, create_using=wd.ArrayGraph, progress=True)
    assert (A.source > A.target).all()
    assert not A.is_multigraph()
    B = model(2000, create_using=wd.ArrayGraph, attributes=["x", "y"] * 1000)
    assert B.node_data["attribute"].tolist() == ["x", "y"] * 1000
    assert edge_list(B) == edge_list(A)


@pytest.mark.parametrize("model", [RELAY, WALK, FIRE])
def test_types_and_initial_graphs(model):
    start = nx.DiGraph([("a", "b", {"weight": 3})])
    nx.set_node_attributes(start, {"a": "x", "b": "y"}, "kind")
    grow = partial(model, 4, initial_graph=start, attributes=["y", "z"], attribute="kind")
    G = grow()
    assert type(G) is nx.DiGraph
    assert dict(G.nodes(data="kind")) == {"a": "x", "b": "y", 2: "y", 3: "z"}
    assert G["a"]["b"] == {"weight": 3}
    g, A = grow(create_using=ig.Graph), grow(create_using=wd.ArrayGraph)
    assert contents(wd.as_array_graph(g)) == contents(A)


@pytest.mark.parametrize("model", [RELAY, WALK])
def test_out_degrees(model):
    A = model(3000, m=2.3, create_using=wd.ArrayGraph)
    assert_follows(np.bincount(A.source)[4:].tolist(), {2: 0.7, 3: 0.3})
    A = model(6, m=[9, 0, 1, 2], create_using=wd.ArrayGraph)
    assert np.bincount(A.source).tolist() == [0, 1, 2, 0, 1, 2]


CYCLE = wd.ArrayGraph([0, 1, 2], [1, 2, 0])


@pytest.mark.parametrize(
    "run",
    [
        partial(grow_relay, CYCLE, means=np.ones(1000), rate=1e9, p_relay=1, zero_appeal=1),
        partial(
            grow_random_walk,
            CYCLE,
            means=np.ones(1),
            lengths=np.full(4, 2**31 - 1, np.int32),
            first_length=None,
        ),
        partial(grow_forest_fire, CYCLE, n=3000, p_forward=0.99, backward_ratio=1),
    ],
)
def test_the_pulse_can_stop_a_long_run(run):
    def report(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(rng=np.random.default_rng(1), report=report)
