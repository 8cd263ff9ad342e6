"""The aging whose exponent has no unit of time."""

import math
from dataclasses import replace

import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.attachment._estimate import fit_score
from nx_wdnet.inference.attachment._fading import aging_expression
from nx_wdnet.inference.estimation._estimates import Status
from nx_wdnet.inference.history._of_nodes import log_of_nodes

NAMES = {name: name for name in ("delta", "aging", "aging_scale")}


def draws_with(aging, seed=1):
    G = wd.barabasi_albert_graph(1500, 3, seed, directed=True, aging=aging)
    log = log_of_nodes(CallerGraph(G, None), [max(node - 3, 0) for node in G])
    return NodeDraws.of(log, "target", distinct=True)


def fit(draws, aging="shifted_power", **fixed):
    names = NAMES if aging == "shifted_power" else {"delta": "delta", "aging": "aging"}
    return fit_score(draws, names=names, aging=aging, fixed=fixed).estimates


@pytest.fixture(scope="module")
def draws():
    return draws_with(aging_expression("shifted_power", 1.5, scale=20.0))


def test_it_recovers_the_expression_that_it_writes(draws):
    estimates = fit(draws)
    for name, truth in {"delta": 1, "aging": 1.5, "aging_scale": 20}.items():
        assert abs(estimates.values[name] - truth) < 3 * estimates.stderr[name] < truth
    assert estimates.converged
    assert not estimates.notes


@pytest.mark.parametrize("unit", [86_400, 1e-40, 1e40])
def test_only_the_scale_depends_on_the_unit_of_time(draws, unit):
    plain, other = fit(draws), fit(replace(draws, clock=draws.clock * unit))
    assert other.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-6)
    for found, expected in ((other.values, plain.values), (other.stderr, plain.stderr)):
        assert found | {"aging_scale": found["aging_scale"] / unit} == pytest.approx(expected)


def test_the_scale_1_gives_the_plain_power_law(draws):
    shifted, plain = fit(draws, aging_scale=1), fit(draws, aging="power")
    assert shifted.log_likelihood == pytest.approx(plain.log_likelihood)
    assert shifted.stderr["aging"] == pytest.approx(plain.stderr["aging"])
    with pytest.raises(ValueError, match="scale 0, but it must be above"):
        fit(draws, aging_scale=0)


def test_an_exponential_is_named():
    draws = draws_with("exp(-0.02 * age)")
    estimates = fit(draws)
    assert estimates.converged
    assert estimates.parameters["aging"].status is Status.AT_SEARCH_LIMIT
    assert "aging='exponential'" in estimates.notes["aging"]
    # At a usual age, the fitted aging falls at the true rate.
    age = np.mean((draws.period - draws.born[draws.ends])[draws.is_drawn])
    rate = estimates.values["aging"] / (estimates.values["aging_scale"] + age)
    assert rate == pytest.approx(0.02, rel=0.1)


def test_a_pure_power_is_named():
    # The newest node is favoured even more than a pure power would have it.
    estimates = fit(draws_with("(age + 0.001)**-1 + 3 * exp(-2 * age)"))
    assert estimates.converged
    assert "pure power" in estimates.notes["aging_scale"]
    assert estimates.stderr["aging"] < 0.05


def test_without_aging_the_scale_is_not_identified(draws):
    estimates = fit_score(draws, names=NAMES, aging="shifted_power", fixed={"aging": 0}).estimates
    assert estimates.parameters["aging_scale"].status is Status.UNIDENTIFIED
    assert aging_expression("shifted_power", 0.0, scale=math.nan) is None

    # If old nodes are favoured, the exponent stops at 0.
    G = wd.barabasi_albert_graph(1000, 2, 1, directed=True, power=1.5)
    log = log_of_nodes(CallerGraph(G, None), np.maximum(np.arange(1000) - 2, 0))
    estimates = fit(NodeDraws.of(log, "target", distinct=True), delta=5)
    assert estimates.parameters["aging"].status is Status.ON_BOUNDARY
    assert estimates.parameters["aging_scale"].status is Status.UNIDENTIFIED
