"""The very graph that NetworkX gives, and the generator left in the same state."""

import pickle
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
from graphs import layout

import nx_wdnet as wd


class Subclass(nx.Graph):
    pass


class OwnRandom(random.Random):
    def random(self):
        return super().random() ** 2


def labelled(kind):
    return kind([(7, 2.5), (2.5, (0, 1)), ((0, 1), 7), (7, 2.5), (30, 7)], name="start")


CALLS = {
    "ba": lambda: partial(nx.barabasi_albert_graph, 300, 3),
    "ba, many links": lambda: partial(nx.barabasi_albert_graph, 60, 25),
    "ba, no steps": lambda: partial(nx.barabasi_albert_graph, 2, 1),
    "ba, subclass": lambda: partial(nx.barabasi_albert_graph, 40, 2, create_using=Subclass),
    "ba, start": lambda: partial(nx.barabasi_albert_graph, 50, 2, initial_graph=labelled(nx.Graph)),
    "hk": lambda: partial(nx.powerlaw_cluster_graph, 200, 4, 0.6),
    "hk, no steps": lambda: partial(nx.powerlaw_cluster_graph, 3, 3, 1),
    "hk, subclass": lambda: partial(nx.powerlaw_cluster_graph, 30, 12, 0.9, create_using=Subclass),
    "sf": lambda: partial(nx.scale_free_graph, 300),
    "sf, no steps": lambda: partial(nx.scale_free_graph, 1),
    "sf, deltas": lambda: partial(nx.scale_free_graph, 200, 0.2, 0.5, 0.3, 0, 1.5),
    "sf, start": lambda: partial(nx.scale_free_graph, 50, initial_graph=labelled(nx.MultiDiGraph)),
}


@pytest.mark.parametrize(
    "make", [int, random.Random, OwnRandom, np.random.default_rng, np.random.RandomState]
)
@pytest.mark.parametrize("case", CALLS)
def test_same_graph_and_state(case, make):
    def run(backend):
        seed, call = make(11), CALLS[case]()
        G = call(seed=seed, backend=backend)
        start = call.keywords.get("initial_graph", nx.Graph())
        return layout(G), pickle.dumps(seed), layout(start), G is start

    assert run("wdnet") == run("networkx")


def test_the_global_generator():
    def run(backend):
        random.seed(3)
        return layout(nx.barabasi_albert_graph(50, 2, backend=backend)), random.random()

    assert run("wdnet") == run("networkx")


def test_a_start_on_which_networkx_would_never_finish():
    start = nx.empty_graph(5)
    start.add_edge(0, 1)
    with pytest.raises(nx.NetworkXError, match="at least m=3 nodes that have edges"):
        nx.barabasi_albert_graph(9, 3, 1, start, backend="wdnet")


def test_an_array_graph_is_refused_as_the_result():
    with pytest.raises(TypeError, match=r"create_using must be a NetworkX graph.*ArrayGraph"):
        nx.barabasi_albert_graph(9, 3, create_using=wd.ArrayGraph, backend="wdnet")
