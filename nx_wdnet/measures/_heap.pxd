# The priority queue of Dijkstra's search: a min-heap with four children to a parent.
#
# ``place[node]`` says where a node stands in the heap. The array needs HEAP_ARITY spare entries.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t


cdef enum:
    HEAP_ARITY = 4
    HEAP_ARITY_BITS = 2


cdef struct HeapEntry:
    double distance
    int32_t node


cdef inline void sift_up(
    HeapEntry* heap, int32_t* place, Py_ssize_t hole, HeapEntry entry
) noexcept nogil:
    """Put the entry in the hole, or as far above it as its distance requires."""
    cdef Py_ssize_t parent
    while hole > 0:
        parent = (hole - 1) >> HEAP_ARITY_BITS
        if not entry.distance < heap[parent].distance:
            break
        heap[hole] = heap[parent]
        place[heap[hole].node] = <int32_t>hole
        hole = parent
    heap[hole] = entry
    place[entry.node] = <int32_t>hole


cdef inline Py_ssize_t least_of_four(const HeapEntry* heap, Py_ssize_t child) noexcept nogil:
    """Return the position of the least distance among four siblings, the first of any that tie."""
    cdef double first = heap[child].distance
    cdef double second = heap[child + 1].distance
    cdef double third = heap[child + 2].distance
    cdef double fourth = heap[child + 3].distance
    # These comparisons are unpredictable, so they enter as numbers and not as branches.
    cdef Py_ssize_t left = child + (second < first)
    cdef Py_ssize_t right = child + 2 + (fourth < third)
    cdef bint right_wins = min(third, fourth) < min(first, second)
    cdef Py_ssize_t mask = -<Py_ssize_t>right_wins  # All its bits are set, or none.
    return left ^ ((left ^ right) & mask)


cdef inline void remove_root(HeapEntry* heap, int32_t* place, Py_ssize_t new_size) noexcept nogil:
    """Move the root's hole down to a leaf, and sift the last entry up from there."""
    cdef HeapEntry last = heap[new_size]
    cdef Py_ssize_t hole = 0
    cdef Py_ssize_t child = 1
    cdef Py_ssize_t spare
    if new_size == 0:
        return
    # Padding gives the last parent a full set of children.
    for spare in range(new_size, new_size + HEAP_ARITY - 1):
        heap[spare].distance = INFINITY
    while child < new_size:
        child = least_of_four(heap, child)
        heap[hole] = heap[child]
        place[heap[hole].node] = <int32_t>hole
        hole = child
        child = HEAP_ARITY * hole + 1
    sift_up(heap, place, hole, last)
