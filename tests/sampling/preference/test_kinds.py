"""The four kinds of preference give the same graph."""

import ctypes
import ctypes.util
import math
import sys

import numba
import numpy as np
import pytest
from graphs import contents
from scipy import LowLevelCallable, stats

import nx_wdnet as wd

DOUBLE = ctypes.c_double
BINARY = ctypes.CFUNCTYPE(DOUBLE, DOUBLE, DOUBLE)


def grow(steps=2000, **arguments):
    options = {"alpha": 0.2, "beta": 0.6, "gamma": 0.2, "weights": stats.gamma(5, scale=0.2)}
    return wd.pa_graph(
        steps, **options, method="tree", seed=4, create_using=wd.ArrayGraph, **arguments
    )


def mixed(outs, ins):
    return 2 * (outs * outs) + ins + 0.5


def appendix_b(outs, ins):
    if outs < 1:
        return 1
    return outs * outs if outs <= 100 else 200 * (outs - 50)


@pytest.mark.parametrize(
    "make",
    [
        lambda: [2, 2, 1, 1, 0.5],
        lambda: np.array([2, 2, 1, 1, 0.5]),
        lambda: "2*outs**2 + ins + 0.5",
        lambda: "2*(outs*outs) + ins + 0.5",
        lambda: BINARY(mixed),
        lambda: numba.cfunc("float64(float64, float64)")(mixed),
        lambda: LowLevelCallable(numba.cfunc("float64(float64, float64)")(mixed).ctypes),
        lambda: numba.njit(mixed),
    ],
)
def test_each_kind_equals_the_python_function(make):
    assert contents(grow(source_preference=make())) == contents(grow(source_preference=mixed))


def test_the_papers_functions():
    text = "1 if outs < 1 else pow(outs, 2) if 1 <= outs <= 100 else 200 * (outs - 50)"
    A = grow(source_preference=text, target_preference="log(ins + 1) + 1")
    B = grow(source_preference=appendix_b, target_preference=lambda _, i: math.log(i + 1) + 1)
    assert A.node_data["out_strength"].max() > 100
    assert contents(A) == contents(B)


def test_undirected_kinds():
    library = "ucrtbase" if sys.platform == "win32" else ctypes.util.find_library("m")
    root = ctypes.CDLL(library).sqrt
    root.argtypes, root.restype = [DOUBLE], DOUBLE
    expected = contents(grow(directed=False, preference=math.sqrt))
    for preference in [(0.5, 0), "sqrt(s)", "sqrt(abs(s))", root, LowLevelCallable(root)]:
        assert contents(grow(directed=False, preference=preference)) == expected


@pytest.mark.parametrize("wrap", [lambda f: f, BINARY, lambda f: LowLevelCallable(BINARY(f))])
def test_an_exception_in_a_callable_comes_through(wrap):
    def preference(outs, ins):
        return 1 / (ins < 5)

    with pytest.raises(ZeroDivisionError) as caught:
        grow(target_preference=wrap(preference))
    assert "target_preference(" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("preference", "error", "message"),
    [
        ((1, 1), ValueError, "5 numbers"),
        ((1, 1, 0, 0, math.nan), ValueError, r"\[4\] must be finite"),
        ((1, 1, 0, 0, "1"), TypeError, r"\[4\] must be a number"),
        (3, TypeError, "must be a tuple"),
        (lambda outs, ins: "1", TypeError, "must return a number, got '1'"),
        (lambda outs, ins: None, TypeError, "must return a number"),
        (lambda outs, ins: 1j, TypeError, "must return a number"),
        (ctypes.CFUNCTYPE(DOUBLE, DOUBLE)(abs), TypeError, r"double \(double, double\)"),
        (ctypes.CFUNCTYPE(ctypes.c_int, DOUBLE, DOUBLE)(max), TypeError, "got (int|long)"),
        (ctypes.CFUNCTYPE(None)(print), TypeError, "argtypes"),
        (BINARY(), ValueError, "null"),
    ],
)
def test_bad_preferences(preference, error, message):
    with pytest.raises(error, match=f"source_preference.*{message}"):
        grow(source_preference=preference)
