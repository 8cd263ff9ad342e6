from libc.stdint cimport int32_t, int64_t


# The edges of a graph, grouped by a key such as their source. The caller owns every array.
cdef struct Groups:
    const int32_t* keys  # Each edge has a key below ``num_keys``.
    int64_t num_edges
    int64_t num_keys
    int64_t* order  # The edges of key k are order[offsets[k]:offsets[k + 1]].
    int64_t* offsets


cdef inline Groups groups_of(
    const int32_t[::1] keys, int64_t size, int64_t* order, int64_t* offsets
) noexcept:
    """Describe groups that are yet to be sorted. ``offsets`` has room for ``size + 1`` entries."""
    cdef Groups groups
    groups.keys = &keys[0] if keys.shape[0] > 0 else NULL
    groups.num_edges = keys.shape[0]
    groups.num_keys = size
    groups.order = order
    groups.offsets = offsets
    return groups


cdef int sort_both_ways(Groups out, Groups into) except -1
