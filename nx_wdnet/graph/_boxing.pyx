"""Numbers from arrays into lists of Python objects, and back."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.list cimport PyList_New
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from nx_wdnet._util._pages cimport ask_for_huge_pages
from nx_wdnet._util._portable cimport prefetch

import numpy as np


cdef enum:
    SLOT_BITS = 10
    SLOTS = 1 << SLOT_BITS
    AHEAD = 32  # objects between a prefetch and its use

ctypedef fused number:
    int8_t
    int32_t
    int64_t
    double

cdef object INT8 = np.dtype("i1"), INT32 = np.dtype("i4"), INT64 = np.dtype("i8")
cdef object FLOAT64 = np.dtype("f8")


def boxed(column):
    """A list in which equal numbers mostly share one object; None for an unusual dtype."""
    dtype = column.dtype
    if not column.flags.aligned:
        return None
    if dtype is FLOAT64:
        return _shared[double](column)
    if dtype is INT8:
        return _shared[int8_t](column)
    if dtype is INT32:
        return _shared[int32_t](column)
    return _shared[int64_t](column) if dtype is INT64 else None


cdef list _shared(const number[:] column):
    cdef uint64_t seen[SLOTS]
    cdef PyObject* objects[SLOTS]  # the list keeps them alive
    cdef list values = PyList_New(column.shape[0])
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef Py_ssize_t i, slot
    cdef uint64_t bits = 0
    cdef number value
    memset(objects, 0, sizeof(objects))
    ask_for_huge_pages(items, column.shape[0] * sizeof(PyObject*))
    for i in range(column.shape[0]):
        if i & 0xFFFFF == 0:
            PyErr_CheckSignals()
        value = column[i]
        memcpy(&bits, &value, sizeof(value))
        slot = (bits * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)
        if objects[slot] == NULL or seen[slot] != bits:
            fresh = <object>value
            objects[slot], seen[slot] = <PyObject*>fresh, bits
        Py_INCREF(<object>objects[slot])
        items[i] = objects[slot]
    return values


def unboxed(values):
    """An array if a list or tuple holds only floats, or only ints that fit 64 bits; else None."""
    if type(values) not in (list, tuple) or not values or type(values[0]) not in (float, int):
        return None
    cdef Py_ssize_t i, size = len(values)
    cdef bint real = type(values[0]) is float
    column = np.empty(size, FLOAT64 if real else INT64)
    cdef double[::1] reals = column if real else None
    cdef int64_t[::1] wholes = None if real else column
    cdef PyTypeObject* kind = <PyTypeObject*>float if real else <PyTypeObject*>int
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef int overflow = 0
    if len(values) != size:
        return None
    for i in range(size):
        if i + AHEAD < size:
            prefetch(items[i + AHEAD])
        if items[i].ob_type != kind:
            return None
        if real:
            reals[i] = PyFloat_AS_DOUBLE(<object>items[i])
        else:
            wholes[i] = PyLong_AsLongLongAndOverflow(<object>items[i], &overflow)
            if overflow:
                return None
    return column
