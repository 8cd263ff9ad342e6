"""What a model tells goodness_of_fit about itself."""

from types import SimpleNamespace

import pytest

import nx_wdnet as wd

EDGES = [(0, 1), (0, 1), (0, 1), (1, 0), (1, 2)]
QUICK = {"replicates": 3, "seed": 1}


def model(**answers):
    return SimpleNamespace(generate=lambda **_: wd.as_array_graph(EDGES), **answers)


def test_a_model_chooses_its_default_statistics():
    result = wd.goodness_of_fit(EDGES, model(_statistic_families=lambda: ["pairs"]), **QUICK)
    assert result.observed == {"distinct_pairs": 3, "busiest_pair": 3}


def test_a_model_completes_the_graph_before_it_reads_it():
    asked = model(
        _completed=lambda A: wd.ArrayGraph(A.source, A.target, labels=range(7)),
        _as_fitted=lambda A: wd.ArrayGraph(A.source, A.target, labels=range(len(A.labels) + 1)),
    )
    statistics = {"nodes": wd.ArrayGraph.number_of_nodes}
    assert wd.goodness_of_fit(EDGES, asked, statistics=statistics, **QUICK).observed["nodes"] == 8


def test_a_model_refuses_the_other_direction():
    with pytest.raises(ValueError, match="G must be undirected"):
        wd.goodness_of_fit(EDGES, model(_directed=lambda: False), **QUICK)


def test_the_graphs_come_from_the_model_without_bias():
    corrected = SimpleNamespace(generate=lambda **_: wd.as_array_graph(EDGES[:2]))
    biased = model(_unbiased=lambda seed, n_jobs: corrected)
    statistics = {"edges": wd.ArrayGraph.number_of_edges}
    assert wd.goodness_of_fit(EDGES, biased, statistics=statistics, **QUICK).mean["edges"] == 2
