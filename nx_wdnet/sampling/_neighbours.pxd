# The neighbours of each node of a growing graph, in lists that share one pool.
#
# A list lies in one piece, and its room is its length rounded up to a power of 2. A full list
# moves to twice the room at the end of the pool, and its old room is never used again.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy


cdef enum:
    IN = 0
    OUT = 1
    # A list of d entries has taken 1 + 2 + 4 + ... < 4 d places in all, and an edge is an entry
    # in two lists.
    POOL_PER_EDGE = 8


cdef struct Node:
    # A node without edges is all zeros. The two arrays are indexed by IN and OUT.
    int64_t start[2]  # where its lists begin in the pool
    int32_t degree[2]
    int32_t value  # the code of its attribute
    int32_t linked_by  # marks the last newcomer to link to it


cdef struct Neighbours:
    Node* nodes
    int32_t* pool
    int64_t used  # the number of places in the pool that are taken


cdef inline void append(Neighbours* lists, Node* node, int way, int32_t other) noexcept nogil:
    """Add ``other`` to the node's list of IN or of OUT neighbours."""
    cdef int64_t size = node.degree[way]
    cdef bint is_full = (size & (size - 1)) == 0  # The size is 0 or a power of 2.
    if is_full:
        memcpy(lists.pool + lists.used, lists.pool + node.start[way], size * sizeof(int32_t))
        node.start[way] = lists.used
        lists.used += max(2 * size, 1)
    lists.pool[node.start[way] + size] = other
    node.degree[way] += 1


cdef inline void connect(Neighbours* lists, int32_t source, int32_t target) noexcept nogil:
    """Record an edge in the lists of both its ends."""
    append(lists, lists.nodes + source, OUT, target)
    append(lists, lists.nodes + target, IN, source)


cdef inline int64_t degree(const Node* node) noexcept nogil:
    """Count a node's neighbours in both directions."""
    return <int64_t>node.degree[IN] + node.degree[OUT]


cdef inline int32_t neighbour(const Neighbours* lists, const Node* node, int64_t k) noexcept nogil:
    """Return a node's k-th neighbour, counting its in-neighbours first."""
    # For a random k the processor could not predict a branch, so the list is found by indexing.
    cdef int way = OUT if k >= node.degree[IN] else IN
    cdef int64_t skipped = way * node.degree[IN]
    return lists.pool[node.start[way] + k - skipped]
