# The steps by which the triangles of linked pairs are listed, each of them once.
#
# For each node u, `mark_row` notes where its heads are. For each pair uv, `find_closing` then lists
# the pairs vw whose head w is marked, and so closes a triangle with a pair uw.

from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch


cdef enum:
    PAIRS_AHEAD = 8  # pairs between a prefetch and its use


cdef inline void mark_row(
    int32_t* place, const int32_t* heads, int64_t start, int64_t stop
) noexcept nogil:
    """Give each head of a row its place in the row, counted from 1."""
    cdef int64_t pair
    for pair in range(start, stop):
        place[heads[pair]] = pair - start + 1


cdef inline void unmark_row(
    int32_t* place, const int32_t* heads, int64_t start, int64_t stop
) noexcept nogil:
    cdef int64_t pair
    for pair in range(start, stop):
        place[heads[pair]] = 0


cdef inline Py_ssize_t find_closing(
    const int64_t* offsets,
    const int32_t* heads,
    int64_t num_pairs,
    int64_t uv,
    const int32_t* place,
    int64_t* closing,
) noexcept nogil:
    """List in ``closing`` the pairs vw whose head is marked, and return their number."""
    cdef Py_ssize_t found = 0
    cdef int32_t v = heads[uv]
    cdef int64_t vw
    if uv + 2 * PAIRS_AHEAD < num_pairs:
        prefetch(offsets + heads[uv + 2 * PAIRS_AHEAD])
        prefetch(heads + offsets[heads[uv + PAIRS_AHEAD]])
    # A branch here would often be mispredicted. Every pair is written instead, and the next one
    # overwrites it unless its head is marked.
    for vw in range(offsets[v], offsets[v + 1]):
        closing[found] = vw
        found += place[heads[vw]] != 0
    return found
