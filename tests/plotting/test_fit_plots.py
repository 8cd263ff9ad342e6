"""The plots of estimates and of aging show the fit's own numbers."""

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import nx_wdnet as wd

G = wd.barabasi_albert_graph(1500, 3, 1, directed=True, aging="(1 + age / 30)**-1.5")
SHAPES = {
    "exponential": lambda age, aging, **_: np.exp(-aging * age),
    "power": lambda age, aging, **_: (age + 1) ** -aging,
    "shifted_power": lambda age, aging, aging_scale, **_: (1 + age / aging_scale) ** -aging,
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("form", SHAPES)
def test_the_aging_and_its_band(form):
    fit = wd.fit_barabasi_albert(G, time="time", aging=form)
    ax = wd.plotting.aging(fit)
    ages, factors = ax.lines[0].get_data()
    assert (ages[0], ages[-1]) == (1, 1496)
    assert factors == pytest.approx(
        SHAPES[form](ages, **fit.params) / SHAPES[form](1, **fit.params)
    )

    # The band's lower end at the last age, against curves of normally distributed parameters.
    names = [name for name in fit.params if name.startswith("aging")]
    law = stats.multivariate_normal(
        [fit.params[name] for name in names], fit.cov_params().loc[names, names]
    )
    drawn = dict(zip(names, law.rvs(4000, random_state=1).reshape(4000, -1).T, strict=True))
    logs = np.log(SHAPES[form](1496, **drawn) / SHAPES[form](1, **drawn))
    lowest = ax.collections[0].get_paths()[0].vertices[:, 1].min()
    assert np.log(factors[-1] / lowest) == pytest.approx(1.96 * logs.std(), rel=0.1)


def test_estimates_and_their_intervals():
    linear = wd.fit_barabasi_albert(G, time="time", aging="power", fixed={"power": 1})
    free = wd.fit_barabasi_albert(G, time="time", aging="power", power=True)
    ax = wd.plotting.estimates({"linear": linear, "free": free}, level=0.5)
    names = [label.get_text() for label in ax.get_yticklabels()]
    ends = [segment[:, 0] for segment in ax.collections[1].get_segments()]
    assert np.array(ends) == pytest.approx(np.array([free.conf_int(0.5)[name] for name in names]))
    assert ax.lines[1].get_xdata().tolist() == [1]  # The fixed power has a hollow marker.


def test_bad_arguments():
    fit = wd.fit_barabasi_albert(G, time="time")
    with pytest.raises(ValueError, match="fit has no aging"):
        wd.plotting.aging(fit)
    with pytest.raises(TypeError, match="fits must come from"):
        wd.plotting.estimates({"graph": G})
    with pytest.raises(ValueError, match="parameters must be among zero_appeal"):
        wd.plotting.estimates(fit, parameters=["delta"])
