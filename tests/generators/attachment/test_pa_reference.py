"""Long runs against R's wdnet and against theory."""

import numpy as np
import pytest
from graphs import reference
from scipy import special, stats

import nx_wdnet as wd

CASES = reference("generator")
RUNS, REFERENCE_RUNS = 1000, 5000


def statistics(A):
    n, weight = A.number_of_nodes(), A.edge_data["weight"]
    return {
        "nodes": n,
        "edges": A.number_of_edges(),
        "loops": np.sum(A.source == A.target),
        "pairs": len(np.unique(A.source * n + A.target)),
        "reciprocal": np.sum(A.edge_data["scenario"] == wd.Scenario.RECIPROCAL),
        "never_source": n - len(np.unique(A.source)),
        "never_target": n - len(np.unique(A.target)),
        "log_max_out": np.log(np.bincount(A.source, weight).max()),
        "log_max_in": np.log(np.bincount(A.target, weight).max()),
        "mean_source": A.source.mean(),
        "mean_target": A.target.mean(),
    }


def decode(value):
    if not isinstance(value, dict):
        return value
    parameters = dict(value)
    return getattr(stats, parameters.pop("distribution"))(**parameters)


@pytest.mark.filterwarnings("ignore:.*cut short")
@pytest.mark.parametrize("method", ["tree", "linear", "bag"])
@pytest.mark.parametrize("name", CASES)
def test_statistics_agree_with_r(name, method):
    case = CASES[name]
    arguments = {key: decode(value) for key, value in case["kwargs"].items()}
    model = wd.PAModel(directed=case["directed"], **arguments)
    initial = None
    if case["initial"]:
        source, target, weight = zip(*case["initial"]["edges"], strict=True)
        groups = case["initial"]["groups"]
        initial = wd.ArrayGraph(
            source,
            target,
            directed=case["directed"],
            edge_data={"weight": weight},
            node_data=groups and {"group": groups},
        )
    options = {"initial_graph": initial, "method": method, "create_using": wd.ArrayGraph}
    runs = [statistics(model.generate(case["steps"], seed=i, **options)) for i in range(RUNS)]
    for key, (mean, deviation) in case["statistics"].items():
        values = np.array([run[key] for run in runs])
        error = deviation * np.sqrt(1 / RUNS + 1 / REFERENCE_RUNS)
        assert values.mean() == pytest.approx(mean, abs=4 * error + 1e-6), key
        assert values.std() == pytest.approx(deviation, rel=0.15, abs=1e-6), key


@pytest.mark.parametrize("method", ["tree", "bag"])
@pytest.mark.parametrize("delta", [0.5, 2])
def test_in_degrees_of_the_linear_model_reach_their_limit(method, delta):
    """Price's model with one edge a node: p(k) = B(k + delta, 2 + delta) / B(delta, 1 + delta)."""
    n = 500_000
    options = {"method": method, "seed": 2, "create_using": wd.ArrayGraph}
    A = wd.pa_graph(n, target_preference=f"ins + {delta}", **options)
    k = np.arange(30)
    limit = special.beta(k + delta, 2 + delta) / special.beta(delta, 1 + delta)
    shares = np.bincount(np.bincount(A.target, minlength=n + 2))[:30] / (n + 2)
    assert np.all(np.abs(shares - limit) < 4 * np.sqrt(limit / n))
