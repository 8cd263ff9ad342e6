# The neighbours of each node of a growing graph, in lists that share one pool.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy


cdef enum:
    IN, OUT
    POOL_PER_EDGE = 8  # a list of d entries has taken less than 4 d of the pool in all


cdef struct Node:  # all zeros for a node without edges
    int64_t start[2]  # of its in- and out-neighbours in the pool
    int32_t degree[2]
    int32_t value  # the code of its attribute
    int32_t linked_by  # the last newcomer to link to it


cdef struct Neighbours:
    Node* nodes
    int32_t* pool
    int64_t used  # of the pool


cdef inline void append(Neighbours* lists, Node* node, int way, int32_t other) noexcept nogil:
    """A list moves to twice the room when it is full."""
    cdef int64_t size = node.degree[way]
    if size & (size - 1) == 0:
        memcpy(lists.pool + lists.used, lists.pool + node.start[way], size * sizeof(int32_t))
        node.start[way] = lists.used
        lists.used += max(2 * size, 1)
    lists.pool[node.start[way] + size] = other
    node.degree[way] += 1


cdef inline void connect(Neighbours* lists, int32_t source, int32_t target) noexcept nogil:
    append(lists, lists.nodes + source, OUT, target)
    append(lists, lists.nodes + target, IN, source)


cdef inline int64_t degree(const Node* node) noexcept nogil:
    return <int64_t>node.degree[IN] + node.degree[OUT]


cdef inline int32_t neighbour(const Neighbours* lists, const Node* node, int64_t k) noexcept nogil:
    """The k-th of a node's neighbours in either direction."""
    cdef int way = k >= node.degree[IN]
    return lists.pool[node.start[way] + k - way * node.degree[IN]]
