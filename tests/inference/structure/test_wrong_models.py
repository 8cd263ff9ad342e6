"""What a fit by search says when its model is wrong, and the ranking of several."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nx_wdnet as wd
from nx_wdnet.inference.structure._loss import loss_of
from nx_wdnet.inference.structure._tolerance import Tolerance

N = 2000
PERIODS = np.arange(N) // 100


@pytest.fixture(scope="module")
def clustered():
    return wd.barabasi_albert_graph(N, 4, 1, directed=True, zero_appeal=3, p_triangle=0.3)


@pytest.fixture(scope="module")
def fits(clustered):
    models = ("dms", "holme_kim")
    return {model: wd.fit_structure(clustered, model, time=PERIODS, seed=1) for model in models}


def test_the_in_degrees_pin_a_model_that_has_no_clustering(clustered, fits):
    def in_degree_ks(appeal):
        H = wd.barabasi_albert_graph(N, 4, 2, directed=True, zero_appeal=appeal)
        return wd.structure_distance(clustered, H)["in_degree_ks"]

    best = min(np.geomspace(1, 10, 13), key=in_degree_ks)
    low, high = fits["dms"].ranges["zero_appeal"]
    assert best / 1.6 < low <= fits["dms"].params["zero_appeal"] <= high < best * 1.6


def test_a_wrong_model_says_so_and_the_true_one_does_not(fits):
    assert "clustering_ks" in fits["dms"].notes["model"]
    assert fits["dms"].notes["model"] in str(fits["dms"])
    assert fits["dms"].to_pandas().attrs["notes"] == fits["dms"].notes
    assert "model" not in fits["holme_kim"].notes


def test_a_distance_that_cannot_be_met_does_not_hide_the_others():
    if_true = [{"a": 0.01 + 0.002 * i, "b": 0.1 * i} for i in (1, 2, 3)]
    wrong = {"a": 0.01, "b": 1.0}
    tolerance = Tolerance(at_estimate=wrong, if_true=if_true)
    limit = loss_of(wrong) + tolerance.of_loss
    assert loss_of({"a": 0.1, "b": 1.0}) < limit < tolerance.profile_loss({"a": 0.1, "b": 1.0})
    assert tolerance.profile_loss({"a": 0.012, "b": 1.0}) < limit


def test_fits_are_ranked_by_distance(fits):
    ranking = wd.compare_fits(fits)
    assert list(ranking.distance) == ["holme_kim", "dms"]
    assert ranking.to_pandas().loc["dms", "clustering_ks"] == fits["dms"].distances["clustering_ks"]
    assert "<td" in ranking._repr_html_()
    assert pickle.loads(pickle.dumps(ranking)).free_parameters == {"holme_kim": 2, "dms": 1}


def test_other_graphs_and_other_kinds_of_fit_do_not_compare(clustered, fits):
    other = wd.fit_structure(wd.random_walk_graph(100, 3, length=1, seed=1), "dms", time=[0] * 100)
    with pytest.raises(ValueError, match="not of the same graph"):
        wd.compare_fits(fits | {"other": other})
    with pytest.raises(TypeError, match="compare only with each other"):
        wd.compare_fits(fits | {"exact": wd.fit_barabasi_albert(clustered, time=range(N))})


def test_a_stored_ranking():
    path = Path(__file__).parents[2] / "stored" / "structure_comparison_1.pickle"
    assert pickle.loads(path.read_bytes()).best == "saramaki_kaski"


def test_a_table_of_nodes_brings_those_without_edges():
    edges = wd.random_walk_graph(80, 3, length=1, seed=1, create_using=wd.ArrayGraph).to_pandas()
    fit = wd.fit_structure(edges, "dms", time=pd.Series(np.arange(100) // 10), seed=1)
    assert len(fit.generate(seed=1)) == 100
