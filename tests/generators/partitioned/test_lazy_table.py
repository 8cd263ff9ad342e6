"""What both partitioned generators promise of their lazy table."""

import pickle
import sys
from unittest import mock

import pandas as pd
import pytest

import nx_wdnet as wd
from nx_wdnet.generators.partitioned import _barabasi, _frame


def by_steps(rows, size):
    return wd.PAModel(alpha=0.5, beta=0.5).generate_dask(rows - 1, partition_size=size, seed=1)


def by_nodes(rows, size):
    return wd.barabasi_albert_dask(rows + 1, 1, partition_size=size, seed=1)


both = pytest.mark.parametrize("make", [by_steps, by_nodes])


@both
def test_the_length_computes_no_partition(make):
    edges = make(10**11 + 1, 10**8)
    computed = AssertionError("a partition was computed")
    with (
        mock.patch.object(_frame, "require_partition_memory", side_effect=computed),
        mock.patch.object(_barabasi, "require_partition_memory", side_effect=computed),
    ):
        assert len(edges) == 10**11 + 1
        assert len(edges.target) == len(edges[["source"]]) == 10**11 + 1
        assert edges.shape[0].compute() == 10**11 + 1
        assert len(edges.assign(loop=edges.source == edges.target)) == 10**11 + 1
        assert len(pickle.loads(pickle.dumps(edges))) == 10**11 + 1
        with pytest.raises(AssertionError, match="a partition was computed"):
            edges.head()


@both
def test_the_index_computes_no_column(make):
    edges = make(101, 20)
    with (
        mock.patch.object(_frame, "require_partition_memory") as of_steps,
        mock.patch.object(_barabasi, "require_partition_memory") as of_nodes,
    ):
        assert len(edges.index) == 101
        assert len(edges.partitions[[0, 2, 4]]) == 61
        assert edges.index.compute().tolist() == list(range(101))
    asked = [call.args[1] for call in of_steps.mock_calls + of_nodes.mock_calls]
    assert asked
    assert not any(asked)
    assert edges.assign(row=edges.index).row.compute().tolist() == list(range(101))


@both
def test_a_selection_has_its_own_length(make):
    edges = make(101, 20)
    whole = edges.compute()
    assert len(edges[edges.target == 0]) == (whole.target == 0).sum()
    assert len(edges.loc[15:44]) == 30
    assert len(edges.target.drop_duplicates()) == whole.target.nunique()
    assert len(edges.partitions[1:].partitions[-1]) == 21
    assert len(edges.head(7, compute=False)) == 7


@both
@pytest.mark.parametrize(
    ("size", "lengths"),
    [(4, [4, 5]), (4, [4, 4, 2]), (4, [4, 4]), (4, [5]), (4, [1]), (2, [2, 3]), (1, [1, 1, 1])],
)
def test_a_single_row_that_is_left_over_joins_the_last_partition(make, size, lengths):
    edges = make(sum(lengths), size)
    whole = make(sum(lengths), 100).compute()
    assert edges.map_partitions(len).compute().tolist() == lengths
    assert len(edges) == sum(lengths)
    pd.testing.assert_frame_equal(edges.compute(), whole)
    pd.testing.assert_frame_equal(edges.tail(lengths[-1]), whole.tail(lengths[-1]))


@both
def test_the_public_way_of_dask_gives_the_same_table(make, monkeypatch):
    counted = make(101, 20)
    monkeypatch.setitem(sys.modules, "nx_wdnet.convert._dask_length", None)
    public = make(101, 20)
    assert type(public.expr) is not type(counted.expr)
    assert public.divisions == counted.divisions
    assert len(public) == len(counted)
    pd.testing.assert_frame_equal(public.compute(), counted.compute())
