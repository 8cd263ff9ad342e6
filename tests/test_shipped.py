"""Objects as a Dask worker gets them: with arrays that are read-only and lie at any address.

A misaligned array in a kernel shows only under ``.ci/sanitize``.
"""

import pickle
from functools import partial

import igraph as ig
import numpy as np
import pandas as pd
import pytest
from graphs import contents

import nx_wdnet as wd

ARRAYS = {"seed": 1, "create_using": wd.ArrayGraph}
MODEL = wd.PAModel(alpha=0.3, beta=0.4, gamma=0.3, weights=wd.Resampled([1, 2.5, 4]))
G = MODEL.generate(300, **ARRAYS)
X = np.arange(G.number_of_nodes())


def shipped(value):
    buffers = []
    data = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[memoryview(b"?" + bytes(b.raw()))[1:] for b in buffers])


def test_shipping_misaligns_and_a_graph_mends_it():
    flags = shipped(G.edge_data["weight"]).flags
    assert not flags.aligned
    assert not flags.writeable
    assert shipped(G).edge_data["weight"].flags.aligned


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "make",
    [
        lambda: partial(MODEL.generate, 50, initial_graph=G, times=np.arange(50.0)),
        lambda: partial(wd.barabasi_albert_graph, 54, np.arange(50) % 3 + 1, attributes=X[:50] % 2),
        lambda: wd.NullModel(G, keep="strengths", groups=X % 2, annealing=10).generate,
        lambda: wd.NullModel(G.simplify().to_pandas()).generate,
        lambda: wd.fit_pa(G, aging="power").generate,
        lambda: partial(wd.fit_pa(G).forecast, G, 50),
        lambda: wd.fit_barabasi_albert(G, time=X // 5, attribute=X % 2).generate,
        lambda: wd.fit_structure(G.simplify(), "dms", time=X // 5, seed=1).generate,
    ],
)
def test_generators(make):
    generate = make()
    assert contents(shipped(generate)(**ARRAYS)) == contents(generate(**ARRAYS))


def test_partitions():
    frame = MODEL.generate_dask(99, seed=1)
    assert shipped(frame).compute().equals(frame.compute())


@pytest.mark.parametrize(
    "graph", [G, G.to_pandas(), G.to_scipy(), G.to_scipy().tocoo(), G.to_scipy().toarray()]
)
def test_measures(graph):
    def measure(H, prior):
        rewired = wd.NullModel(H, keep="weights").generate(seed=1, create_using=ig.Graph)
        values = [
            wd.weighted_pagerank(H, prior=prior),
            wd.weighted_betweenness_centrality(H, distance=True),
            wd.weighted_clustering(H),
            wd.feature_assortativity(H, prior),
            rewired.es["weight"],
            [w for *_, w in wd.as_array_graph(H).to_networkx().edges(data="weight")],
        ]
        return [np.asarray(value).tolist() for value in values]

    prior = pd.Series(X + 1.0) if isinstance(graph, pd.DataFrame) else X + 1.0
    assert measure(*shipped((graph, prior))) == measure(graph, prior)
