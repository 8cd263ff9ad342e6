"""Group edges into linked pairs of nodes, and sum over the triangles and wedges that they form.

Pairs are in CSR form. A matrix on them has a row per pair, with its entry forwards and then
backwards, or with one entry if the matrix is symmetric.
"""

from libc.math cimport cbrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    BLOCK = 256  # edges whose places are found, and fetched, before any is written
    AHEAD = 8  # pairs between a prefetch and its use

ctypedef fused first_t:
    uint8_t
    double

ctypedef fused other_t:
    uint8_t
    double


cdef inline int32_t tail_of(int32_t u, int32_t v, const uint32_t* degree) noexcept nogil:
    """The end of lower degree, or else of lower index."""
    return u if (<int64_t>degree[u] << 31) + u < (<int64_t>degree[v] << 31) + v else v


def link_pairs(const int32_t[::1] source, const int32_t[::1] target, const double[:] weights,
               Py_ssize_t size, bint directed):
    """Offsets, heads, the matrix of links and that of summed weights.

    Weights of None are all 1; if no edges are parallel, the two matrices are then one object.
    Loops are dropped. Each pair is listed once, from its end of lower degree, so that no row is
    longer than sqrt(2m). Rows are not sorted.
    """
    cdef Py_ssize_t edges = source.shape[0], width = 1 + directed, done = 0, i, count
    cdef bint weighted = weights is not None
    cdef uint32_t[::1] degree = np.zeros(size + 1, np.uint32)
    offsets_, heads_ = np.zeros(size + 2, np.int64), np.empty(edges, np.int32)
    links_ = np.zeros((edges, width), np.uint8)
    sums_ = np.zeros((edges, width))  # without weights, only parallel edges touch this memory
    cdef int64_t[::1] offsets = offsets_
    cdef int32_t[::1] heads = heads_
    cdef uint8_t[:, ::1] links = links_
    cdef double[:, ::1] sums = sums_
    cdef uint32_t[::1] place = degree  # 1 + where a head is in the current row; reuses the memory
    cdef int32_t[BLOCK] tails
    cdef int64_t[BLOCK] slots
    cdef int64_t slot, pair, first, start = 0, pairs = 0
    cdef int32_t u, v
    cdef bint back, has_sums = weighted
    cdef double weight = 1
    cdef Pulse pulse = Pulse()
    with nogil:
        for i in range(edges):
            pulse.spend(1)
            degree[source[i]] += 1
            degree[target[i]] += 1
        for i in range(edges):
            pulse.spend(1)
            offsets[<Py_ssize_t>tail_of(source[i], target[i], &degree[0]) + 2] += 1
        for i in range(size):
            offsets[i + 2] += offsets[i + 1]

        # Put each edge in its tail's row; one that runs towards the tail as ~head.
        while done < edges:
            pulse.spend(BLOCK)
            count = min(<Py_ssize_t>BLOCK, edges - done)
            for i in range(count):
                tails[i] = tail_of(source[done + i], target[done + i], &degree[0])
                prefetch(&offsets[tails[i] + 1])
            for i in range(count):
                slots[i] = slot = offsets[tails[i] + 1]
                offsets[tails[i] + 1] += 1
                prefetch(&heads[slot])
                if weighted:
                    prefetch(&sums[slot, 0])
            for i in range(count):
                u, v = source[done + i], target[done + i]
                heads[slots[i]] = u ^ v ^ tails[i] ^ -<int32_t>(u != tails[i])
                if weighted:
                    sums[slots[i], 0] = weights[done + i]
            done += count

        # Merge the edges of each pair, in place.
        place[:] = 0
        for u in range(size):
            first = pairs
            pulse.spend(1 + offsets[u + 1] - start)
            for slot in range(start, offsets[u + 1]):
                back = heads[slot] < 0
                v = heads[slot] ^ -back
                if weighted:
                    weight, sums[slot, 0] = sums[slot, 0], 0
                if v == u:
                    continue
                if place[v]:
                    pair = first + place[v] - 1
                else:
                    pair = pairs
                    pairs += 1
                    heads[pair], place[v] = v, pairs - first
                back &= directed
                if weighted or links[pair, back]:
                    sums[pair, back] += weight
                    has_sums = True
                links[pair, back] = 1
            for pair in range(first, pairs):
                place[heads[pair]] = 0
            start, offsets[u + 1] = offsets[u + 1], pairs
    links_, sums_ = links_[:pairs], sums_[:pairs]
    if has_sums and not weighted:
        sums_ += links_
    return offsets_[:size + 1], heads_[:pairs], links_, sums_ if has_sums else links_


def cube_roots(const double[:, ::1] X, double largest):
    """The cube roots of X / largest. NumPy's would depend on the CPU's vector instructions."""
    result = np.empty((X.shape[0], X.shape[1]))
    cdef double[:, ::1] roots = result
    cdef double top = cbrt(largest)
    cdef Py_ssize_t pair, side
    cdef Pulse pulse = Pulse()
    with nogil:
        for pair in range(X.shape[0]):
            pulse.spend(1)
            for side in range(X.shape[1]):
                roots[pair, side] = cbrt(X[pair, side]) / top if X[pair, side] else 0
    return result


def column_sums(const int64_t[::1] offsets, const int32_t[::1] heads, const uint8_t[:, :] Z):
    """The sum of each column of a matrix with entries up to 2."""
    cdef Py_ssize_t size = offsets.shape[0] - 1, back = Z.shape[1] - 1, u, uv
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


def add_wedges(double[::1] sums, const int64_t[::1] offsets, const int32_t[::1] heads,
               const first_t[:, :] X, const uint8_t[:, :] Z):
    """Add the diagonal of XYZ, where Y is 1 everywhere off its diagonal."""
    cdef const uint32_t[::1] arriving = column_sums(offsets, heads, Z)
    cdef Py_ssize_t x = X.shape[1] - 1, z = Z.shape[1] - 1, u, v, uv
    cdef double at_u
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(sums.shape[0]):
            pulse.spend(1 + offsets[u + 1] - offsets[u])
            at_u = 0
            for uv in range(offsets[u], offsets[u + 1]):
                v = heads[uv]
                at_u += X[uv, 0] * <double>(arriving[u] - Z[uv, z])
                sums[v] += X[uv, x] * <double>(arriving[v] - Z[uv, 0])
            sums[u] += at_u


def add_triangles(double[::1] sums, const int64_t[::1] offsets, const int32_t[::1] heads,
                  const first_t[:, :] X, const other_t[:, :] Y, const other_t[:, :] Z):
    """Add the diagonal of XYZ, by listing each triangle once, in O(m**1.5) time."""
    cdef Py_ssize_t size = sums.shape[0], pairs = heads.shape[0], u, v, w, i, found
    cdef Py_ssize_t x = X.shape[1] - 1, y = Y.shape[1] - 1, z = Z.shape[1] - 1
    cdef int32_t[::1] place = np.zeros(size, np.int32)  # 1 + where a head is in the row of u
    cdef int64_t[::1] closing = np.empty(size, np.int64)
    cdef int64_t uv, vw, uw, first, last
    cdef double at_u, at_v
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(size):
            first, last = offsets[u], offsets[u + 1]
            for uw in range(first, last):
                place[heads[uw]] = uw - first + 1
            for uv in range(first, last):
                if uv + 2 * AHEAD < pairs:
                    prefetch(&offsets[heads[uv + 2 * AHEAD]])
                    prefetch(&heads[0] + offsets[heads[uv + AHEAD]])
                v = heads[uv]
                pulse.spend(1 + offsets[v + 1] - offsets[v])
                found = 0
                for vw in range(offsets[v], offsets[v + 1]):  # no branch to mispredict
                    closing[found] = vw
                    found += place[heads[vw]] != 0
                if found == 0:
                    continue
                at_u = at_v = 0
                for i in range(found):
                    vw = closing[i]
                    w = heads[vw]
                    uw = first + place[w] - 1
                    at_u += X[uv, 0] * (Y[vw, 0] * Z[uw, z]) + X[uw, 0] * (Y[vw, y] * Z[uv, z])
                    at_v += X[vw, 0] * (Y[uw, y] * Z[uv, 0]) + X[uv, x] * (Y[uw, 0] * Z[vw, z])
                    sums[w] += X[uw, x] * (Y[uv, 0] * Z[vw, 0]) + X[vw, x] * (Y[uv, y] * Z[uw, 0])
                sums[u] += at_u
                sums[v] += at_v
            for uw in range(first, last):
                place[heads[uw]] = 0
