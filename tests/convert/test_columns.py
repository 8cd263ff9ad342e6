"""Numbers between arrays and lists."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd
from nx_wdnet.convert.tables._columns import column_from_values, plain_values


@given(st.lists(st.floats()) | st.lists(st.integers()) | st.lists(st.sampled_from([1, 1.0, True])))
def test_values_and_types_survive(values):
    assert repr(plain_values(column_from_values(values))) == repr(values)


@pytest.mark.parametrize("dtype", ["i1", "i4", "i8", "f8", ">f8", "u1"])
def test_any_layout_of_a_column(dtype):
    column = np.random.default_rng(1).integers(-(2**40), 2**40, 9000).astype(dtype)
    column[500:1000] = column[8700:] = 7
    unaligned = np.frombuffer(b"x" + column.tobytes(), dtype, offset=1)
    for view in (column, column[::-3], column[:0], unaligned, np.broadcast_to(column[0], 5)):
        assert repr(plain_values(view)) == repr(view.tolist())


def test_large_graphs_built_in_threads():
    def total(seed):
        G = wd.pa_graph(35_000, seed=seed)
        return math.fsum(step for *_, step in G.edges(data="step"))

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(total, range(3))) == {35_000 * 35_001 / 2}
