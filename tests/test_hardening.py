"""Every public function: odd arguments, threads, memory and the 32-bit boundary."""

import inspect
import math
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from leaks import settle
from processes import assert_interruptible
from scipy import stats

import nx_wdnet as wd

GROW = partial(wd.pa_graph, 30, alpha=0.3, beta=0.4, gamma=0.3)
G = GROW(seed=1, create_using=wd.ArrayGraph)
G.node_data["x"] = np.arange(G.number_of_nodes()) % 3
ARRAYS = {"seed": 1, "create_using": wd.ArrayGraph}
ON_G = {"G": G}

# A call of each function that works.
CALLS = {
    "ArrayGraph": {"source": [0, 1], "target": [1, 2]},
    "PAModel": {},
    "Resampled": {"values": [1, 2]},
    "pa_graph": {"steps": 30, "alpha": 0.3, "beta": 0.4, "gamma": 0.3, **ARRAYS},
    "barabasi_albert_graph": {"n": 30, "m": 2, **ARRAYS},
    "barabasi_albert_dask": {"n": 30, "m": 2, "seed": 1},
    "arw_graph": {"n": 30, "m": 2, "p_link": 0.5, "p_jump": 0.2, "p_out": 0.5, **ARRAYS},
    "random_walk_graph": {"n": 30, "m": 2, "length": 2, **ARRAYS},
    "forest_fire_graph": {"n": 30, "p_forward": 0.2, **ARRAYS},
    "relay_linking_graph": {"n": 30, "m": 2, "rate": 0.1, "p_relay": 0.5, **ARRAYS},
    **dict.fromkeys(["as_array_graph", "weighted_pagerank", "xing_ghorbani_pagerank"], ON_G),
    **dict.fromkeys(["weighted_degree_centrality", "weighted_closeness_centrality"], ON_G),
    **dict.fromkeys(["weighted_assortativity", "assortativity_profile", "fit_pa"], ON_G),
    **dict.fromkeys(["weighted_clustering", "average_weighted_clustering"], ON_G),
    **dict.fromkeys(["weighted_triangles", "assortativity_range"], ON_G),
    **dict.fromkeys(["weighted_betweenness_centrality", "weighted_transitivity"], ON_G),
    "weighted_rich_club": ON_G,
    "feature_assortativity": {"G": G, "x": "x"},
    "nominal_assortativity": {"G": G, "attribute": "x"},
    "local_assortativity": {"G": G, "attribute": "x"},
    "structure_distance": {"observed": G, "generated": G},
    "rewire_assortativity": {"G": G, "target": {("out", "in"): 0}, "max_sweeps": 40, "seed": 1},
    "simulate": {
        "generate": GROW,
        "statistic": wd.weighted_assortativity,
        "replicates": 2,
        "seed": 1,
    },
    "goodness_of_fit": {"G": G, "fit": None, "replicates": 2, "seed": 1},
    "fit_barabasi_albert": {"G": G, "time": "x"},
    "attachment_function": ON_G,
    "compare_fits": {},
    "NullModel": ON_G,
    "MaxEntropyModel": ON_G,
    "backbone": ON_G,
    "weighted_reciprocity": ON_G,
    "fit_events": {"G": G, "time": "step", "scales": 2},
    "EventModel": {"params": {"sent_decay": 1, "popular_decay": 1}, "scales": [1, 10]},
    "fit_arw": {"G": G, "time": "x", "seed": 1},
    "fit_structure": {"G": G, "model": "holme_kim", "time": "x", "seed": 1},
}
with warnings.catch_warnings(action="ignore"):
    CALLS["goodness_of_fit"]["fit"] = wd.fit_pa(G)
    CALLS["compare_fits"]["fits"] = {"linear": wd.fit_pa(G)}
NULLS = ("NullModel", "MaxEntropyModel")
QUICK = [name for name in CALLS if name not in ("fit_arw", "fit_structure")]
QUICK.remove("barabasi_albert_dask")  # It makes a plan for Dask, and grows nothing yet.

ODD = st.sampled_from(
    [
        *[None, True, False, 0, 1, 2, -1, 7, 0.5, -0.0, 1e-320, 1e308, math.nan, math.inf, 1j],
        *[10**30, -(10**400), np.float32(0.25), np.int8(-3), np.datetime64("NaT", "s"), object()],
        *[
            "",
            "x",
            "in",
            "weight",
            "step",
            "ins**9",
            "s",
            "bag",
            "linear",
            "power",
            "exponential",
            b"x",
        ],
        *[(), (1, 1), (0, 0, 1, -1, 0), [0], [1, 0], [[0.5]], [[1], []], [None], range(3), {1}],
        *[{}, {0: 1}, {"a": 1}, {"x": [1, 2]}, {("in", "in"): 0.1}, {("in", "in"): (-1, 1)}],
        *[np.array(1), np.empty((0, 0)), np.ones((2, 2)), np.ones(3)[::-1], pd.Series([1, None])],
        *[len, max, dict, stats.poisson(1), stats.cauchy(), nx.Graph, nx.DiGraph, wd.ArrayGraph],
    ]
)
ODD_WEIGHTS = st.sampled_from([0, 1, 1, 1, 2.5, 5e-324, 1e-200, 1e200, 1e308, -1, math.nan, None])


@st.composite
def odd_graphs(draw):
    """Arguments for an ArrayGraph, whose indices may be out of range."""
    size = draw(st.integers(0, 5))
    node = (
        st.integers(0, max(size - 1, 0))
        if draw(st.integers(0, 5))
        else st.integers(-(2**33), 2**33)
    )
    edges = draw(st.lists(st.tuples(node, node, ODD_WEIGHTS, st.integers(0, 9)), max_size=9))
    source, target, weight, step = zip(*edges, strict=True) if edges else [()] * 4
    data = {"step": step} | ({"weight": weight} if draw(st.booleans()) else {})
    options = {"directed": draw(st.booleans()), "node_data": {"x": range(size)}, "edge_data": data}
    return partial(wd.ArrayGraph, source, target, num_nodes=size, **options)


def test_every_public_function_is_covered():
    results = {"ARWFit", "GoodnessOfFit", "PAFit", "Rewiring", "Scenario", "StructureFit"}
    results |= {"AttachmentFunction", "BarabasiAlbertFit", "FitComparison"}
    results |= {"EventFit", "StructureComparison", "show_config"}
    assert set(wd.__all__) - set(CALLS) == results


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CALLS)
@settings(max_examples=150)
@given(st.data())
def test_odd_arguments_give_a_result_or_a_clear_error(name, data):
    function = getattr(wd, name)
    parameters = [key for key in inspect.signature(function).parameters if key != "n_jobs"]
    arguments = CALLS[name] | data.draw(
        st.dictionaries(st.sampled_from(parameters), ODD, max_size=2)
    )
    graph = data.draw(st.none() | odd_graphs())
    expected = (ValueError, TypeError, nx.PowerIterationFailedConvergence)
    if name in ("simulate", "goodness_of_fit"):
        expected += (RuntimeError,)
    with pytest.MonkeyPatch.context() as patch:
        # One round is enough to meet every line of the search.
        patch.setattr("nx_wdnet.inference.structure._search._ROUNDS", 1)
        try:
            for key in {"G", "initial_graph", "observed"} & set(parameters) if graph else ():
                arguments[key] = graph()
            result = function(**arguments)
            assert (result.generate(seed=1) if name in NULLS else result) is not None
        except expected as error:
            assert str(error)  # noqa: PT017


@pytest.mark.filterwarnings("ignore")
def test_calls_from_threads_give_the_results_of_calls_in_turn():
    large = GROW.func(3000, **GROW.keywords, **ARRAYS)
    large.node_data["x"] = np.arange(large.number_of_nodes()) % 3

    def run(name):
        arguments = {key: large if value is G else value for key, value in CALLS[name].items()}
        arguments |= {key: 20_000 for key in ("steps", "n") if key in arguments}
        return pickle.dumps(getattr(wd, name)(**arguments))

    in_turn, interval = [run(name) for name in QUICK], sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(run, QUICK * 3)) == in_turn * 3
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.filterwarnings("ignore")
def test_ten_thousand_calls_do_not_grow_memory():
    slow = {"fit_pa", "goodness_of_fit", "rewire_assortativity", "simulate"}
    slow |= {"NullModel", "attachment_function", "fit_barabasi_albert"}
    slow |= {"MaxEntropyModel", "fit_events"}
    failing = [
        partial(wd.pa_graph, 30, target_preference="2.5 - ins", **ARRAYS),
        partial(wd.pa_graph, 30, target_preference=lambda outs, ins: 1 / (ins < 2), **ARRAYS),
        partial(wd.weighted_pagerank, G, max_iter=1),
        partial(wd.rewire_assortativity, G, {("out", "in"): -1}),
    ]
    calls = [
        (partial(getattr(wd, name), **CALLS[name]), 1 if name in slow else 46) for name in QUICK
    ]
    calls += [(call, 20) for call in failing] + [(partial(GROW, seed=1), 20)]

    def thousand_calls():
        for call, times in calls:
            for _ in range(times):
                with suppress(ValueError, ZeroDivisionError, nx.PowerIterationFailedConvergence):
                    call()
        settle()
        return sys.getallocatedblocks()

    assert sum(times for _, times in calls) >= 1000
    # Kernels allocate only through NumPy, so whatever leaked would hold a Python object.
    blocks = [thousand_calls() for _ in range(10)]
    assert blocks[-1] - blocks[4] < 100  # a leak in one of the frequent calls would make 100


@pytest.mark.parametrize(
    "call",
    [
        partial(wd.pa_graph, 2**31 - 2),  # and the two initial nodes
        partial(wd.pa_graph, 2**31, beta=1),
        partial(wd.pa_graph, 2**30, xi=1),
        partial(wd.barabasi_albert_graph, 2**31, 1),
        partial(wd.arw_graph, 2**31, 1, p_link=1, p_jump=0, p_out=1),
    ],
)
def test_one_node_past_32_bits_is_refused_even_with_endless_memory(call, monkeypatch):
    monkeypatch.setattr("nx_wdnet._util.memory.available_memory", lambda: math.inf)
    with pytest.raises(ValueError, match="2147483647"):
        call(create_using=wd.ArrayGraph)


def test_the_last_32_bit_index_works(monkeypatch):
    A = wd.ArrayGraph([2**31 - 2] * 2, [2**31 - 2, 0])
    assert A.number_of_nodes() == 2**31 - 1
    assert not A.is_multigraph()
    assert A.to_pandas().source.tolist() == [2**31 - 2] * 2
    monkeypatch.setattr("nx_wdnet._util.memory.available_memory", lambda: 2**30)
    for call in (A.to_networkx, A.to_igraph, A.to_scipy, partial(wd.weighted_pagerank, A)):
        with pytest.raises(MemoryError, match="needs about"):
            call()


@pytest.mark.parametrize(
    ("setup", "call"),
    [
        (
            "W = wd.as_array_graph(np.triu(np.ones((2000, 2000)))); wd.weighted_clustering",
            "wd.weighted_clustering(W, kind='cycle')",
        ),
        (
            "A = wd.pa_graph(10**5, directed=False, create_using=wd.ArrayGraph)",
            "wd.weighted_betweenness_centrality(A, n_jobs=2)",
        ),
        (
            "import networkx as nx; nx.scale_free_graph(5, backend='wdnet')",
            "nx.barabasi_albert_graph(4000, 2000, np.random.default_rng(1), backend='wdnet')",
        ),
    ],
    ids=["triangles", "betweenness", "replay"],
)
def test_ctrl_c_stops_the_other_kernels(setup, call):
    assert_interruptible(setup, call)
