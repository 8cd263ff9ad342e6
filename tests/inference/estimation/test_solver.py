"""Newton's method finds known maxima, and says when it has not."""

import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.inference.estimation import _solver
from nx_wdnet.inference.estimation._solver import (
    ConvergenceWarning,
    LogLikelihood,
    SearchRange,
    maximize,
)

COUNTS = np.array([3.0, 40.0])


def poisson(log_rates):
    rates = np.exp(log_rates)
    return LogLikelihood(
        value=float(COUNTS @ log_rates - rates.sum()),
        gradient=COUNTS - rates,
        information=np.diag(rates),
    )


def search(evaluate, high=10.0):
    within = SearchRange(low=np.full(2, -10.0), high=np.full(2, high), scale=np.ones(2))
    return maximize(evaluate, start=np.zeros(2), within=within)


@pytest.mark.parametrize("high", [10.0, 2.0])
def test_the_maximum_within_bounds(high):
    optimum = search(poisson, high)
    assert optimum.x == pytest.approx(np.minimum(np.log(COUNTS), high), abs=1e-5)
    assert optimum.converged
    assert 1 < optimum.iterations < 15


def test_a_failed_line_search_is_no_convergence():
    def misleading(x):
        return LogLikelihood(value=-float(x.sum()), gradient=np.ones(2), information=np.eye(2))

    optimum = search(misleading)
    assert (optimum.converged, optimum.iterations, optimum.x.tolist()) == (False, 1, [0, 0])


@pytest.mark.parametrize(
    ("fit", "options"),
    [
        (wd.fit_pa, {"power": True}),
        (wd.fit_barabasi_albert, {"power": True, "time": np.arange(2002)}),
        (wd.attachment_function, {"bins": 5}),
    ],
)
def test_a_fit_that_runs_out_of_steps_warns_once(fit, options, monkeypatch):
    preference = "ins**0.5 + 1"
    shares = {"alpha": 1} if "time" in options else {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
    G = wd.pa_graph(
        2000, **shares, target_preference=preference, seed=1, create_using=wd.ArrayGraph
    )
    monkeypatch.setattr(_solver, "_MAX_ITERATIONS", 1)
    with pytest.warns(RuntimeWarning) as caught:
        fit(G, **options)
    assert [warning.category for warning in caught].count(ConvergenceWarning) == 1
