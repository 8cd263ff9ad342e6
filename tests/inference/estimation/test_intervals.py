"""Intervals, covariances, the bootstrap, and the check of what coarse times do."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.inference.estimation._bootstrap import corrected
from nx_wdnet.inference.estimation._estimates import Estimates, Parameter

SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}


@pytest.fixture(scope="module")
def fit():
    return wd.fit_pa(wd.pa_graph(2000, **SHARES, seed=1), power=True)


def aged(seed, steps=6000):
    """A graph with the aging 0.7, and its times cut to ten periods."""
    G = wd.pa_graph(
        steps,
        **SHARES,
        target_preference="ins + 2",
        target_aging="(age + 1)**-0.7",
        times=np.arange(1, steps + 1) * 100 / steps,
        seed=seed,
        create_using=wd.ArrayGraph,
    )
    return G, np.ceil(G.edge_data["time"].clip(0) / 10) * 10


def fit_aging(G, time):
    return wd.fit_pa(G, time=time, aging="power", fixed={"aging_out": 0})


def test_intervals_and_the_covariance(fit):
    assert fit.converged is True
    margin = 1.6448536 * fit.stderr["power_in"]
    power = fit.params["power_in"]
    assert fit.conf_int(0.9)["power_in"] == pytest.approx((power - margin, power + margin))
    assert all(map(math.isnan, fit.conf_int()["xi"]))
    covariance = fit.cov_params()
    assert list(covariance.index) == list(covariance.columns) == list(fit.params)
    assert covariance.loc["delta_in", "delta_in"] == pytest.approx(fit.stderr["delta_in"] ** 2)
    multinomial = -fit.params["alpha"] * fit.params["beta"] / 2000
    assert covariance.loc["alpha", "beta"] == pytest.approx(multinomial)


def test_an_interval_stays_within_what_the_model_allows():
    fit = wd.fit_pa(wd.pa_graph(60, **SHARES, seed=2))
    assert fit.params["delta_in"] < 5 * fit.stderr["delta_in"]
    assert fit.conf_int(1 - 1e-9)["delta_in"][0] == 0


@pytest.mark.parametrize("level", [0, 1, 95, -0.5])
def test_a_bad_level(fit, level):
    with pytest.raises(ValueError, match=f"level must be between 0 and 1.*got {level}"):
        fit.conf_int(level)


def test_a_fit_of_an_earlier_release_has_intervals_and_says_what_it_lacks():
    path = Path(__file__).parents[2] / "stored" / "likelihood_fits.pickle"
    old = pickle.loads(path.read_bytes())["ba"]
    low, high = old.conf_int()["zero_appeal"]
    assert low < old.params["zero_appeal"] < high
    assert old.converged is None
    for method in (old.cov_params, old.bootstrap):
        with pytest.raises(ValueError, match="fit it again"):
            method()


def estimates_of(value):
    return Estimates(parameters={"x": Parameter(value=value, stderr=9.0)}, log_likelihood=0.0)


def test_the_correction_by_its_formula():
    refits = [estimates_of(value) for value in (2.0, 3.0, 4.0, math.inf)]
    arguments = {"truth": estimates_of(2.5), "refits": refits, "range_of": lambda _: (0, math.inf)}
    result = corrected(estimates_of(2.0), **arguments)
    assert result.values == {"x": 1.5}
    assert result.stderr["x"] == pytest.approx(math.sqrt(1 + 1 / 3))
    assert "1 of 4 refits" in result.notes["lost_refits"]
    assert corrected(estimates_of(0.3), **arguments).values["x"] == pytest.approx(0.3 * 2.5 / 3)


def test_coarse_times_warn_and_the_bootstrap_removes_their_bias():
    before = []
    after = []
    for seed in range(6):
        with pytest.warns(RuntimeWarning, match=r"biases .*aging_in by \+.*bootstrap"):
            fit = fit_aging(*aged(seed))
        better = fit.bootstrap(15, seed=seed)
        before.append(fit.params["aging_in"] - 0.7)
        after.append(better.params["aging_in"] - 0.7)
    assert np.mean(before) > 0.03
    assert abs(np.mean(after)) < 0.02
    assert "periods" not in better.notes
    assert repr(better.params["aging_in"]) in better.model.target_aging
    assert better.log_likelihood == fit.log_likelihood
    with pytest.raises(ValueError, match="corrected already"):
        better.bootstrap()


def test_the_bootstrap_of_an_unbiased_fit_has_its_errors_and_any_workers_agree(fit):
    one = fit.bootstrap(50, seed=1)
    for name in ("alpha", "delta_in", "power_out"):
        assert one.stderr[name] == pytest.approx(fit.stderr[name], rel=0.35)
        assert abs(one.params[name] - fit.params[name]) < 0.6 * fit.stderr[name]
    assert fit.bootstrap(10, seed=1, n_jobs=2).params == fit.bootstrap(10, seed=1).params
    assert pickle.loads(pickle.dumps(one)).notes == one.notes
    with pytest.raises(ValueError, match="replicates must be"):
        fit.bootstrap(3)


def test_an_aging_that_is_switched_off_needs_no_scale():
    G = wd.pa_graph(2000, **SHARES, target_aging="(1 + age / 40)**-1", seed=1)
    fit = wd.fit_pa(G, aging="shifted_power", fixed={"aging_out": 0})
    assert math.isnan(fit.params["aging_scale_out"])
    assert "time is in the given unit" in str(fit)
