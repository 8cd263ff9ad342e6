"""The shortcuts for long logs, tried on short ones."""

import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.inference.attachment import _blocks, _delta
from nx_wdnet.inference.attachment._draws import EndStrengths
from nx_wdnet.inference.attachment._powers import StrengthPowers
from nx_wdnet.inference.attachment.fitness import _checks

MODEL = {"alpha": 0.1, "beta": 0.8, "gamma": 0.1, "seed": 1, "create_using": wd.ArrayGraph}


def test_blocks_add_up_to_the_whole(monkeypatch):
    aging = "(age + 1)**-0.5"
    A = wd.pa_graph(1500, source_aging=aging, target_aging=aging, **MODEL)
    monkeypatch.setattr(_delta, "_MOST_DRAWS_ON_GRID", 500)  # Then delta's search has blocks too.
    whole = wd.fit_pa(A, power=True, aging="power")
    monkeypatch.setattr(_blocks, "_DRAWS_PER_BLOCK", 400)
    in_blocks = wd.fit_pa(A, power=True, aging="power")
    assert in_blocks.log_likelihood == pytest.approx(whole.log_likelihood, rel=1e-12)
    assert in_blocks.params == pytest.approx(whole.params, rel=1e-7)
    assert in_blocks.stderr == pytest.approx(whole.stderr, rel=1e-7, nan_ok=True)


@pytest.mark.parametrize("power", [0.7, 1])
def test_a_table_of_counts_has_the_same_powers(power):
    before = np.array([0.0, 0, 1, 2, 1, 3])
    strengths = EndStrengths(before=before, after=before + 1, when_drawn=np.array([1.0, 0, 3]))
    table = StrengthPowers(strengths, are_counts=True)
    plain = StrengthPowers(strengths, are_counts=False)
    np.testing.assert_allclose(table.gains(power, 3), plain.gains(power, 3), rtol=1e-14)
    np.testing.assert_allclose(table.when_drawn(power, 3), plain.when_drawn(power, 3), rtol=1e-14)


@pytest.mark.parametrize("period", [1, 300])
@pytest.mark.parametrize("fitness", [None, stats.gamma(2)])
def test_the_first_periods_show_whether_there_is_fitness(monkeypatch, period, fitness):
    monkeypatch.setattr(_checks, "_MOST_DRAWS", 3000)
    A = wd.pa_graph(10_000, fitness=fitness, **MODEL)
    fit = wd.fit_pa(A, time=np.ceil(A.edge_data["step"] / period))
    for note in ("fitness_in", "fitness_out"):
        assert (note in fit.notes) == (fitness is not None)
