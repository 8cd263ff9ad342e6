"""Turn arrays of numbers into lists of Python objects ("box" them), and back."""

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
    CACHE_BITS = 10
    CACHE_SLOTS = 1 << CACHE_BITS
    RUN_LENGTH = 128  # The most equal values in a row that are stored at once.
    VALUES_PER_SIGNAL_CHECK = 1 << 20
    PREFETCH_DISTANCE = 32  # The number of objects between a prefetch and its use.

ctypedef fused number:
    int8_t
    int32_t
    int64_t
    double

cdef object INT8 = np.dtype(np.int8)
cdef object INT32 = np.dtype(np.int32)
cdef object INT64 = np.dtype(np.int64)
cdef object FLOAT64 = np.dtype(np.float64)


def boxed(column):
    """Return a list in which equal numbers mostly share one object; None for an unusual dtype."""
    cdef Py_buffer view
    dtype = column.dtype
    if not (dtype is FLOAT64 or dtype is INT8 or dtype is INT32 or dtype is INT64):
        return None
    # Making a typed memoryview would cost as much as boxing 500 numbers.
    PyObject_GetBuffer(column, &view, PyBUF_STRIDES)
    try:
        if view.ndim != 1:
            return None
        if dtype is FLOAT64:
            return _box_with_cache[double](&view, 0)
        if dtype is INT8:
            return _box_with_cache[int8_t](&view, 0)
        if dtype is INT32:
            return _box_with_cache[int32_t](&view, 0)
        return _box_with_cache[int64_t](&view, 0)
    finally:
        PyBuffer_Release(&view)


cdef inline uint64_t _bits_at(const char* address, size_t width) noexcept:
    """Read a number as bits, which keeps 0.0 apart from -0.0 and lets NaN equal itself."""
    cdef uint64_t bits = 0
    memcpy(&bits, address, width)
    return bits


cdef inline Py_ssize_t _cache_slot(uint64_t bits) noexcept:
    """Hash by Fibonacci's method: multiply by 2**64 over the golden ratio and keep the top bits."""
    cdef uint64_t golden_multiplier = 0x9E3779B97F4A7C15ULL
    return (bits * golden_multiplier) >> (64 - CACHE_BITS)


cdef list _box_with_cache(Py_buffer* view, number value):
    """Box each number, reusing a recent object of that value. ``value`` only selects the type."""
    cdef uint64_t cached_bits[CACHE_SLOTS]
    cdef PyObject* cached_objects[CACHE_SLOTS]  # The list keeps them alive.
    cdef const char* data = <const char*>view.buf
    cdef Py_ssize_t size = view.shape[0]
    cdef Py_ssize_t stride = view.strides[0]
    cdef list values = PyList_New(size)
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef PyObject* item
    cdef uint64_t bits
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t stop, limit, slot, i

    memset(cached_objects, 0, sizeof(cached_objects))
    ask_for_huge_pages(items, size * sizeof(PyObject*))
    while start < size:
        if <size_t>start % VALUES_PER_SIGNAL_CHECK < RUN_LENGTH:
            PyErr_CheckSignals()

        bits = _bits_at(data + start * stride, sizeof(value))
        slot = _cache_slot(bits)
        if cached_objects[slot] == NULL or cached_bits[slot] != bits:
            memcpy(&value, data + start * stride, sizeof(value))
            new_object = <object>value
            cached_objects[slot] = <PyObject*>new_object
            cached_bits[slot] = bits
        item = cached_objects[slot]

        # A constant column goes in runs. Looking for one only now and then spares other columns.
        stop = start + 1
        if <size_t>start % RUN_LENGTH == 0:
            limit = min(start + RUN_LENGTH, size)
            while stop < limit and _bits_at(data + stop * stride, sizeof(value)) == bits:
                stop += 1

        # As two loops, these compile to one addition and a fill.
        for _ in range(start, stop):
            Py_INCREF(<object>item)
        for i in range(start, stop):
            items[i] = item
        start = stop
    return values


def unboxed(values):
    """Return an array if a list or tuple holds only floats, or only 64-bit ints; else None."""
    if type(values) not in (list, tuple) or not values:
        return None
    if type(values[0]) is float:
        return _unbox_floats(values)
    if type(values[0]) is int:
        return _unbox_integers(values)
    return None


cdef _unbox_floats(values):
    cdef Py_ssize_t size = len(values)
    column = np.empty(size, FLOAT64)
    cdef double[::1] numbers = column
    if len(values) != size:  # Another thread may have run while the array was made.
        return None
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef Py_ssize_t i
    for i in range(size):
        if i + PREFETCH_DISTANCE < size:
            prefetch(items[i + PREFETCH_DISTANCE])
        if items[i].ob_type != <PyTypeObject*>float:
            return None
        numbers[i] = PyFloat_AS_DOUBLE(<object>items[i])
    return column


cdef _unbox_integers(values):
    cdef Py_ssize_t size = len(values)
    column = np.empty(size, INT64)
    cdef int64_t[::1] numbers = column
    if len(values) != size:  # Another thread may have run while the array was made.
        return None
    cdef PyObject** items = PySequence_Fast_ITEMS(values)
    cdef int overflow = 0
    cdef Py_ssize_t i
    for i in range(size):
        if i + PREFETCH_DISTANCE < size:
            prefetch(items[i + PREFETCH_DISTANCE])
        if items[i].ob_type != <PyTypeObject*>int:
            return None
        numbers[i] = PyLong_AsLongLongAndOverflow(<object>items[i], &overflow)
        if overflow:
            return None
    return column
