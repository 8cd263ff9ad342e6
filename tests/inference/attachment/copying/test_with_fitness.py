"""`fit_barabasi_albert` with both copying and fitness."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd

COPYING = {"references": 0.34, "citers": 0.26, "selectivity": 0.47}
SCORE = {"zero_appeal": 0.86, "power": 0.69, "aging": 1.22}
VARIANCE = {"fitness_variance": 0.5}


def grown(n=500, *, seed=1, variance=0.5, copying=COPYING, per_period=1):
    ring = np.arange(12)
    start = wd.ArrayGraph(ring, np.roll(ring, 1), node_data={"time": np.zeros(12)})
    return wd.barabasi_albert_graph(
        n=n,
        m=stats.randint(1, 11),
        seed=seed,
        directed=True,
        initial_graph=start,
        zero_appeal=0.86,
        power=0.69,
        aging="(age + 1)**-1.22",
        copying=copying,
        fitness=stats.gamma(1 / variance, scale=variance) if variance else None,
        times=1 + np.arange(n - 12) // per_period,
        create_using=wd.ArrayGraph,
    )


def fitted(G, **options):
    options = {"copying": True, "fitness": True, "seed": 1, **options}
    with warnings.catch_warnings(action="ignore"):
        return wd.fit_barabasi_albert(G, time="time", power=True, aging="power", **options)


def assert_close(fit, true, errors=3):
    for name, value in true.items():
        assert abs(fit.params[name] - value) < errors * fit.stderr[name], name


@pytest.fixture(scope="module")
def G():
    return grown(seed=3)


@pytest.fixture(scope="module")
def fit(G):
    return fitted(G)


def test_the_parameters_and_the_nodes_are_recovered(G, fit):
    assert_close(fit, SCORE | COPYING | VARIANCE)
    assert (fit.converged, fit.free_parameters) == (True, 7)
    assert "with power aging, fitness and copying" in str(fit)
    low, high = fit.fitness_interval()
    true = G.node_data["fitness"]
    assert 0.91 < np.mean((low < true) & (true < high)) < 0.99
    assert np.corrcoef(fit.fitness(), true)[0, 1] > 0.6


def test_a_fit_that_leaves_fitness_out_notes_it_and_ranks_lower(G, fit):
    without = fitted(G, fitness=False)
    assert "fitness=True" in without.notes["fitness"]
    assert without.params["power"] > SCORE["power"] + 3 * without.stderr["power"]
    fits = {"both": fit, "copying": without, "fitness": fitted(G, copying=False)}
    assert list(wd.compare_fits(fits).aic) == ["both", "copying", "fitness"]


def test_equal_nodes_get_no_note_of_fitness():
    for seed in range(10):
        G = grown(300, seed=seed, variance=0, per_period=1 + 2 * (seed % 2))
        assert "fitness" not in fitted(G, fitness=False).notes


def test_equal_nodes_get_the_fit_without_fitness():
    G = grown(variance=0, seed=2)
    fit = fitted(G)
    assert fit.params == fitted(G, fitness=False).params | {"fitness_variance": 0}
    low, high = fit.conf_int()["fitness_variance"]
    assert low == 0 < high < 0.2
    assert np.all(fit.fitness() == 1)


def test_the_rows_do_not_matter_and_the_seed_hardly(G, fit):
    backwards = wd.ArrayGraph(G.source[::-1], G.target[::-1], node_data=dict(G.node_data))
    assert_close(fit, fitted(backwards, seed=2).params, errors=0.5)


def test_a_fixed_variance_is_held(G):
    fit = fitted(G, fixed=VARIANCE)
    assert (fit.params["fitness_variance"], fit.free_parameters) == (0.5, 6)
    assert_close(fit, SCORE | COPYING)


# On these graphs, the likelihood rises slowly over a long way from a small variance.
@pytest.mark.parametrize("seed", [1, 2])
def test_without_copying_it_agrees_with_the_fit_of_fitness_alone(seed):
    G = grown(seed=seed, copying=None)
    both = fitted(G)
    alone = fitted(G, copying=False)
    assert_close(alone, {name: both.params[name] for name in alone.params}, errors=0.6)
    for name, error in alone.stderr.items():
        assert both.stderr[name] == pytest.approx(error, rel=0.35)
    assert -1 < both.log_likelihood - alone.log_likelihood < 4


def test_a_flat_selectivity_leaves_the_other_errors():
    fit = fitted(grown(1500, copying=None, seed=2))
    assert "flat" in fit.notes["selectivity"]
    assert_close(fit, SCORE | VARIANCE)


def test_few_rivals_are_warned_of():
    G = wd.barabasi_albert_graph(300, 2, 1, directed=True, copying=COPYING, aging="exp(-0.2 * age)")
    with pytest.warns(RuntimeWarning, match="compete for a draw, which is too few"):
        wd.fit_barabasi_albert(
            G, time="time", aging="exponential", copying=True, fitness=True, seed=1
        )


def test_generate_forecast_and_pickle(G, fit):
    regrown = fit.generate(seed=1, create_using=wd.ArrayGraph)
    assert np.corrcoef(regrown.node_data["fitness"], fit.fitness())[0, 1] > 0.6
    assert fit.forecast(G, 50, seed=1).number_of_nodes() == 550
    copy = pickle.loads(pickle.dumps(fit))
    assert np.array_equal(copy.generate(seed=1, create_using=wd.ArrayGraph).target, regrown.target)
