"""Numbers from arrays into lists of Python objects, and back."""

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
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
    RUN = 128  # equal values that are looked for at once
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
    cdef Py_buffer view
    dtype = column.dtype
    if not (dtype is FLOAT64 or dtype is INT8 or dtype is INT32 or dtype is INT64):
        return None
    PyObject_GetBuffer(column, &view, PyBUF_STRIDES)  # a memoryview costs as much as 500 numbers
    try:
        if view.ndim != 1:
            return None
        if dtype is FLOAT64:
            return _shared[double](&view, 0)
        if dtype is INT8:
            return _shared[int8_t](&view, 0)
        return _shared[int32_t](&view, 0) if dtype is INT32 else _shared[int64_t](&view, 0)
    finally:
        PyBuffer_Release(&view)


cdef inline uint64_t bits_at(const char* address, size_t width) noexcept:
    cdef uint64_t bits = 0
    memcpy(&bits, address, width)
    return bits


cdef list _shared(Py_buffer* view, number value):
    cdef uint64_t seen[SLOTS]
    cdef PyObject* objects[SLOTS]  # the list keeps them alive
    cdef Py_ssize_t i, end, slot, size = view.shape[0], stride = view.strides[0]
    cdef const char* first = <const char*>view.buf
    cdef list values = PyList_New(size)
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef PyObject* item
    cdef uint64_t bits
    memset(objects, 0, sizeof(objects))
    ask_for_huge_pages(items, size * sizeof(PyObject*))
    i = 0
    while i < size:
        if i & 0xFFFFF < RUN:
            PyErr_CheckSignals()
        bits = bits_at(first + i * stride, sizeof(value))
        slot = (bits * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)
        if objects[slot] == NULL or seen[slot] != bits:
            memcpy(&value, first + i * stride, sizeof(value))
            fresh = <object>value
            objects[slot], seen[slot] = <PyObject*>fresh, bits
        item, end = objects[slot], i + 1
        if i & (RUN - 1) == 0:  # a constant column goes in runs
            while end < min(i + RUN, size) and bits_at(first + end * stride, sizeof(value)) == bits:
                end += 1
        for _ in range(i, end):
            Py_INCREF(<object>item)
        for slot in range(i, end):
            items[slot] = item
        i = end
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
