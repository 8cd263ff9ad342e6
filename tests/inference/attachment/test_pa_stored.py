"""A PAFit that was pickled in format version 3 opens whole."""

import pickle
from pathlib import Path

import pytest

import nx_wdnet as wd

STORED = Path(__file__).parents[2] / "stored"


def test_version_3():
    stored = pickle.loads((STORED / "pa_fit_3.pickle").read_bytes())
    fit, G = stored["fit"], stored["graph"]
    assert fit.params == stored["params"]
    assert fit.fitness("out") == pytest.approx(stored["fitness"])
    assert fit.conf_int()["alpha"][0] < fit.params["alpha"]
    assert "days" in repr(fit)
    assert fit.generate(seed=1).number_of_edges() > fit.steps
    H = fit.forecast(G, until="2020-02-01", seed=1, create_using=wd.ArrayGraph)
    assert H.edge_data["time"][-1] == "2020-02-01T00:00"
    assert list(fit._refit_replicate(1).values) == list(fit.params)


@pytest.mark.parametrize(("name", "kind"), [("pa", None), ("pa dates", "exponential")])
def test_version_2_knows_its_aging_and_has_no_fitness(name, kind):
    fit = pickle.loads((STORED / "fits_of_streams.pickle").read_bytes())[name]
    assert fit._aging_kind == kind
    with pytest.raises(ValueError, match="no fitness"):
        fit.fitness()
    with pytest.raises(ValueError, match="fit it again"):
        fit.bootstrap()
