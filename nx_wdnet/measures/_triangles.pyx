"""Sum over each node's triangles and wedges, for its clustering coefficient.

Pairs are in CSR form, as `link_pairs` gives them. A matrix on them has a row for each pair uv. Its
first column holds the entry (u, v) and its last the entry (v, u), so a symmetric matrix needs only
one column.
"""

from libc.math cimport cbrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures._closing cimport find_closing, mark_row, unmark_row

import numpy as np


# The first factor of a product holds links or weights, and so, independently, do the other two.
ctypedef fused first_t:
    uint8_t
    double

ctypedef fused other_t:
    uint8_t
    double


def cube_roots(const double[:, ::1] X, double largest):
    """Return the cube roots of X / largest. NumPy's depend on the CPU's vector instructions."""
    result = np.empty((X.shape[0], X.shape[1]))
    cdef double[:, ::1] roots = result
    cdef double largest_root = cbrt(largest)
    cdef Py_ssize_t pair, column
    cdef Pulse pulse = Pulse()
    with nogil:
        for pair in range(X.shape[0]):
            pulse.spend(1)
            for column in range(X.shape[1]):
                if X[pair, column] == 0:
                    roots[pair, column] = 0
                else:
                    roots[pair, column] = cbrt(X[pair, column]) / largest_root
    return result


def column_sums(const int64_t[::1] offsets, const int32_t[::1] heads, const uint8_t[:, :] Z):
    """Return for each node v the sum over u of the entries (u, v), which are at most 2."""
    cdef Py_ssize_t size = offsets.shape[0] - 1
    cdef Py_ssize_t back = Z.shape[1] - 1
    cdef Py_ssize_t u, uv
    result = np.zeros(size, np.uint32)
    cdef uint32_t[::1] sums = result
    cdef uint32_t at_u
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(size):
            pulse.spend(1 + offsets[u + 1] - offsets[u])
            at_u = 0
            for uv in range(offsets[u], offsets[u + 1]):
                at_u += Z[uv, back]
                sums[heads[uv]] += Z[uv, 0]
            sums[u] += at_u
    return result


def add_wedges(
    double[::1] sums,
    const int64_t[::1] offsets,
    const int32_t[::1] heads,
    const first_t[:, :] X,
    const uint8_t[:, :] Z,
):
    """Add the diagonal of XYZ to ``sums``, where Y is 1 everywhere off its diagonal.

    At u that is the sum over v of X(u, v) times the entries Z(w, u) of all w other than v.
    """
    cdef const uint32_t[::1] arriving = column_sums(offsets, heads, Z)
    cdef Py_ssize_t x_back = X.shape[1] - 1
    cdef Py_ssize_t z_back = Z.shape[1] - 1
    cdef Py_ssize_t u, v, uv
    cdef double at_u
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(sums.shape[0]):
            pulse.spend(1 + offsets[u + 1] - offsets[u])
            at_u = 0
            for uv in range(offsets[u], offsets[u + 1]):
                v = heads[uv]
                at_u += X[uv, 0] * <double>(arriving[u] - Z[uv, z_back])
                sums[v] += X[uv, x_back] * <double>(arriving[v] - Z[uv, 0])
            sums[u] += at_u


def add_triangles(
    double[::1] sums,
    const int64_t[::1] offsets,
    const int32_t[::1] heads,
    const first_t[:, :] X,
    const other_t[:, :] Y,
    const other_t[:, :] Z,
):
    """Add the diagonal of XYZ to ``sums``, by listing each triangle once, in O(m**1.5) time."""
    cdef Py_ssize_t size = sums.shape[0]
    cdef Py_ssize_t num_pairs = heads.shape[0]
    cdef Py_ssize_t x_back = X.shape[1] - 1
    cdef Py_ssize_t y_back = Y.shape[1] - 1
    cdef Py_ssize_t z_back = Z.shape[1] - 1
    cdef int32_t[::1] place = np.zeros(size, np.int32)
    cdef int64_t[::1] closing = np.empty(size, np.int64)
    cdef Py_ssize_t u, v, w, i, found
    cdef int64_t uv, vw, uw, start, stop
    cdef double at_u, at_v
    cdef Pulse pulse = Pulse()
    if num_pairs == 0:
        return
    with nogil:
        for u in range(size):
            start = offsets[u]
            stop = offsets[u + 1]
            mark_row(&place[0], &heads[0], start, stop)
            for uv in range(start, stop):
                v = heads[uv]
                pulse.spend(1 + offsets[v + 1] - offsets[v])
                found = find_closing(&offsets[0], &heads[0], num_pairs, uv, &place[0], &closing[0])
                if found == 0:
                    continue
                at_u = 0
                at_v = 0
                for i in range(found):
                    vw = closing[i]
                    w = heads[vw]
                    uw = start + place[w] - 1
                    # Each corner gets the two ways round the triangle that start from it.
                    at_u += (
                        X[uv, 0] * (Y[vw, 0] * Z[uw, z_back])  # u, v, w, u
                        + X[uw, 0] * (Y[vw, y_back] * Z[uv, z_back])  # u, w, v, u
                    )
                    at_v += (
                        X[vw, 0] * (Y[uw, y_back] * Z[uv, 0])  # v, w, u, v
                        + X[uv, x_back] * (Y[uw, 0] * Z[vw, z_back])  # v, u, w, v
                    )
                    sums[w] += (
                        X[uw, x_back] * (Y[uv, 0] * Z[vw, 0])  # w, u, v, w
                        + X[vw, x_back] * (Y[uv, y_back] * Z[uw, 0])  # w, v, u, w
                    )
                sums[u] += at_u
                sums[v] += at_v
            unmark_row(&place[0], &heads[0], start, stop)
