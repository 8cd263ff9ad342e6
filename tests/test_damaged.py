"""A pickle whose indices do not fit its counts is refused before a kernel can get them."""

import pickle
from functools import cache, reduce
from operator import getitem

import numpy as np
import pytest

import nx_wdnet as wd

pytestmark = pytest.mark.filterwarnings("ignore")

G = wd.barabasi_albert_graph(80, 2, directed=True, seed=1, create_using=wd.ArrayGraph)
NODES = np.arange(80)
KINDS = NODES % 2
LOG = wd.pa_graph(200, alpha=0.1, beta=0.9, seed=1, create_using=wd.ArrayGraph).simplify()

MAKERS = {
    "graph": lambda: G,
    "null": lambda: wd.NullModel(G, groups=KINDS),
    "entropy": lambda: wd.MaxEntropyModel(G, weight=None),
    "function": lambda: wd.attachment_function(G, time=G.source),
    "citations": lambda: wd.fit_barabasi_albert(G, time=NODES, attribute=KINDS),
    "structure": lambda: wd.fit_structure(G, "dms", time=NODES // 5, seed=1),
    "events": lambda: wd.fit_events(
        LOG, time="step", scales=1, attribute=np.arange(LOG.number_of_nodes()) % 2
    ),
}
PLACES = [
    ("graph", "source"),
    ("null", "_start", 1),
    ("null", "_groups"),
    ("entropy", "_senders"),
    ("entropy", "_receivers"),
    *[("function", "_history", name) for name in ("ends", "sender", "period", "born")],
    ("citations", "_outline", "kinds"),
    ("structure", "_schedule", "codes"),
    ("structure", "_schedule", "period"),
    ("events", "_outline", "kinds"),
]


@cache
def stored(name):
    value = MAKERS[name]()
    return type(value), pickle.dumps(value.__getstate__(), protocol=4)


@pytest.mark.parametrize("wrong", [-1, 10**6])
@pytest.mark.parametrize("place", PLACES, ids=str)
def test_an_index_out_of_range_is_refused(place, wrong):
    name, *keys = place
    kind, data = stored(name)
    object.__new__(kind).__setstate__(pickle.loads(data))

    state = pickle.loads(data)
    reduce(getitem, keys, state)[-1] = wrong
    with pytest.raises(ValueError, match="indices"):
        object.__new__(kind).__setstate__(state)
