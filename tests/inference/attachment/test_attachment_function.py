"""The attachment function of distinct targets, what a fit expects of it, and its plot."""

import itertools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import nx_wdnet as wd
from nx_wdnet.inference.attachment._expected import expected_values


@pytest.fixture
def ax():
    return Figure().subplots()


def test_distinct_targets_against_all_orders(monkeypatch):
    monkeypatch.setattr("nx_wdnet.inference.attachment._binned._BLOCK", 12)
    G = wd.barabasi_albert_graph(60, 3, 1, directed=True)
    born = np.array([max(node - 2, 0) // 2 for node in G])
    result = wd.attachment_function(G, time=born, bins=[0, 2, 6])

    def value(logs):
        total = 0
        for node in np.flatnonzero(born > 0):
            older = np.flatnonzero(born < born[node])
            degrees = [sum(born[u] < born[node] for u in G.pred[v]) for v in older]
            scores = np.exp(np.append(0, logs))[np.digitize(degrees, [2, 6])]
            taken = scores[[v for v in G[node] if born[v] < born[node]]]
            total += math.log(
                sum(
                    np.prod(order / (scores.sum() - np.cumsum(order) + order))
                    for order in itertools.permutations(taken)
                )
            )
        return total

    best, steps = np.log(result.value[1:]), 1e-3 * np.eye(2)

    def slope(logs):
        return np.array([value(logs + h) - value(logs - h) for h in steps]) / 2e-3

    assert slope(best) == pytest.approx(0, abs=1e-3)
    information = -np.array([slope(best + h) - slope(best - h) for h in steps]) / 2e-3
    errors = np.sqrt(np.diag(np.linalg.inv(information))) * result.value[1:]
    assert result.stderr[1:] == pytest.approx(errors, rel=1e-3)


def test_the_top_bin_of_distinct_targets_is_not_low():
    G = wd.barabasi_albert_graph(1000, 10, 1, directed=True)
    time = {node: max(node - 10, 0) for node in G}
    exact = wd.attachment_function(G, time=time)
    assert exact.value[-1] / (exact.strength[-1] + 1) == pytest.approx(1, abs=0.07)
    independent = wd.attachment_function(G, time=time, replace=True)
    assert independent.value[-1] / (independent.strength[-1] + 1) < 0.87


def test_distinct_targets_need_newcomers():
    G = wd.pa_graph(200, alpha=0.5, beta=0.5, seed=1)
    with pytest.raises(ValueError, match=r"replace=False needs .* older nodes"):
        wd.attachment_function(G, replace=False)
    with pytest.raises(ValueError, match=r"replace=False needs .* 1 edge\(s\) of G repeat"):
        wd.attachment_function([(1, 0), (2, 0), (2, 0)], time={0: 0, 1: 1, 2: 2}, replace=False)


def test_the_expected_values_against_a_sum_over_the_nodes():
    A = wd.pa_graph(
        400, alpha=0.5, beta=0.5, target_aging="(age + 1)**-1", seed=1, create_using=wd.ArrayGraph
    )
    fit = wd.fit_pa(A, aging="power", fixed={"aging_out": 0})
    result = wd.attachment_function(A, bins=[0, 1, 3, 8])
    values = expected_values(result, fit)

    # At the expected values, the bins and the model expect the same draws of each bin.
    steps = A.edge_data["step"]
    born = np.full(A.number_of_nodes(), np.inf)
    for ends in (A.source, A.target):
        np.minimum.at(born, ends, steps)
    by_model, by_bins = np.zeros((2, 4))
    for step in steps[steps > 0]:
        older = born < step
        ins = np.bincount(A.target[steps < step], minlength=len(born))[older]
        scores = (ins + fit.params["delta_in"]) * (step - born[older] + 1) ** -fit.params[
            "aging_in"
        ]
        bins = np.digitize(ins, [1, 3, 8])
        by_model += np.bincount(bins, scores / scores.sum(), minlength=4)
        by_bins += np.bincount(bins, values[bins] / values[bins].sum(), minlength=4)
    assert by_bins == pytest.approx(by_model, rel=1e-5)


@pytest.mark.parametrize("kind", ["edges", "nodes"])
def test_the_true_model_with_aging_runs_through_the_estimate(ax, kind):
    aging = "exp(-0.004 * age)"
    if kind == "edges":
        G = wd.pa_graph(15_000, alpha=0.2, beta=0.8, target_aging=aging, seed=1)
        time = "step"
        fit = wd.fit_pa(G, aging="exponential", fixed={"aging_out": 0})
    else:
        G = wd.barabasi_albert_graph(3000, 5, 1, directed=True, aging=aging)
        time = dict(G.nodes(data="time"))
        fit = wd.fit_barabasi_albert(G, time=time, aging="exponential")
    result = wd.attachment_function(G, time=time, bins=8)
    _, curve = wd.plotting.attachment_function(result, fit, ax=ax).lines
    assert curve.get_label().endswith("with aging")
    assert curve.get_ydata() == pytest.approx(result.value, rel=0.12)
    assert result.value[-1] < 0.5 * result.strength[-1]  # The bare form is far from it.


def test_a_fit_in_another_unit_of_time_is_warned_of(ax):
    G = wd.pa_graph(500, alpha=0.5, beta=0.5, target_aging="exp(-0.02 * age)", seed=1)
    seconds = [60 * step for _, _, step in G.edges(data="step")]
    fit = wd.fit_pa(G, aging="exponential", fixed={"aging_out": 0})
    with pytest.warns(RuntimeWarning, match="if their units differ"):
        wd.plotting.attachment_function(wd.attachment_function(G, time=seconds, bins=4), fit, ax=ax)


def test_labels_stay_text(ax):
    G = wd.pa_graph(500, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    labels = ["US$ 5 to US$ 9", "_hidden", "a$^$b"]
    fits = dict.fromkeys(labels, wd.fit_pa(G))
    wd.plotting.attachment_function(wd.attachment_function(G, bins=4), fits, ax=ax)
    ax.figure.draw_without_rendering()
    shown = {text.get_text().split(": ")[0] for text in ax.get_legend().get_texts()}
    assert shown >= {label.replace("$", r"\$") for label in labels}


def test_the_table_and_the_pickle():
    result = wd.attachment_function(wd.pa_graph(300, seed=1), bins=3)
    assert result._repr_html_().count("<tr>") == 1 + len(result.value)
    stored = pickle.dumps(result)
    assert b"inference" not in stored
    restored = pickle.loads(stored)
    assert repr(restored) == repr(result)
    assert restored._history.fingerprint() == result._history.fingerprint()


def test_the_stored_sample_opens_and_plots(ax):
    path = Path(__file__).parents[2] / "stored" / "attachment_function_2.pickle"
    stored = pickle.loads(path.read_bytes())
    G = wd.pa_graph(60, alpha=0.5, beta=0.5, seed=1)
    fresh = wd.attachment_function(G, bins=3)
    fit = wd.fit_pa(G, aging="power", fixed={"aging_in": 0.5, "aging_out": 0, "delta_out": 1})
    assert stored.value == pytest.approx(fresh.value)
    assert expected_values(stored, fit) == pytest.approx(expected_values(fresh, fit))

    # Version 1 had no draws, so only the bare form can be drawn over it.
    state = {name: value for name, value in vars(stored).items() if not name.startswith("_")}
    old = object.__new__(wd.AttachmentFunction)
    old.__setstate__(state | {"version": 1})
    with pytest.warns(RuntimeWarning, match="earlier release"):
        wd.plotting.attachment_function(old, fit, ax=ax)
