"""The diagonal of a product of three sparse matrices, by listing triangles."""

from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def product_diagonal(const int64_t[::1] offsets, const int32_t[::1] heads,
                     const double[:, ::1] X, const double[:, ::1] Y, const double[:, ::1] Z):
    """The diagonal of XYZ, for matrices without loops.

    Each linked pair of nodes is listed once, in CSR form, from the end of lower degree; then the
    time is O(m**1.5). A row of X, Y or Z holds a pair's entry forwards and then backwards.
    """
    cdef Py_ssize_t size = offsets.shape[0] - 1, u, v, w
    cdef double[::1] diagonal = np.zeros(size)
    cdef int64_t[::1] pair_with = np.full(size, -1, dtype=np.int64)
    cdef int64_t uv, vw, uw, first
    cdef double at_u, at_v
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(size):
            first = offsets[u]  # the marks of earlier nodes are all below this
            for uw in range(first, offsets[u + 1]):
                pair_with[heads[uw]] = uw
            for uv in range(first, offsets[u + 1]):
                v = heads[uv]
                at_u = at_v = 0
                pulse.spend(1 + offsets[v + 1] - offsets[v])
                for vw in range(offsets[v], offsets[v + 1]):
                    w = heads[vw]
                    uw = pair_with[w]
                    if uw >= first:
                        at_u += X[uv, 0] * Y[vw, 0] * Z[uw, 1] + X[uw, 0] * Y[vw, 1] * Z[uv, 1]
                        at_v += X[vw, 0] * Y[uw, 1] * Z[uv, 0] + X[uv, 1] * Y[uw, 0] * Z[vw, 1]
                        diagonal[w] += (
                            X[uw, 1] * Y[uv, 0] * Z[vw, 0] + X[vw, 1] * Y[uv, 1] * Z[uw, 0]
                        )
                diagonal[u] += at_u
                diagonal[v] += at_v
    return np.asarray(diagonal)
