"""Sum a trace over its scales. This is the inner loop of the likelihood."""

from libc.float cimport DBL_MIN
from libc.math cimport log

import numpy as np


def sum_over_scales(
    const double[:, ::1] trace, *, const double[:, ::1] weights, const double[::1] log_scales
):
    """The logarithm of the weighted sum at each event, and the moments of each term.

    ``moments[n, term, event]`` is the n-th derivative of the term in its decay, for n up to 2,
    divided by the whole sum.
    """
    cdef Py_ssize_t events = trace.shape[0]
    cdef Py_ssize_t terms = weights.shape[0]
    cdef Py_ssize_t scales = weights.shape[1]
    cdef double[::1] logs = np.empty(events)
    cdef double[::1] totals = np.zeros(events)
    cdef double[:, :, ::1] moments = np.empty((3, terms, events))
    cdef const double* values
    cdef double part, value, slope, curvature
    cdef Py_ssize_t event, term, k, n
    with nogil:
        for event in range(events):
            for term in range(terms):
                values = &trace[event, 1 + term * scales]
                value = 0
                slope = 0
                curvature = 0
                for k in range(scales):
                    part = weights[term, k] * values[k]
                    value += part
                    part *= log_scales[k]
                    slope -= part
                    curvature += part * log_scales[k]
                moments[0, term, event] = value
                moments[1, term, event] = slope
                moments[2, term, event] = curvature
                totals[event] += value

        for event in range(events):
            logs[event] = trace[event, 0] + log(totals[event])
            totals[event] = 1 / max(totals[event], DBL_MIN)
        for n in range(3):
            for term in range(terms):
                for event in range(events):
                    moments[n, term, event] *= totals[event]
    return np.asarray(logs), np.asarray(moments)
