"""What tiny runs cannot reach: deep trees, refilled bags, and scores of every magnitude."""

import hashlib
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents
from laws import LEVEL, assert_follows
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.sampling.samplers import _choose
from nx_wdnet.sampling.samplers._bag import BagSampler
from nx_wdnet.sampling.samplers._tree import TreeSampler

METHODS = ["tree", "linear", "bag"]
START = wd.ArrayGraph([], [], num_nodes=20)


def grow(steps, **arguments):
    return wd.pa_graph(steps, create_using=wd.ArrayGraph, **{"seed": 3, **arguments})


def transforms(A, power, *, replace=True):
    """Each target's place in its exact conditional law, by age and by score: uniform if right."""
    rng = np.random.default_rng(0)
    ins, fitness = np.zeros(A.number_of_nodes()), A.node_data["fitness"]
    born, places = 0, []
    for edges in np.split(
        np.arange(len(A.source)), np.flatnonzero(np.diff(A.edge_data["step"])) + 1
    ):
        scores = (ins[:born] ** power + 0.1) * fitness[:born]
        for v in A.target[edges] if born else ():
            own, total = scores[v], scores.sum()
            assert own > 0
            by_age, by_score = scores[:v].sum(), scores[scores < own].sum()
            places.append((np.array([by_age, by_score]) + own * rng.random()) / total)
            scores[v] *= replace
        np.add.at(ins, A.target[edges], A.edge_data["weight"][edges])
        born = max(born, A.source[edges].max() + 1, A.target[edges].max() + 1)
    return np.array(places).T


def uniformity(places):
    """A p-value for the shape, or for the mean, which is the first to feel a wrong power."""
    return min(stats.kstest(places, "uniform").pvalue, stats.ttest_1samp(places, 0.5).pvalue)


def varied(power, method, replace, steps=6000):
    return grow(
        steps,
        target_preference=(0, 0, 1, power, 0.1),
        weights=stats.lognorm(1),
        fitness=stats.expon(),
        edges_per_step=2,
        target_replace=replace,
        method=method,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("replace", [True, False])
@pytest.mark.parametrize("power", [0.5, 1, 1.5, 6])
def test_every_draw_of_a_long_run_follows_its_conditional_law(power, replace, method):
    for places in transforms(varied(power, method, replace), power, replace=replace):
        assert uniformity(places) > LEVEL


def test_a_slightly_wrong_power_would_be_caught():
    _, by_score = transforms(varied(1.1, "auto", replace=True), 1)
    assert uniformity(by_score) < LEVEL


def surprises(A, power, old_nodes):
    """For three features of a target's strength: the z-score of their sum under the exact law."""
    weights, targets = A.edge_data["weight"], A.target
    after = pd.Series(weights).groupby(targets).cumsum()
    before, after = after.groupby(targets).shift(fill_value=0).to_numpy(), after.to_numpy()
    grown = A.edge_data["step"] > 0
    nodes = old_nodes + np.maximum(A.edge_data["step"] - 1, 0)

    def total(feature):  # of score times feature, over the nodes before each edge
        def term(ins):
            return (ins**power + 0.1) * feature(ins)

        gains = term(after) - term(before)
        return nodes * term(0.0) + gains.cumsum() - gains

    for feature in (lambda ins: ins == 0, lambda ins: ins < 1.5, lambda ins: ins < 10):
        p = (total(feature) / total(lambda ins: 1))[grown]
        yield (feature(before[grown]) - p).sum() / math.sqrt((p * (1 - p)).sum())


@pytest.mark.parametrize("weights", [1, stats.expon()], ids=["unweighted", "weighted"])
@pytest.mark.parametrize("power", [0.5, 1, 1.2])
@pytest.mark.parametrize(("method", "start"), [("bag", "bare"), ("bag", "rich"), ("tree", "bare")])
def test_a_large_sampler_is_right_about_its_weakest_nodes(method, start, power, weights):
    ring = np.arange(5000 if start == "rich" else 0)  # newcomers then score below the bag's base
    initial = wd.ArrayGraph(ring, np.roll(ring, 1), num_nodes=5000)
    model = {"target_preference": (0, 0, 1, power, 0.1), "weights": weights}
    A = grow(400_000, **model, initial_graph=initial, method=method)
    assert max(map(abs, surprises(A, power, 5000))) < stats.norm.isf(LEVEL / 2)
    assert max(map(abs, surprises(A, power * 1.02, 5000))) > stats.norm.isf(LEVEL / 2)


@pytest.mark.parametrize("weights", [2.5, stats.expon()], ids=["constant", "varied"])
@pytest.mark.parametrize(
    "model",
    [
        {"target_preference": (0, 0, 1, 0.5, 0.1)},
        {"alpha": 0.2, "beta": 0.4, "gamma": 0.2, "xi": 0.1, "rho": 0.1, "beta_loops": False},
        {"alpha": 0.5, "gamma": 0.5, "source_preference": (1, 2, 1, 1, 0)},
        {"directed": False, "alpha": 0.5, "beta": 0.5, "edges_per_step": 3, "replace": False},
    ],
)
def test_the_specialised_loops_grow_what_the_general_one_does(model, weights):
    initial = wd.as_array_graph(nx.cycle_graph(30, nx.Graph if "directed" in model else nx.DiGraph))
    special = grow(20_000, **model, weights=weights, initial_graph=initial)
    general = grow(20_000, **model, weights=weights, initial_graph=initial, fitness=1)
    del general.node_data["fitness"]
    assert contents(special) == contents(general)


def fixed_scores(scores, steps, per_step, method):
    """Draws without replacement among nodes whose scores never change; newcomers score 0."""
    size = len(scores)
    loops = np.arange(size)
    initial = wd.ArrayGraph(loops, loops, node_data={"fitness": scores})
    A = grow(
        steps,
        initial_graph=initial,
        # A new edge's weight vanishes beside the loop's, and its square underflows.
        weights=1e-200,
        target_preference=(1, 2, 0, 0, 0),
        fitness=1,
        edges_per_step=per_step,
        target_replace=False,
        method=method,
    )
    return A.target[size:].reshape(steps, -1)


@pytest.mark.parametrize("method", METHODS)
def test_scores_of_every_magnitude_taken_out_and_put_back(method):
    magnitudes = [1e300, 1e150, 1e30, 1.0, 1e-30, 1e-150, 1e-300]
    places = np.random.default_rng(0).permutation(700)[:14].reshape(7, 2)
    scores = np.zeros(700)
    scores[places] = np.outer(magnitudes, [3, 1])
    drawn = fixed_scores(scores, 1500, 14, method).reshape(-1, 7, 2)
    assert (np.sort(drawn) == np.sort(places)).all()
    for level in range(7):
        assert_follows(drawn[:, level, 0], dict(zip(places[level], [0.75, 0.25], strict=True)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-315, 1e-300, 1e300])
def test_scores_that_are_all_extreme(method, unit):
    scores = np.array([0, 1, 0, 3, 4, 0]) * unit
    law = {1: 1 / 8, 3: 3 / 8, 4: 4 / 8}
    assert_follows(fixed_scores(scores, 3000, 1, method)[:, 0], law)
    with pytest.warns(RuntimeWarning, match="cut short"):
        drawn = fixed_scores(scores, 3000, 4, method)
    assert (np.sort(drawn) == [1, 3, 4]).all()
    assert_follows(drawn[:, 0], law)


@pytest.mark.parametrize("method", METHODS)
def test_random_magnitudes_run_out_exactly_when_the_positive_scores_do(method):
    rng = np.random.default_rng(5)
    scores = 10 ** rng.uniform(-300, 300, 600) * (rng.random(600) < 0.5)
    with pytest.warns(RuntimeWarning, match="20 of 20 steps were cut short"):
        drawn = fixed_scores(scores, 20, 600, method)
    assert (np.sort(drawn) == np.flatnonzero(scores)).all()
    assert (np.diff(np.log10(scores[drawn])) < 8).all()


@pytest.mark.parametrize("method", ["tree", "linear"])
def test_a_huge_score_that_falls_leaves_no_trace(method):
    A = grow(3000, target_preference="1e300 if ins == 0 else 1e-300", method=method)
    assert A.target[1:].tolist() == [0, *range(2, 3001)]


@pytest.mark.parametrize("replace", [True, False])
def test_vector_instructions_change_nothing(monkeypatch, replace):
    class PlainTree(TreeSampler):
        def __init__(self):
            super().__init__(vectors=False)

    steps = 20_000  # deep enough to be prefetched
    with_vectors = varied(0.7, "tree", replace, steps)
    monkeypatch.setitem(_choose.SAMPLERS, "tree", PlainTree)
    assert contents(varied(0.7, "tree", replace, steps)) == contents(with_vectors)


@pytest.mark.parametrize(("power", "hands_over"), [(0.5, False), (1, False), (6, True)])
def test_the_bag_hands_over_only_when_masked_nodes_dominate(monkeypatch, power, hands_over):
    bag = BagSampler()

    def same_bag():
        return bag

    same_bag.bytes_per_node = 0
    monkeypatch.setitem(_choose.SAMPLERS, "bag", same_bag)
    model = {"edges_per_step": stats.poisson(1, loc=1), "target_replace": False}
    grow(4000, target_preference=(0, 0, 1, power, 0.1), method="bag", initial_graph=START, **model)
    assert bag.handed_over == hands_over


@pytest.mark.parametrize(
    ("preference", "reason"),
    [
        ((0, 0, -1, 1, 99), "can decrease"),
        ("outs**-1 + 1", "can decrease"),
        ("log(ins + 1) + 1", "does not have that form"),
        (lambda outs, ins: math.sqrt(ins), "does not have that form"),
    ],
)
def test_the_bag_says_why_it_is_not_valid(preference, reason):
    with pytest.raises(ValueError, match=f"method='bag'.*target_preference.*{reason}"):
        grow(5, target_preference=preference, method="bag")


@pytest.mark.parametrize(
    ("method", "preference", "same"),
    [
        ("auto", "ins**2 + 1", "bag"),
        ("auto", "log(ins + 2)", "tree"),
        ("binary", "ins + 1", "tree"),
        ("bagx", "ins + 1", "bag"),
    ],
)
def test_other_names_of_methods(method, preference, same):
    graphs = [grow(200, target_preference=preference, method=name) for name in (method, same)]
    assert contents(graphs[0]) == contents(graphs[1])


@pytest.mark.parametrize(
    ("options", "released"),
    [
        ({"target_preference": "log1p(ins) + 1"}, "795465e5aa546802"),
        ({"target_aging": "(age + 1)**-1"}, "30ce8772e0d9a74b"),
    ],
)
def test_a_tree_that_guesses_its_paths_keeps_the_released_graph(options, released):
    A = wd.pa_graph(50_000, seed=1, create_using=wd.ArrayGraph, **options)  # This is deep enough.
    digest = hashlib.sha256(A.source.tobytes() + A.target.tobytes()).hexdigest()
    assert digest.startswith(released)
