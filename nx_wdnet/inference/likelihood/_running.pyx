"""Replay an edge history."""

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def strengths_before(const int32_t[::1] ends, const double[::1] weights, Py_ssize_t size):
    """For each edge, the weight of the earlier edges with the same end."""
    cdef double[::1] strength = np.zeros(size), before = np.empty(ends.shape[0])
    cdef Pulse pulse = Pulse()
    cdef Py_ssize_t edge
    with nogil:
        for edge in range(ends.shape[0]):
            pulse.spend(1)
            before[edge] = strength[ends[edge]]
            strength[ends[edge]] += weights[edge]
    return np.asarray(before)
