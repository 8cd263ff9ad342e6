"""The Barabási-Albert model in partitions, against its definition."""

import itertools
import math
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from laws import LEVEL, assert_follows
from scipy import special, stats

import nx_wdnet as wd
from nx_wdnet import barabasi_albert_dask
from nx_wdnet.generators.partitioned._barabasi import _model, partition


def exact_law(n, m, *, directed, appeal):
    """The probability of each sequence of targets, from the degrees alone."""
    sources = [*range(1, m + 1), *(node for node in range(m + 1, n) for _ in range(m))]
    law = {(0,) * m: 1.0}
    for newcomer in range(m + 1, n):
        longer = {}
        for targets, probability in law.items():
            degrees = Counter(targets)
            if not directed:
                degrees.update(sources[: len(targets)])
            scores = np.array([degrees[node] + appeal for node in range(newcomer)])
            scores = scores / scores.max()
            shares = (scores / scores.sum()).tolist()
            for drawn in itertools.product(range(newcomer), repeat=m):
                longer[targets + drawn] = probability * math.prod(shares[node] for node in drawn)
        law = longer
    return law


def targets_of(model, key, start, stop):
    return partition(model, key, start, stop, ["target"])["target"]


@pytest.mark.parametrize(("n", "m"), [(6, 1), (6, 2), (5, 3)])
@pytest.mark.parametrize(
    ("directed", "appeal"),
    [(False, 0), (False, 2.5), (False, -0.7), (False, 1e308), (True, 1), (True, 0.3), (True, 7)],
)
def test_every_outcome_of_a_few_newcomers(n, m, directed, appeal):
    model = _model(m, directed=directed, zero_appeal=appeal)
    samples = (tuple(targets_of(model, key, 0, m * (n - m)).tolist()) for key in range(10_000))
    assert_follows(samples, exact_law(n, m, directed=directed, appeal=appeal))


def test_a_node_of_score_0_is_never_drawn():
    model = _model(2, directed=False, zero_appeal=-1)
    samples = (tuple(targets_of(model, key, 0, 8).tolist()) for key in range(10_000))
    assert_follows(samples, exact_law(6, 2, directed=False, appeal=-1))
    edges = barabasi_albert_dask(1000, 3, directed=True, zero_appeal=0, seed=1)
    assert set(edges.target.compute()) == {0}


@pytest.mark.parametrize(("directed", "appeal"), [(False, 0), (False, -1), (True, 1), (True, 6.5)])
def test_the_degrees_of_a_large_graph_approach_their_limit(directed, appeal):
    """With the score c at birth, the links received follow the law of Price's model."""
    n, m = 200_000, 4
    edges = barabasi_albert_dask(n, m, directed=directed, zero_appeal=appeal, seed=1)
    received = np.bincount(edges.target.compute(), minlength=n)
    at_birth = appeal if directed else m + appeal
    tail = 1 + at_birth / m
    limit = special.beta(np.arange(30) + at_birth, tail + 1) / special.beta(at_birth, tail)
    shares = np.bincount(received)[:30] / n
    assert np.abs((shares - limit) / np.sqrt(limit / n)).max() < 4


@pytest.mark.parametrize("newcomers", [10**10, 3 * 2**57])
def test_late_links_follow_the_square_root_law(newcomers):
    """A node's degree grows as the root of time, so the oldest share x gets sqrt(x) of the links.

    At the greater size, about 1 word in 16 must be replaced for the draw to be uniform.
    """
    m = 5
    stop = m * newcomers
    targets = targets_of(_model(m, directed=False, zero_appeal=0), 1, stop - 50_000, stop)
    assert stats.kstest(np.sqrt(targets / newcomers), "uniform").pvalue > LEVEL


@pytest.mark.parametrize("directed", [False, True])
def test_the_partition_size_changes_nothing(directed):
    whole = barabasi_albert_dask(300, 7, directed=directed, seed=1).compute()
    for size in (3, 7, 100, 257, len(whole) - 1):
        edges = barabasi_albert_dask(300, 7, directed=directed, partition_size=size, seed=1)
        pd.testing.assert_frame_equal(edges.loc[: 20 * size].compute(), whole.loc[: 20 * size])
        pd.testing.assert_frame_equal(edges.tail(2), whole.tail(2))
    fewer = barabasi_albert_dask(100, 7, directed=directed, seed=1).compute()
    pd.testing.assert_frame_equal(fewer, whole[: 7 * 93])
    assert not barabasi_albert_dask(300, 7, directed=directed, seed=2).compute().equals(whole)


def test_the_table():
    edges = barabasi_albert_dask(6, 3, partition_size=2, seed=1)
    table = edges.compute()
    assert edges.dtypes.to_dict() == table.dtypes.to_dict() == {"source": "i8", "target": "i8"}
    assert table.source.tolist() == [1, 2, 3, 4, 4, 4, 5, 5, 5]
    assert table.target[:3].tolist() == [0, 0, 0]
    assert (table.target < table.source).all()
    for names in ("source", ["target"], ["target", "source"]):
        assert edges[names].compute().equals(table[names])
    assert wd.as_array_graph(table, directed=False).number_of_nodes() == 6
    assert barabasi_albert_dask(3, 2).compute().to_numpy().tolist() == [[1, 0], [2, 0]]


@pytest.mark.parametrize(("directed", "default"), [(False, 0), (True, 1)])
def test_the_default_appeal(directed, default):
    given = barabasi_albert_dask(99, 2, directed=directed, zero_appeal=default, seed=1)
    assert barabasi_albert_dask(99, 2, directed=directed, seed=1).compute().equals(given.compute())


def test_no_seed_is_fixed_when_the_frame_is_made():
    edges = barabasi_albert_dask(100, 2)
    assert edges.compute().equals(edges.compute())
    assert not edges.compute().equals(barabasi_albert_dask(100, 2).compute())


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 1}, ValueError, "n must"),
        ({"m": 0}, ValueError, "m must"),
        ({"m": 10}, ValueError, "m=10 and n=10"),
        ({"m": stats.poisson(2)}, TypeError, "m must"),
        ({"n": 2**61}, ValueError, r"m=2 gives more than 2\*\*61 edges"),
        ({"directed": "no"}, TypeError, "directed"),
        ({"zero_appeal": -1.5}, ValueError, "zero_appeal.*-1.5"),
        ({"zero_appeal": -0.1, "directed": True}, ValueError, "zero_appeal.*-0.1"),
        ({"zero_appeal": -1, "m": 1}, ValueError, "zero_appeal=-1 with m=1"),
        ({"zero_appeal": math.nan}, ValueError, "zero_appeal.*nan"),
        ({"partition_size": 0}, ValueError, "partition_size"),
        ({"n": 10**9, "partition_size": 1}, ValueError, "partition_size=1 cuts.*at least 200"),
    ],
)
def test_a_refusal_names_the_argument(arguments, error, message):
    with pytest.raises(error, match=message):
        barabasi_albert_dask(**({"n": 10, "m": 2} | arguments))


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.dataframe", None)
    with pytest.raises(ImportError, match=r"pip install .*\[dask\]"):
        barabasi_albert_dask(10, 2)
