"""The stored states of BarabasiAlbertFit."""

import pickle
from pathlib import Path

import pytest

import nx_wdnet as wd

STORED = Path(__file__).parents[2] / "stored"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((STORED / "barabasi_albert_fit_2.pickle").read_bytes())


@pytest.mark.parametrize("name", ["fitness", "copying"])
def test_version_2(stored, name):
    fit = stored["fits"][name]
    assert fit.params == stored["params"][name]
    assert name in repr(fit)
    assert (fit.converged, fit.log_likelihood_error) == (True, 0)
    assert fit.conf_int()["aging"][0] < fit.params["aging"]
    assert list(fit.generate(seed=1).edges) == stored["edges"][name]
    assert len(fit.forecast(stored["graph"], 10, seed=1)) == 160
    assert list(fit._refit_replicate(1).values) == list(fit.params)


def test_version_2_keeps_the_fitness_and_the_draws(stored):
    assert stored["fits"]["fitness"].fitness() == pytest.approx(stored["fitness"])
    assert wd.compare_fits(stored["fits"]).best == "copying"


def test_version_1_has_an_exact_likelihood():
    fits = pickle.loads((STORED / "fits_of_streams.pickle").read_bytes()).values()
    assert {fit.log_likelihood_error for fit in fits if type(fit) is wd.BarabasiAlbertFit} == {0}
