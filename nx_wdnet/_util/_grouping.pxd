from libc.stdint cimport int32_t, int64_t


cdef struct Groups:
    const int32_t* keys  # of each edge, below ``size``
    int64_t edges, size
    int64_t* order  # the edges of key k are order[offsets[k]:offsets[k + 1]]
    int64_t* offsets


cdef inline Groups groups_of(
    const int32_t[::1] keys, int64_t size, int64_t* order, int64_t* offsets
) noexcept:
    cdef Groups g
    g.keys = &keys[0] if keys.shape[0] else NULL
    g.edges, g.size, g.order, g.offsets = keys.shape[0], size, order, offsets
    return g


cdef int sort_both_ways(Groups out, Groups into) except -1
