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

cpdef enum Blend:  # how a path's two entries give its value
    SUM
    PRODUCT
    MOST
    LEAST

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


cdef inline Py_ssize_t find_closing(const int64_t* offsets, const int32_t* heads, int64_t pairs,
                                    int64_t uv, const int32_t* place,
                                    int64_t* closing) noexcept nogil:
    """List and count the pairs vw for which w has a place in the row of u."""
    cdef Py_ssize_t found = 0
    cdef int64_t vw
    if uv + 2 * AHEAD < pairs:
        prefetch(offsets + heads[uv + 2 * AHEAD])
        prefetch(heads + offsets[heads[uv + AHEAD]])
    for vw in range(offsets[heads[uv]], offsets[heads[uv] + 1]):  # no branch to mispredict
        closing[found] = vw
        found += place[heads[vw]] != 0
    return found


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
                v = heads[uv]
                pulse.spend(1 + offsets[v + 1] - offsets[v])
                found = find_closing(&offsets[0], &heads[0], pairs, uv, &place[0], &closing[0])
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


cdef inline double value(Blend blend, double a, double b) noexcept nogil:
    """Of a path with these two entries; 0 if either is."""
    if blend == PRODUCT:
        return a * b
    if blend == LEAST:
        return min(a, b)
    return (min(a, b) > 0) * (a + b if blend == SUM else max(a, b))


cdef inline double closed_by(Blend blend, double ik, double ki, double ij, double ji, double jk,
                             double kj) noexcept nogil:
    """The value of the paths through j that the pair ik closes."""
    return (ik > 0) * value(blend, ij, jk) + (ki > 0) * value(blend, kj, ji)


def closed_value(const int64_t[::1] offsets, const int32_t[::1] heads, const double[:, ::1] X,
                 Blend blend):
    """The total value of the paths i -> j -> k that have an edge i -> k."""
    cdef Py_ssize_t size = offsets.shape[0] - 1, pairs = heads.shape[0], x = X.shape[1] - 1, u, i
    cdef int32_t[::1] place = np.zeros(size, np.int32)
    cdef int64_t[::1] closing = np.empty(size, np.int64)
    cdef int64_t uv, vw, uw, first
    cdef double total = 0, at_u, a, b, c, d, e, f
    cdef Pulse pulse = Pulse()
    with nogil:
        for u in range(size):
            first, at_u = offsets[u], 0
            for uw in range(first, offsets[u + 1]):
                place[heads[uw]] = uw - first + 1
            for uv in range(first, offsets[u + 1]):
                pulse.spend(1 + offsets[heads[uv] + 1] - offsets[heads[uv]])
                a, b = X[uv, 0], X[uv, x]
                for i in range(
                    find_closing(&offsets[0], &heads[0], pairs, uv, &place[0], &closing[0])
                ):
                    vw = closing[i]
                    uw = first + place[heads[vw]] - 1
                    c, d, e, f = X[vw, 0], X[vw, x], X[uw, 0], X[uw, x]
                    at_u += (
                        closed_by(blend, e, f, a, b, c, d)
                        + closed_by(blend, c, d, b, a, e, f)
                        + closed_by(blend, a, b, e, f, d, c)
                    )
            total += at_u
            for uw in range(first, offsets[u + 1]):
                place[heads[uw]] = 0
    return total


def product_value(const int32_t[::1] tails, const int32_t[::1] heads, const double[:, ::1] X,
                  const double[:, ::1] Y, Py_ssize_t size):
    """The sum of ``X[i, j] * Y[j, k] + Y[i, j] * X[j, k]`` over all paths i -> j -> k, i != k.

    Each pair meets those before it, so nothing is subtracted, and a heavy pair hides no light one.
    """
    cdef double[:, ::1] seen = np.zeros((size, 4))  # X into the node, X out of it, the same of Y
    cdef Py_ssize_t back = X.shape[1] - 1, uv
    cdef double* u
    cdef double* v
    cdef double total = 0
    cdef Pulse pulse = Pulse()
    with nogil:
        for uv in range(heads.shape[0]):
            pulse.spend(2)
            u, v = &seen[tails[uv], 0], &seen[heads[uv], 0]
            total += meet(u, v, X[uv, 0], Y[uv, 0]) + meet(v, u, X[uv, back], Y[uv, back])
            note(u, v, X[uv, 0], Y[uv, 0])
            note(v, u, X[uv, back], Y[uv, back])
    return total


cdef inline double meet(const double* tail, const double* head, double x, double y) noexcept nogil:
    return x * (tail[2] + head[3]) + y * (tail[0] + head[1])


cdef inline void note(double* tail, double* head, double x, double y) noexcept nogil:
    head[0] += x
    tail[1] += x
    head[2] += y
    tail[3] += y


def later_value(const int32_t[::1] tails, const int32_t[::1] heads, const double[:, ::1] X,
                const int64_t[:] order, Py_ssize_t size):
    """The sum over those paths of the entry that is later in ``order``, of flat indices into X."""
    cdef uint32_t[:, ::1] seen = np.zeros((size, 2), np.uint32)  # arcs into the node, and out
    cdef uint8_t[::1] begun = np.zeros(heads.shape[0], np.uint8)
    cdef Py_ssize_t directed = X.shape[1] - 1, i, pair, back
    cdef int32_t u, v
    cdef double total = 0
    cdef Pulse pulse = Pulse()
    with nogil:
        for i in range(order.shape[0]):
            pulse.spend(4)
            pair, back = order[i] >> directed, order[i] & directed
            u, v = tails[pair], heads[pair]
            if back:
                u, v = v, u
            total += X[pair, back] * (<double>seen[u, 0] + seen[v, directed] - 2 * begun[pair])
            seen[u, directed] += 1
            seen[v, 0] += 1
            begun[pair] = 1
    return total * (2 - directed)
