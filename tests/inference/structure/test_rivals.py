"""fit_structure: each model finds its own graphs' parameters again."""

import pickle

import numpy as np
import pytest
from graphs import contents

import nx_wdnet as wd
from nx_wdnet.inference.structure._models import MODELS, Axis

N = 1500
SHARED = {"seed": 1, "create_using": wd.ArrayGraph, "attributes": {"a": 0.6, "b": 0.4}}


def attached(**params):
    return wd.barabasi_albert_graph(N, 3, directed=True, **params, **SHARED)


def walked(p_short):
    def lengths(rng, size):
        return np.where(rng.random(size) < p_short, 1, 2)

    return wd.random_walk_graph(N, 3, length=lengths, first_length=7, **SHARED)


# Model: how its graphs grow, the truth, and the errors allowed in the estimates.
TRUTHS = {
    "kim_altmann": (attached, {"zero_appeal": 2, "affinity": 0.1}, {"affinity": 0.04}),
    "holme_kim": (attached, {"zero_appeal": 2, "p_triangle": 0.6}, {"p_triangle": 0.12}),
    "herrera_zufiria": (walked, {"p_short": 0.7}, {"p_short": 0.15}),
    "saramaki_kaski": (
        lambda length: wd.random_walk_graph(N, 3, length=length, **SHARED),
        {"length": 1},
        {"length": 0},
    ),
    "forest_fire": (
        lambda **params: wd.forest_fire_graph(N, **params, **SHARED),
        {"p_forward": 0.35, "backward_ratio": 0.4},
        {"p_forward": 0.08},
    ),
}


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr("nx_wdnet.inference.structure._search._ROUNDS", 1)


@pytest.mark.parametrize("model", TRUTHS)
def test_the_truth_is_found_again(model):
    grow, truth, errors = TRUTHS[model]
    attribute = "attribute" if "affinity" in truth else None
    fit = wd.fit_structure(grow(**truth), model, time=[0] * N, attribute=attribute, seed=1)
    assert list(fit.params) == list(fit.ranges) == list(truth)
    for name, error in errors.items():
        assert abs(fit.params[name] - truth[name]) <= error


@pytest.mark.filterwarnings("ignore:.*gave up")
@pytest.mark.parametrize("model", list(MODELS)[1:])
def test_every_rival_follows_the_schedule(model):
    links, kinds = np.repeat([1, 4], [28, 30]), ["a"] * 30 + ["b", "c"] * 15
    G = wd.arw_graph(
        60, links, p_same=0.8, p_diff=0.4, p_jump=0.3, p_out=0.7, attributes=kinds, seed=1
    )
    fit = wd.fit_structure(G, model, time=np.arange(60) // 30, attribute="attribute", seed=1)
    assert (type(fit), fit.model) == (wd.StructureFit, model)
    assert MODELS[model].title in str(fit)
    assert fit.distance == pytest.approx(np.linalg.norm(list(fit.distances.values())))
    A, B = (
        f.generate(seed=2, create_using=wd.ArrayGraph)
        for f in (fit, pickle.loads(pickle.dumps(fit)))
    )
    assert contents(A) == contents(B)
    assert (A.source > A.target).all()
    assert (A.degree("out")[2:].tolist() == links.tolist()) == (model != "forest_fire")
    values = A.node_data["attribute"].tolist()
    assert (set(values[:30]), set(values[30:])) == ({"a"}, {"b", "c"})


def test_without_an_attribute_there_is_no_affinity_and_the_walk_is_fit_arws():
    G = wd.arw_graph(50, 3, p_link=0.5, p_jump=0.3, p_out=0.8, seed=1)
    san, holme_kim, walk = (
        wd.fit_structure(G, model, time=[0] * 50, seed=1) for model in ("san", "holme_kim", "arw")
    )
    assert san.params == holme_kim.params
    assert (type(walk), walk.params) == (wd.ARWFit, wd.fit_arw(G, time=[0] * 50, seed=1).params)
    with pytest.raises(ValueError, match=r"model must be one of 'arw', .*got 'DMS'"):
        wd.fit_structure(G, "DMS", time=[0] * 50)


def test_the_axes_and_their_bounds():
    assert [Axis(low=1, high=4, scale="whole").at(x, 9) for x in (0, 0.24, 0.26, 0.99, 1)] == [
        1,
        1,
        2,
        4,
        4,
    ]
    relay = MODELS["relay_linking"]
    params = relay.parameters(np.array([0.5, 1, 0]), 100)
    assert params == pytest.approx({"rate": 0.1, "p_relay": 0.95, "zero_appeal": 0.05})
    assert list(relay.notes(params, 100)) == ["p_relay", "zero_appeal"]
