"""A quick version of the benchmark of coverage."""

import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd

SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
RING = np.arange(40)
FADING, AGING = "exp(-0.03 * age)", "(age + 1)**-0.7"
KINDS = {
    "linear": (
        SHARES | {"target_preference": "ins + 2", "weights": stats.gamma(5, scale=0.6)},
        {},
        SHARES | {"delta_in": 2, "delta_out": 1},
    ),
    "power": (
        SHARES | {"source_preference": "outs**0.6 + 1"},
        {"power": True},
        {"power_in": 1, "power_out": 0.6, "delta_out": 1},
    ),
    "undirected": (
        {"alpha": 0.6, "beta": 0.4, "directed": False, "aging": FADING},
        {"aging": "exponential"},
        {"delta": 1, "aging": 0.03},
    ),
    "replies": (
        SHARES | {"reciprocal_probs": [[0.3]], "target_aging": AGING},
        {"reply_within": 0, "aging": "power", "fixed": {"aging_out": 0}},
        {"reciprocal": 0.3, "aging_in": 0.7, "delta_in": 1},
    ),
    "citations": (
        {"zero_appeal": 2, "aging": FADING, "attributes": {0: 0.6, 1: 0.4}, "affinity": 0.3},
        {"aging": "exponential", "attribute": "attribute"},
        {"zero_appeal": 2, "aging": 0.03, "affinity": 0.3},
    ),
}


def assert_covers(fits, truth):
    for name, value in truth.items():
        z = np.array([(fit.params[name] - value) / fit.stderr[name] for fit in fits])
        assert stats.binomtest(int(np.sum(abs(z) < 1.96)), len(z), 0.95).pvalue > 1e-3, name
        assert 0.75 < z.std() < 1.25, name


@pytest.mark.parametrize("period", [1, 150], ids=["exact", "ten periods"])
@pytest.mark.parametrize("kind", KINDS)
def test_intervals_cover_the_truth_95_times_in_100(kind, period):
    model, options, truth = KINDS[kind]
    start = wd.ArrayGraph(RING, np.roll(RING, 1), directed=model.get("directed", True))
    start.node_data |= {"attribute": RING % 2, "time": 0 * RING}
    start.edge_data["time"] = 0 * RING
    times = (np.arange(1500) // period + 1) * period / 15
    model = model | {"initial_graph": start, "times": times, "create_using": wd.ArrayGraph}
    if kind == "citations":
        graphs = (wd.barabasi_albert_graph(1540, 2, i, directed=True, **model) for i in range(80))
        assert_covers([wd.fit_barabasi_albert(A, time="time", **options) for A in graphs], truth)
    else:
        graphs = (wd.pa_graph(1500, seed=i, **model) for i in range(80))
        assert_covers([wd.fit_pa(A, time="time", **options) for A in graphs], truth)


def test_times_cut_to_periods_of_which_the_first_dwarfs_the_start():
    """Without an allowance for that period, the errors are far too small."""
    model = wd.PAModel(**SHARES, target_preference="ins + 0.5")
    start = wd.ArrayGraph(RING, RING // 4)
    graphs = (
        model.generate(3000, initial_graph=start, seed=i, create_using=wd.ArrayGraph)
        for i in range(100)
    )
    fits = [wd.fit_pa(A, time=np.ceil(A.edge_data["step"] / 1500)) for A in graphs]
    assert_covers(fits, {"delta_in": 0.5})
