"""Group edges by one of their ends."""

from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def group_by(const int32_t[::1] keys, Py_ssize_t size):
    """A stable counting sort of keys below ``size``.

    The positions that hold key k are ``order[offsets[k]:offsets[k + 1]]``.
    """
    cdef int64_t[::1] offsets = np.zeros(size + 2, dtype=np.int64)
    cdef int64_t[::1] order = np.empty(keys.shape[0], dtype=np.int64)
    cdef Pulse pulse = Pulse()
    cdef Py_ssize_t i
    with nogil:
        for i in range(keys.shape[0]):
            pulse.spend(1)
            offsets[<Py_ssize_t>keys[i] + 2] += 1
        for i in range(size):
            offsets[i + 2] += offsets[i + 1]
        for i in range(keys.shape[0]):
            pulse.spend(1)
            order[offsets[keys[i] + 1]] = i
            offsets[keys[i] + 1] += 1
    return np.asarray(offsets)[:size + 1], np.asarray(order)
