"""Seeded calls whose graphs are promised to users, and a digest of a graph.

``python tests/support/streams.py [PREFIX]`` prints the digests of the installed package as JSON.
"""

import hashlib
import json
import pickle
import random
import sys
import warnings
from functools import cache, partial
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
from scipy import stats

import nx_wdnet as wd

STORED = Path(__file__).parents[1] / "stored"
CALLS = {}


def _text(value):
    """Floats keep nine digits, since their last bits can differ between C libraries."""
    if isinstance(value, float):
        return f"{value:.8e}"
    return str(value)


def digest(result):
    """Of the nodes, the edges in their order, and every attribute."""
    if isinstance(result, pd.DataFrame):
        columns = {name: result[name].tolist() for name in result}
    else:
        graph = wd.as_array_graph(result)
        columns = {
            "directed": [graph.directed],
            "labels": graph.labels,
            "source": graph.source.tolist(),
            "target": graph.target.tolist(),
        }
        for kind, data in (("edge", graph.edge_data), ("node", graph.node_data)):
            columns |= {f"{kind} {name}": data[name].tolist() for name in sorted(data)}
    lines = [" ".join([name, *map(_text, values)]) for name, values in columns.items()]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def pin(name, function, *args, **kwargs):
    assert name not in CALLS
    CALLS[name] = partial(function, *args, **({"seed": 1} | kwargs))


def run(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return digest(CALLS[name]())


def gamma(rng, size):
    return rng.gamma(2.0, size=size)


def one_to_three(rng, size):
    return rng.integers(1, 4, size=size)


def ring(n, *, directed=True):
    """Each node links to the next, and to two far ones. Weights are 1 to 7."""
    G = nx.DiGraph() if directed else nx.Graph()
    G.add_nodes_from((v, {"kind": "ab"[v % 3 == 0]}) for v in range(n))
    for v in range(n):
        for u in ((v + 1) % n, v * v % n, v // 3):
            if u != v:
                G.add_edge(v, u, weight=1.0 + (3 * v + u) % 7)
    return G


# General preferential attachment

MIXED = {"alpha": 0.3, "beta": 0.4, "gamma": 0.2, "xi": 0.05, "rho": 0.05}
STEPS = 600
IN_PERIODS = np.arange(STEPS) // 20 + 1
UNEVEN = np.sqrt(np.arange(1, STEPS + 1))
AGINGS = {
    "exponential": "exp(-0.02 * age)",
    "power": "(age + 1)**-1.2",
    "expression": "1 / (1 + log1p(age))",
    "callable": lambda age: np.maximum(1 - age / 300, 0),
}
PA_OPTIONS = {
    "default": {},
    "weights": {"weights": gamma},
    "constant weights": {"weights": 2.5},
    "resampled": {"weights": wd.Resampled([1, 2, 2, 7])},
    "scipy": {"weights": stats.uniform(0.5, 2), "fitness": stats.uniform(1, 1)},
    "fitness": {"fitness": gamma},
    "many edges": {"edges_per_step": one_to_three},
    "no loops": {"beta_loops": False},
    "target first": {"beta_loops": False, "source_first": False},
    "no replacement": {"edges_per_step": 3, "source_replace": False, "target_replace": False},
    "reciprocity": {"group_probs": [0.4, 0.6], "reciprocal_probs": [[0.5, 0.1], [0.2, 0.7]]},
    "reciprocal loops": {"reciprocal_probs": [[0.5]], "reciprocal_loops": True, "weights": gamma},
    "sublinear": {"source_preference": "sqrt(outs) + 1", "target_preference": "ins**0.7 + 0.1"},
    "superlinear": {"target_preference": "ins**2 + 1", "weights": gamma},
    "five numbers": {"source_preference": (1, 1, 0.5, 1, 2), "target_preference": (1, 2, 1, 1, 1)},
    "periods": {"times": IN_PERIODS},
    "initial graph": {"initial_graph": ring(20)},
}
for method in ("auto", "tree", "linear", "bag"):
    grow = partial(wd.pa_graph, STEPS, method=method, create_using=wd.ArrayGraph, **MIXED)
    for label, options in PA_OPTIONS.items():
        pin(f"pa/{method}/{label}", grow, **options)
    pin(f"pa/{method}/undirected", grow, directed=False, preference="s + 2")
    pin(f"pa/{method}/undirected distinct", grow, directed=False, edges_per_step=2, replace=False)
    if method == "bag":
        continue
    pin(f"pa/{method}/expression", grow, target_preference="log1p(ins) + 1")
    pin(f"pa/{method}/falling", grow, source_preference="1 / (1 + outs)", weights=gamma)
    pin(f"pa/{method}/callable", grow, target_preference=lambda outs, ins: min(ins, 9) + 1)
    for label, aging in AGINGS.items():
        pin(f"pa/{method}/{label} aging", grow, target_aging=aging)
        pin(f"pa/{method}/{label} aging in periods", grow, source_aging=aging, times=IN_PERIODS)
        pin(f"pa/{method}/{label} aging uneven", grow, aging=aging, directed=False, times=UNEVEN)

# Long runs refill their buffers, and use the paths that fetch memory ahead.
large = partial(wd.pa_graph, 80_000, create_using=wd.ArrayGraph, node_attrs=False, **MIXED)
for label in ("default", "weights", "sublinear", "superlinear"):
    pin(f"pa/large/{label}", large, **PA_OPTIONS[label])
pin("pa/large/expression", large, target_preference="log1p(ins) + 1")
pin("pa/large/aging", large, target_aging=AGINGS["power"])
pin("pa/alpha only", wd.pa_graph, STEPS, alpha=1)
for kind in (nx.MultiDiGraph, nx.DiGraph, ig.Graph):
    pin(f"pa/into {kind.__name__}", wd.pa_graph, STEPS, create_using=kind, weights=gamma, **MIXED)
SEEDS = {
    "Generator": np.random.default_rng,
    "SeedSequence": np.random.SeedSequence,
    "RandomState": np.random.RandomState,
    "Random": random.Random,
}
for label, make in SEEDS.items():
    pin(f"pa/seed {label}", lambda seed, make=make: wd.pa_graph(200, seed=make(seed), **MIXED))
pin("pa/large seed", wd.pa_graph, 200, seed=2**70 + 3, **MIXED)

# Newcomers

NODES = 300
KINDS = {"a": 0.3, "b": 0.7}
COHORTS = np.arange(NODES - 4) // 10 + 1
AFFINITIES = {("a", "b"): 0.1, ("b", "b"): 3.0}
BA_OPTIONS = {
    "default": {},
    "power": {"power": 0.6, "zero_appeal": 0.5},
    "superlinear": {"power": 1.5},
    "weights": {"weights": gamma},
    "periods": {"times": COHORTS},
    "triangles": {"p_triangle": 0.6},
    "attributes": {"attributes": KINDS},
    "affinity": {"attributes": KINDS, "affinity": 0.2},
    "affinity table": {"attributes": KINDS, "affinity": AFFINITIES},
    "triangles and affinity": {"attributes": KINDS, "affinity": 0.2, "p_triangle": 0.5},
    "triangles in periods": {"p_triangle": 0.5, "aging": AGINGS["power"], "times": COHORTS},
    "affinity and aging": {"attributes": KINDS, "affinity": 0.3, "aging": AGINGS["exponential"]},
    "tree": {"method": "tree"},
    "linear": {"method": "linear"},
    "into igraph": {"create_using": ig.Graph},
}
for direction in ("directed", "undirected"):
    is_directed = direction == "directed"
    grow = partial(wd.barabasi_albert_graph, NODES, directed=is_directed)
    for label, options in BA_OPTIONS.items():
        pin(f"barabasi/{direction}/{label}", grow, 3, **options)
    for label, aging in AGINGS.items():
        pin(f"barabasi/{direction}/{label} aging", grow, 3, aging=aging)
    pin(f"barabasi/{direction}/one link", grow, 1)
    pin(f"barabasi/{direction}/drawn links", grow, one_to_three)
    pin(f"barabasi/{direction}/given links", grow, np.arange(NODES - 5) % 4)
    pin(f"barabasi/{direction}/initial graph", grow, 2, initial_graph=ring(9, directed=is_directed))
pin("barabasi/large", wd.barabasi_albert_graph, 40_000, 3, create_using=wd.ArrayGraph)

COPYING = {"references": 0.5, "citers": 0.3, "selectivity": 0.6}
citing = partial(wd.barabasi_albert_graph, NODES, 3, directed=True)
pin("barabasi/directed/fitness", citing, fitness=gamma)
pin("barabasi/undirected/fitness", citing, fitness=gamma, directed=False)
pin("copying/plain", citing, copying=COPYING)
pin("copying/uniform", citing, copying=COPYING | {"selectivity": 0})
pin("copying/periods", citing, copying=COPYING, times=COHORTS, aging=AGINGS["power"])
pin(
    "copying/everything",
    citing,
    copying=COPYING,
    power=0.7,
    fitness=gamma,
    **BA_OPTIONS["affinity and aging"],
)
pin("copying/hubs", wd.barabasi_albert_graph, 5000, 3, directed=True, copying=COPYING)

WALKS = {
    "arw": partial(wd.arw_graph, NODES, 3, p_link=0.5, p_jump=0.2, p_out=0.7),
    "arw fraction": partial(wd.arw_graph, NODES, 2.4, p_link=0.1, p_jump=0.6, p_out=1),
    "relay": partial(wd.relay_linking_graph, NODES, 3, rate=0.05, p_relay=0.7),
    "plain": partial(wd.random_walk_graph, NODES, 3, length=2),
    "plain drawn": partial(wd.random_walk_graph, NODES, 2, length=one_to_three, first_length=7),
    "fire": partial(wd.forest_fire_graph, NODES, p_forward=0.3, backward_ratio=0.6),
    "fire ambassadors": partial(wd.forest_fire_graph, NODES, p_forward=0.2, ambassadors=2),
}
for label, grow in WALKS.items():
    pin(f"walks/{label}", grow)
    if not label.startswith("arw"):
        pin(f"walks/{label}/attributes", grow, attributes=KINDS)
    pin(f"walks/{label}/initial graph", grow, initial_graph=ring(12))
attributed = partial(wd.arw_graph, p_same=0.7, p_diff=0.1, p_jump=0.3, p_out=0.6)
pin("walks/arw/same and different", attributed, NODES, 3, attributes=KINDS)
pin("walks/arw/given", attributed, NODES, np.arange(290) % 5, attributes=list("ab" * 145))
pin("walks/relay/periods", WALKS["relay"], initial_graph=ring(4), times=COHORTS, zero_appeal=0.3)
pin("walks/plain/undirected", WALKS["plain"], directed=False)

pin("backend/barabasi", nx.barabasi_albert_graph, NODES, 3, backend="wdnet")
pin("backend/powerlaw cluster", nx.powerlaw_cluster_graph, NODES, 3, 0.5, backend="wdnet")

# Events

TERMS = {
    "sent_decay": 1.0,
    "received": -0.5,
    "received_decay": 0.7,
    "popular_decay": 0.6,
    "active": -0.3,
    "active_decay": 0.5,
    "repeat": 0.5,
    "repeat_decay": 0.6,
    "reply": 2.5,
    "reply_decay": 0.8,
    "explore": 1.0,
    "explore_decay": 0.6,
}
FURTHER_TERMS = {
    "unanswered": 2.0,
    "unanswered_decay": 0.5,
    "approached": 0.3,
    "approached_decay": 0.4,
    "newcomer": 0.2,
    "newcomer_decay": 0.3,
    "triangle": 0.3,
    "affinity": 0.4,
}
SCALES = [1, 10, 100]


def events(params, *, seed, directed=True, tied=1, **arguments):
    model = wd.EventModel(params, scales=SCALES, directed=directed)
    scenarios = {"alpha": 0.03, "beta": 0.94, "gamma": 0.02, "xi": 0.01}
    return model.generate(
        np.arange(1500) // tied,
        scenarios=scenarios,
        seed=seed,
        create_using=wd.ArrayGraph,
        **arguments,
    )


def events_onward(*, seed):
    """With every parameter fixed, no search enters the stream."""
    G = events(TERMS, seed=2)
    return wd.fit_events(G, time="time", scales=SCALES, fixed=TERMS).forecast(G, 300, seed=seed)


pin("events/default", events, TERMS)
pin("events/undirected", events, TERMS | {"triangle": 0.3}, directed=False, tied=3)
pin("events/further terms", events, TERMS | FURTHER_TERMS, attributes=KINDS)
pin("events/forecast", events_onward)

# Partitions


def partitioned(*, seed, **arguments):
    edges = wd.PAModel(**arguments).generate_dask(3000, partition_size=1000, seed=seed)
    return edges.compute(scheduler="synchronous")


def partitioned_barabasi(m, **arguments):
    edges = wd.barabasi_albert_dask(1000, m, partition_size=1000, **arguments)
    return edges.compute(scheduler="synchronous")


pin("partitioned/barabasi", partitioned_barabasi, 3)
pin("partitioned/barabasi directed", partitioned_barabasi, 4, directed=True, zero_appeal=0.5)
pin("partitioned/alpha only", partitioned, alpha=1)
pin("partitioned/mixed", partitioned, target_preference="2 * ins + outs + 3", **MIXED)
pin("partitioned/weights", partitioned, weights=wd.Resampled([1, 2, 5]), **MIXED)
pin("partitioned/undirected", partitioned, directed=False, preference="s + 0.5", **MIXED)

# Null models and rewiring


def multigraph(*, directed):
    arguments = {"weights": one_to_three, "directed": directed, **MIXED}
    return wd.pa_graph(500, seed=2, create_using=wd.ArrayGraph, **arguments)


def null(make, *, seed, **arguments):
    return wd.NullModel(make(), **arguments).generate(seed=seed)


def rewired(make, target, **arguments):
    return wd.rewire_assortativity(make(), target, **arguments).graph


for direction in ("directed", "undirected"):
    simple = partial(ring, 150, directed=direction == "directed")
    multiple = partial(multigraph, directed=direction == "directed")
    for keep in ("degrees", "weights", "strengths"):
        pin(f"null/{direction}/{keep}", null, simple, keep=keep)
        pin(f"null/{direction}/{keep}/multigraph", null, multiple, keep=keep)
        pin(f"null/{direction}/{keep}/groups", null, simple, keep=keep, groups="kind")
    pin(f"null/{direction}/unweighted", null, simple, weight=None, sweeps=3)
    pin(f"null/{direction}/not simple", null, simple, simple=False)
    goal = {("out", "in"): -0.1} if direction == "directed" else -0.1
    small = partial(ring, 30, directed=direction == "directed")
    pin(f"rewire/{direction}", rewired, multiple, goal, tol=0.02)
    pin(f"rewire/{direction}/simple", rewired, simple, goal, simple=True, tol=0.02)
    pin(f"rewire/{direction}/small", rewired, small, goal, tol=0.05)


def of_greatest_entropy(make, *, seed, weight):
    """The weights rest on a solver's tolerance, so only five of their digits are promised."""
    H = wd.MaxEntropyModel(make(), weight=weight).generate(seed=seed, create_using=wd.ArrayGraph)
    if weight is not None:
        H.edge_data["weight"] = np.array([float(f"{w:.4e}") for w in H.edge_data["weight"]])
    return H


for direction in ("directed", "undirected"):
    simple = partial(ring, 60, directed=direction == "directed")
    pin(f"entropy/{direction}", of_greatest_entropy, simple, weight="weight")
    pin(f"entropy/{direction}/unweighted", of_greatest_entropy, simple, weight=None)
for keep in ("degrees", "strengths"):
    pin(f"null/reciprocity/{keep}", null, partial(ring, 150), keep=keep, reciprocity=True)
pin("rewire/no target", rewired, partial(multigraph, directed=True), {})

# Graphs and forecasts of stored fits


def log(*, directed=True, tied=1, dates=False, **arguments):
    """An edge table with the column "sent"."""
    G = wd.pa_graph(400, seed=3, directed=directed, create_using=wd.ArrayGraph, **arguments)
    sent = (G.edge_data["step"] + tied - 1) // tied
    if dates:
        sent = np.datetime64("2020-01-01") + sent
    data = {"weight": G.edge_data["weight"], "sent": sent}
    return wd.ArrayGraph(G.source, G.target, directed=directed, edge_data=data)


def citations(*, directed=True, tied=1, dates=False, **arguments):
    """A graph whose nodes have the attributes "year" and "attribute"."""
    G = wd.barabasi_albert_graph(150, 3, 3, directed=directed, attributes=KINDS, **arguments)
    for v, data in G.nodes(data=True):
        year = 1900 + (max(v - 3, 0) + tied - 1) // tied
        data["year"] = f"{year}-03-01" if dates else year
    return G


FITTED = {
    "pa": (partial(log, **MIXED), wd.fit_pa, {}),
    "pa weights": (partial(log, weights=gamma, **MIXED), wd.fit_pa, {"power": True}),
    "pa tied": (partial(log, tied=10, **MIXED), wd.fit_pa, {"aging": "power"}),
    "pa ordered": (partial(log, tied=10, **MIXED), wd.fit_pa, {"ties": "ordered"}),
    "pa dates": (partial(log, dates=True, **MIXED), wd.fit_pa, {"aging": "exponential"}),
    "pa undirected": (partial(log, directed=False, **MIXED), wd.fit_pa, {"fixed": {"delta": 1}}),
    "pa replies": (partial(log, reciprocal_probs=[[0.3]], **MIXED), wd.fit_pa, {"reply_within": 0}),
    "pa snapshot": (partial(log, alpha=0.3, beta=0.4, gamma=0.3), wd.fit_pa, {"time": None}),
    "ba": (citations, wd.fit_barabasi_albert, {"power": True}),
    "ba tied": (partial(citations, tied=10), wd.fit_barabasi_albert, {"aging": "power"}),
    "ba dates": (partial(citations, dates=True), wd.fit_barabasi_albert, {"aging": "exponential"}),
    "ba affinity": (citations, wd.fit_barabasi_albert, {"attribute": "attribute"}),
    "ba undirected": (
        partial(citations, directed=False, weights=gamma),
        wd.fit_barabasi_albert,
        {},
    ),
}
STRUCTURES = (
    "arw",
    "dms",
    "kim_altmann",
    "holme_kim",
    "san",
    "relay_linking",
    "saramaki_kaski",
    "herrera_zufiria",
    "forest_fire",
)


@cache
def released_fits():
    """The fits of `FITTED` and `STRUCTURES`, as 0.2.0 made and pickled them."""
    return pickle.loads((STORED / "fits_of_streams.pickle").read_bytes())


def regrown(name, *, seed):
    return released_fits()[name].generate(seed=seed)


def forecast(name, *, seed):
    return released_fits()[name].forecast(FITTED[name][0](), 60, seed=seed)


def replicates(*, seed):
    def ends(G):
        return G.target.sum()

    return pd.DataFrame({"end": wd.simulate(WALKS["arw"], ends, 8, seed=seed, n_jobs=1)})


for label in [*FITTED, *STRUCTURES]:
    pin(f"fit/{label}", regrown, label)
for label in FITTED:
    pin(f"forecast/{label}", forecast, label)
pin("simulate", replicates)


if __name__ == "__main__":
    prefix = sys.argv[1] if len(sys.argv) > 1 else ""
    print(json.dumps({name: run(name) for name in CALLS if name.startswith(prefix)}, indent=1))
