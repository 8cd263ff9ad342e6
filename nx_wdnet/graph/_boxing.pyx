"""Turn columns into lists of Python objects, sharing one object among equal numbers."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from ._columns import plain_values


cdef enum:
    SLOT_BITS = 10
    SLOTS = 1 << SLOT_BITS

ctypedef fused number:
    int32_t
    double


def boxed(column):
    """The same as ``plain_values``; faster and smaller for strengths, scores and unit weights."""
    if len(column) > SLOTS:
        if column.dtype == np.float64:
            return _shared[double](column)
        if column.dtype == np.int32:
            return _shared[int32_t](column)
    return plain_values(column)


cdef list _shared(const number[:] column):
    cdef uint64_t seen[SLOTS]
    cdef list objects = [None] * SLOTS
    cdef list values = [None] * column.shape[0]
    cdef Py_ssize_t i, slot
    cdef uint64_t bits = 0
    cdef number value
    for i in range(column.shape[0]):
        if i & 0xFFFFF == 0:
            PyErr_CheckSignals()
        value = column[i]
        memcpy(&bits, &value, sizeof(value))
        slot = (bits * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)
        if objects[slot] is None or seen[slot] != bits:
            objects[slot] = value
            seen[slot] = bits
        values[i] = objects[slot]
    return values
