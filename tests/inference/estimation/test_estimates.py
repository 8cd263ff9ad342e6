"""The record of estimates: its count of parameters, its covariance and its pickle."""

import inspect
import pickle

import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.inference.estimation._estimates import Estimates, Parameter, Status
from nx_wdnet.inference.estimation._shares import fit_shares


def test_the_status_and_not_the_wording_decides_what_is_free():
    parameters = {
        "a": Parameter(value=1.0, caveat="fixed costs are ignored"),
        "b": Parameter(value=0.0, status=Status.ON_BOUNDARY, reason="why", caveat="unreliable"),
        "c": Parameter(value=2.0, status=Status.FIXED),
        "d": Parameter(value=2.0, status=Status.UNIDENTIFIED),
    }
    estimates = Estimates(parameters=parameters, log_likelihood=0.0)
    assert estimates.free_parameters == 2
    assert estimates.notes["b"] == "on the boundary: why, and unreliable"


def test_shares_have_the_multinomial_covariance():
    covariance = fit_shares({"a": 10, "b": 30, "c": 60, "d": 5}, {"d": 0.2}).covariance()
    shares = np.array([0.1, 0.3, 0.6])
    expected = 0.8**2 * (np.diag(shares) - np.outer(shares, shares)) / 100
    assert covariance[:3, :3] == pytest.approx(expected)
    assert np.isnan(covariance[3]).all()


@pytest.fixture(scope="module")
def graph():
    return wd.pa_graph(
        1500, alpha=0.3, beta=0.4, gamma=0.3, weights=3.0, seed=1, create_using=wd.ArrayGraph
    )


def test_the_covariance_is_the_inverse_curvature_of_the_likelihood(graph):
    fit = wd.fit_pa(graph, power=True)
    names = ["delta_in", "power_in"]
    best = np.array([fit.params[name] for name in names])
    steps = np.diag([0.02 * fit.stderr[name] for name in names])

    def value(x):
        return wd.fit_pa(graph, fixed=dict(zip(names, x, strict=True))).log_likelihood

    def curvature(u, v):
        change = value(best + u + v) - value(best + u - v) - value(best - u + v)
        return (change + value(best - u - v)) / (4 * u.sum() * v.sum())

    information = -np.array([[curvature(u, v) for v in steps] for u in steps])
    positions = [list(fit.params).index(name) for name in names]
    found = fit._estimates.covariance()[np.ix_(positions, positions)]
    assert found == pytest.approx(np.linalg.inv(information), rel=1e-3)


def test_a_pickle_keeps_the_estimates_and_names_no_private_class(graph):
    fit = wd.fit_pa(graph, power=True)
    stored = pickle.dumps(fit)
    assert b"inference" not in stored
    assert repr(pickle.loads(stored)._estimates) == repr(fit._estimates)


@pytest.mark.parametrize(
    "name", ["PAFit", "BarabasiAlbertFit", "FitComparison", "AttachmentFunction"]
)
def test_the_source_of_a_result_can_be_found(name):
    assert f"class {name}(" in inspect.getsource(getattr(wd, name))
