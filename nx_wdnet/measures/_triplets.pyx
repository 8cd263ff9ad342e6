"""Sum the values of triplets, the paths i -> j -> k of three distinct nodes, for transitivity.

Pairs, and the matrices on them, are as in _triangles.pyx. A hub is on too many triplets to list, so
the sums over all of them take one pass over the pairs, and only the closed ones are listed.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures._closing cimport find_closing, mark_row, unmark_row

import numpy as np


cpdef enum TripletValue:  # how the entries of a triplet's two arcs give its value
    SUM
    PRODUCT
    MAXIMUM
    MINIMUM


cdef struct TripletSums:  # of the entries of two matrices, over a node's arcs so far
    double x_in
    double x_out
    double y_in
    double y_out


cdef inline double where_positive(double entry, double value) noexcept nogil:
    """Return the value if the entry is positive, and else 0, without a branch to mispredict."""
    return (entry > 0) * value


cdef inline double value_of(TripletValue rule, double first, double second) noexcept nogil:
    """Return the value of a triplet with these two entries, or 0 if either arc is absent."""
    if rule == PRODUCT:
        return first * second
    if rule == MINIMUM:
        return min(first, second)
    if rule == SUM:
        return where_positive(min(first, second), first + second)
    return where_positive(min(first, second), max(first, second))


cdef inline double closed_value(
    TripletValue rule, double first, double second, double shortcut
) noexcept nogil:
    """Return the value of i -> j -> k if there is a shortcut i -> k, and else 0."""
    return where_positive(shortcut, value_of(rule, first, second))


def sum_closed(
    const int64_t[::1] offsets, const int32_t[::1] heads, const double[:, ::1] X, TripletValue rule
):
    """Return the total value of the triplets i -> j -> k that have an arc i -> k."""
    cdef Py_ssize_t size = offsets.shape[0] - 1
    cdef Py_ssize_t num_pairs = heads.shape[0]
    cdef Py_ssize_t back = X.shape[1] - 1
    cdef int32_t[::1] place = np.zeros(size, np.int32)
    cdef int64_t[::1] closing = np.empty(size, np.int64)
    cdef Py_ssize_t u, v, i, found
    cdef int64_t uv, vw, uw, start, stop
    cdef double x_uv, x_vu, x_vw, x_wv, x_uw, x_wu
    cdef double via_u, via_v, via_w, subtotal
    cdef double total = 0
    cdef Pulse pulse = Pulse()
    if num_pairs == 0:
        return total
    with nogil:
        for u in range(size):
            start = offsets[u]
            stop = offsets[u + 1]
            subtotal = 0
            mark_row(&place[0], &heads[0], start, stop)
            for uv in range(start, stop):
                v = heads[uv]
                pulse.spend(1 + offsets[v + 1] - offsets[v])
                x_uv = X[uv, 0]
                x_vu = X[uv, back]
                found = find_closing(&offsets[0], &heads[0], num_pairs, uv, &place[0], &closing[0])
                for i in range(found):
                    vw = closing[i]
                    uw = start + place[heads[vw]] - 1
                    x_vw = X[vw, 0]
                    x_wv = X[vw, back]
                    x_uw = X[uw, 0]
                    x_wu = X[uw, back]
                    # Each corner is the middle of two triplets, one in each direction.
                    via_v = closed_value(rule, x_uv, x_vw, x_uw)
                    via_v += closed_value(rule, x_wv, x_vu, x_wu)
                    via_u = closed_value(rule, x_vu, x_uw, x_vw)
                    via_u += closed_value(rule, x_wu, x_uv, x_wv)
                    via_w = closed_value(rule, x_uw, x_wv, x_uv)
                    via_w += closed_value(rule, x_vw, x_wu, x_vu)
                    subtotal += via_v + via_u + via_w
            total += subtotal
            unmark_row(&place[0], &heads[0], start, stop)
    return total


cdef inline double products_with_earlier(
    const TripletSums* tail, const TripletSums* head, double x, double y
) noexcept nogil:
    """Sum over the triplets that an arc forms with earlier arcs into its tail or from its head."""
    return x * (tail.y_in + head.y_out) + y * (tail.x_in + head.x_out)


cdef inline void add_arc(TripletSums* tail, TripletSums* head, double x, double y) noexcept nogil:
    head.x_in += x
    tail.x_out += x
    head.y_in += y
    tail.y_out += y


def sum_products(
    const int32_t[::1] tails,
    const int32_t[::1] heads,
    *,
    const double[:, ::1] X,
    const double[:, ::1] Y,
    Py_ssize_t size,
):
    """Return the sum of ``X(i, j) * Y(j, k) + Y(i, j) * X(j, k)`` over all triplets.

    Each pair is combined only with the pairs before it. The paths i -> j -> i then never enter the
    sum. Subtracting them afterwards would let a heavy pair hide the light ones.
    """
    cdef double[:, ::1] earlier = np.zeros((size, sizeof(TripletSums) // sizeof(double)))
    cdef Py_ssize_t back = X.shape[1] - 1
    cdef Py_ssize_t uv
    cdef TripletSums* u
    cdef TripletSums* v
    cdef double forwards, backwards
    cdef double total = 0
    cdef Pulse pulse = Pulse()
    with nogil:
        for uv in range(heads.shape[0]):
            pulse.spend(2)
            u = <TripletSums*>&earlier[tails[uv], 0]
            v = <TripletSums*>&earlier[heads[uv], 0]
            forwards = products_with_earlier(u, v, X[uv, 0], Y[uv, 0])
            backwards = products_with_earlier(v, u, X[uv, back], Y[uv, back])
            total += forwards + backwards
            add_arc(u, v, X[uv, 0], Y[uv, 0])
            add_arc(v, u, X[uv, back], Y[uv, back])
    return total


def sum_later_entries(
    const int32_t[::1] tails,
    const int32_t[::1] heads,
    *,
    const double[:, ::1] X,
    const int64_t[:] order,
    Py_ssize_t size,
):
    """Return the sum over all triplets of the entry whose arc comes later in ``order``.

    ``order`` holds flat indices into X. If the entries rise along it, the later one is the
    triplet's maximum, and if they fall it is the minimum.
    """
    # A node's arcs so far are counted in two columns, in and out. Without direction they are one.
    cdef uint32_t[:, ::1] degrees = np.zeros((size, 2), np.uint32)
    cdef Py_ssize_t inward = 0
    cdef Py_ssize_t outward = X.shape[1] - 1
    cdef Py_ssize_t column_bits = X.shape[1] - 1  # of a flat index
    cdef uint8_t[::1] reverse_arcs = np.zeros(heads.shape[0], np.uint8)  # so far, in each pair
    cdef Py_ssize_t i, pair, column
    cdef int32_t u, v
    cdef double triplets
    cdef double total = 0
    cdef Pulse pulse = Pulse()
    with nogil:
        for i in range(order.shape[0]):
            pulse.spend(4)
            pair = order[i] >> column_bits
            column = order[i] - (pair << column_bits)
            u = tails[pair]
            v = heads[pair]
            if column == 1:
                u, v = v, u
            # An earlier arc v -> u both enters u and leaves v, but forms no triplet with u -> v.
            triplets = <double>degrees[u, inward] + degrees[v, outward] - 2 * reverse_arcs[pair]
            total += X[pair, column] * triplets
            degrees[u, outward] += 1
            degrees[v, inward] += 1
            reverse_arcs[pair] = 1
    if X.shape[1] == 1:  # An undirected triplet counts in both directions.
        total *= 2
    return total
