"""Every value that R's wdnet gave, through each type of input."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import real_network, reference

import nx_wdnet as wd

REFERENCE = reference("measures")
TYPES = ["networkx", "merged", "igraph", "arrays", "sparse", "dense", "table", "frame"]
RESULTS = {"networkx": dict, "merged": dict, "igraph": list, "table": pd.Series, "frame": pd.Series}

pytestmark = pytest.mark.filterwarnings("ignore:standard closeness is 0")


def convert(A, kind):
    match kind:
        case "networkx":
            return A.to_networkx()
        case "merged":
            return A.to_networkx(create_using=nx.DiGraph if A.directed else nx.Graph)
        case "igraph":
            return A.to_igraph()
        case "arrays":
            return A
        case "sparse":
            return A.to_scipy()
        case "dense":
            return A.to_scipy().toarray()
        case "frame":
            return pd.DataFrame(A.to_scipy().toarray(), A.labels, A.labels).iloc[:, ::-1]
    # Loops of weight 0 bring in the isolated nodes.
    nodes = pd.DataFrame({"source": A.labels, "target": A.labels, "weight": 0})
    return pd.concat([nodes, A.to_pandas()])


def results(A, kind, calls):
    whole = convert(A, kind)
    for call in calls:
        arguments = dict(call["kwargs"])
        # R adds up parallel distances too, so its figures are those of the merged graph.
        G = convert(A.simplify(loops=True), kind) if arguments.get("distance") else whole
        for key, value in arguments.items():
            if value in A.node_data and kind not in ("networkx", "merged", "igraph", "arrays"):
                arguments[key] = A.node_data[value]
        result = getattr(wd, call["function"])(G, **arguments)
        if isinstance(call["value"], list | dict):
            assert type(result) is RESULTS.get(kind, np.ndarray)
            keyed = isinstance(result, dict | pd.Series)
            result = np.array([result[node] for node in A.labels] if keyed else result)
        else:
            assert type(result) is float
        yield call, result


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        (name, kind)
        for name, case in REFERENCE["small"].items()
        for kind in (TYPES if case["directed"] else TYPES[:4])  # matrices and tables are directed
    ],
)
def test_small_graphs(name, kind):
    case = REFERENCE["small"][name]
    source, target, weight = zip(*case["edges"], strict=True)
    A = wd.ArrayGraph(
        source,
        target,
        labels=[f"n{i}" for i in range(case["nodes"])],
        directed=case["directed"],
        edge_data={"weight": weight},
        node_data={key: case[key] for key in ("feature", "prior")},
    )
    for call, result in results(A, kind, case["expected"]):
        assert result == pytest.approx(call["value"], rel=1e-6, abs=1e-9), call


@pytest.mark.parametrize(
    ("name", "kind"),
    [(name, kind) for name in ("ukfaculty", "usairports") for kind in TYPES]
    + [("wiod2011", "frame")],
)
def test_real_networks(name, kind):
    A = wd.as_array_graph(real_network(name))
    if "value_added" in A.node_data:
        A.node_data["prior"] = A.node_data["value_added"]
    position = {str(label): i for i, label in enumerate(A.labels)}
    for call, result in results(A, kind, REFERENCE["real"][name]):
        expected = call["value"]
        if isinstance(expected, dict):
            top = expected["top"]
            result = [
                result.mean(),
                *result[[position[node] for node in top]],
                *np.sort(result)[-5:],
            ]
            expected = [expected["mean"], *top.values(), *sorted(top.values())]
        assert result == pytest.approx(expected, rel=1e-6, abs=1e-9), call
