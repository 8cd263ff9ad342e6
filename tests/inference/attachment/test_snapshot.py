import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.inference.attachment import _fit_snapshot
from nx_wdnet.inference.attachment._snapshot import degree_misfits, snapshot_estimates

TRUTH = {"alpha": 0.35, "beta": 0.45, "gamma": 0.2, "delta_in": 1.5, "delta_out": 0.7}


def grow(steps, seed, **options):
    model = {"target_preference": (0, 0, 1, 1, 1.5), "source_preference": (1, 1, 0, 0, 0.7)}
    shares = {name: TRUTH[name] for name in ("alpha", "beta", "gamma")}
    return wd.pa_graph(steps, **shares, **model | options, seed=seed, create_using=wd.ArrayGraph)


@pytest.fixture(scope="module")
def estimates():
    return [snapshot_estimates(grow(8000, seed)) for seed in range(100, 250)]


@pytest.mark.parametrize("cap", [8000, 3000])
def test_standard_errors_are_the_spread_of_the_estimates(estimates, cap, monkeypatch):
    monkeypatch.setattr(_fit_snapshot, "_MOST_BOOTSTRAP_STEPS", cap)
    fit = wd.fit_pa(grow(8000, 99), time=None)
    for name, value in TRUTH.items():
        values = [row[name] for row in estimates]
        assert np.median(values) == pytest.approx(value, rel=0.04), name
        assert 0.72 < fit.stderr[name] / np.std(values) < 1.4, name


@pytest.mark.parametrize("steps", [300, 2000, 40_000])
def test_the_models_own_degrees_fit(steps, monkeypatch):
    monkeypatch.setattr(_fit_snapshot, "_MOST_BOOTSTRAP_STEPS", 2000)
    for seed in range(100, 103):
        assert "unreliable" not in str(wd.fit_pa(grow(steps, seed), time=None))


def test_the_limit_is_that_of_a_large_graph():
    A = grow(200_000, 1)
    assert max(degree_misfits(A, TRUTH).values()) < 1.36  # Kolmogorov's 95% point
    assert min(degree_misfits(A, TRUTH | {"alpha": 0.25, "gamma": 0.3}).values()) > 3


@pytest.mark.parametrize("side", ["in", "out"])
def test_degrees_far_from_the_model_warn(side):
    G = nx.DiGraph(wd.barabasi_albert_graph(500, 4, directed=True, seed=1).edges())
    with pytest.warns(RuntimeWarning, match=f"the {side}-degrees do not fit the model"):
        fit = wd.fit_pa(G if side == "out" else G.reverse(), time=None)
    assert "unreliable" in fit.notes[f"delta_{side}"]


def test_a_preference_that_is_not_linear_warns_above_the_cap(monkeypatch):
    monkeypatch.setattr(_fit_snapshot, "_MOST_BOOTSTRAP_STEPS", 2000)
    with pytest.warns(RuntimeWarning, match="delta_in is unreliable"):
        wd.fit_pa(grow(100_000, 1, target_preference=(0, 0, 1, 0.5, 0.1)), time=None)


def test_the_shares_when_targets_are_uniform():
    fits = (
        snapshot_estimates(grow(20_000, i, target_preference=(0, 0, 0, 0, 1))) for i in range(8)
    )
    alphas = [fit["alpha"] for fit in fits if fit["delta_in"] == np.inf]
    assert np.mean(alphas) == pytest.approx(TRUTH["alpha"], abs=0.01)
