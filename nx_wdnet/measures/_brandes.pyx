"""Brandes's algorithm for betweenness.

For one source, let paths(v) be the number of shortest paths to v. The source's dependency on an
arc u -> v of those paths is ``paths(u) / paths(v) * (1 + dependency(v))``, and its dependency on u
is the sum of that over the arcs from u. Betweenness is the sum of the dependencies of all sources.
"""

from libc.math cimport INFINITY, ldexp
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from nx_wdnet.measures._paths cimport PathArc, ShortestPathSearch

import numpy as np


cdef double MOST_PATHS = 1e160  # A count above this is scaled down.

cdef enum:
    RESCALING_BITS = 500  # by which it is scaled down
    VANISHING_BITS = 4000  # Any double that is scaled down by so many becomes 0.
    FIXED_POINT_BITS = 63

#: A sum is a whole part and a fraction of so many bits.
FRACTION_BITS = FIXED_POINT_BITS


# The number of shortest paths is ``paths * 2**exponent``, because on a grid it outgrows any float.
cdef struct PathCount:
    double paths
    double dependency
    int64_t exponent


cdef inline double scaled_down(double value, int64_t bits) noexcept nogil:
    return ldexp(value, -<int>min(bits, <int64_t>VANISHING_BITS))


cdef inline void extend_paths(const PathCount* tail, PathCount* head) noexcept nogil:
    """Count the paths to the tail among those to the head."""
    if tail.exponent == head.exponent:
        head.paths += tail.paths
    elif tail.exponent < head.exponent:
        head.paths += scaled_down(tail.paths, head.exponent - tail.exponent)
    else:
        head.paths = scaled_down(head.paths, tail.exponent - head.exponent) + tail.paths
        head.exponent = tail.exponent
    if head.paths > MOST_PATHS:
        head.paths = scaled_down(head.paths, RESCALING_BITS)
        head.exponent += RESCALING_BITS


cdef inline double arc_dependency(const PathCount* tail, const PathCount* head) noexcept nogil:
    cdef double share = tail.paths / head.paths
    if tail.exponent != head.exponent:
        share = scaled_down(share, head.exponent - tail.exponent)
    return share * (1 + head.dependency)


cdef inline void add_fixed_point(uint64_t* total, double term) noexcept nogil:
    """Add to a whole part and a fraction. Integers add up alike in any order, unlike floats."""
    cdef double fraction_unit = <double>(<uint64_t>1 << FIXED_POINT_BITS)
    cdef int64_t whole = <int64_t>term
    cdef uint64_t fraction = total[1] + <int64_t>((term - whole) * fraction_unit)
    total[0] += whole + (fraction >> FIXED_POINT_BITS)
    total[1] = fraction & <uint64_t>INT64_MAX


cdef Py_ssize_t keep_shortest_arcs(
    ShortestPathSearch search, Py_ssize_t num_reached, bint has_free_arcs
) noexcept nogil:
    """Keep the candidates that are on shortest paths, and return their number.

    Both ends of a kept arc are ranks, and the tails ascend. Which arcs are kept is unpredictable,
    so the comparisons enter as numbers and not as branches.
    """
    cdef PathArc* arcs = search.candidates
    cdef int32_t* rank_of = &search.place[0]
    cdef Py_ssize_t num_kept = 0
    cdef Py_ssize_t rank, i
    cdef double length
    cdef bint is_shortest, is_kept
    for rank in range(num_reached):
        rank_of[search.reached[rank]] = <int32_t>rank

    # An arc that is too long gets the head 0, which no tail comes before.
    for i in range(search.num_candidates):
        length = search.lengths[arcs[i].arc] if search.weighted else 1
        length += search.distance[search.reached[arcs[i].tail]]
        is_shortest = length <= search.distance[arcs[i].head] * search.tie_ratio
        arcs[i].head = rank_of[arcs[i].head] * is_shortest

    # This loop stands apart, because a store to an unknown place would hold up the loads above.
    for i in range(search.num_candidates):
        is_kept = arcs[i].tail < arcs[i].head
        if has_free_arcs and search.lengths[arcs[i].arc] == 0:
            # Its ends are equally far, so the search may have reached its head first.
            is_kept = arcs[i].head != 0 and arcs[i].head != arcs[i].tail
        arcs[num_kept] = arcs[i]
        num_kept += is_kept
    return num_kept


cdef class TopologicalOrder:
    """Put the arcs of shortest paths in an order in which all those into a node come before it.

    The order of the search does that by itself, unless some arcs have length 0.
    """

    cdef PathArc[::1] unordered
    cdef int64_t[::1] first_arc  # of each rank
    cdef int32_t[::1] arcs_to_come  # into each rank
    cdef int32_t[::1] ready  # a queue of the ranks that have none to come

    def __init__(self, Py_ssize_t num_nodes, Py_ssize_t num_arcs):
        self.unordered = np.empty(num_arcs + 1, "i8, i4, i4")
        self.first_arc = np.empty(num_nodes + 1, np.int64)
        self.arcs_to_come = np.empty(num_nodes, np.int32)
        self.ready = np.empty(num_nodes, np.int32)

    cdef Py_ssize_t sort(
        self, PathArc* arcs, Py_ssize_t num_arcs, Py_ssize_t num_reached
    ) noexcept nogil:
        """Kahn's algorithm, on arcs whose tails ascend. Return how many it could place."""
        cdef Py_ssize_t rank, i
        cdef Py_ssize_t num_done = 0
        cdef Py_ssize_t num_ready = 1
        cdef Py_ssize_t num_placed = 0
        for rank in range(num_reached):
            self.arcs_to_come[rank] = 0
            self.first_arc[rank] = num_arcs
        for i in range(num_arcs - 1, -1, -1):
            self.unordered[i] = arcs[i]
            self.arcs_to_come[arcs[i].head] += 1
            self.first_arc[arcs[i].tail] = i

        self.ready[0] = 0
        while num_done < num_ready:
            rank = self.ready[num_done]
            num_done += 1
            i = self.first_arc[rank]
            while i < num_arcs and self.unordered[i].tail == rank:
                arcs[num_placed] = self.unordered[i]
                num_placed += 1
                self.arcs_to_come[self.unordered[i].head] -= 1
                if self.arcs_to_come[self.unordered[i].head] == 0:
                    self.ready[num_ready] = self.unordered[i].head
                    num_ready += 1
                i += 1
        return num_placed


cdef void count_paths(
    PathCount* counts, Py_ssize_t num_reached, const PathArc* arcs, Py_ssize_t num_arcs
) noexcept nogil:
    """Count the shortest paths to the node of each rank. Rank 0 is the source."""
    cdef Py_ssize_t rank, i
    for rank in range(num_reached):
        counts[rank] = PathCount(paths=0, dependency=0, exponent=0)
    counts[0].paths = 1
    for i in range(num_arcs):
        extend_paths(&counts[arcs[i].tail], &counts[arcs[i].head])


def add_dependencies(
    uint64_t[:, ::1] sums,
    ShortestPathSearch search not None,
    const int32_t[:] sources,
    *,
    double slack,
    bint by_arc,
    bint endpoints,
):
    """Add the sources' dependencies on each node, or on each arc, to fixed-point sums.

    No arcs may be parallel, and those of length 0 may form no cycle. Paths tie if they differ by
    at most ``slack`` of their length. Return whether an arc on a shortest path was itself that
    short, so that the ties are unsound.
    """
    cdef PathCount[::1] counts = np.empty(len(search.distance), "f8, f8, i8")
    cdef PathArc[::1] arcs = np.empty(len(search.heads) + 1, "i8, i4, i4")
    cdef Py_ssize_t source, i, rank, num_reached, num_arcs
    cdef int64_t arc
    cdef int32_t node
    cdef double dependency
    cdef double as_endpoint = 1 if endpoints else 0
    cdef bint has_negligible_arc = False
    cdef Py_ssize_t num_kept
    cdef bint has_free_arcs = search.weighted and not np.asarray(search.lengths).all()
    cdef TopologicalOrder order = None
    if has_free_arcs:
        order = TopologicalOrder(len(search.distance), len(search.heads))
    search.candidates = &arcs[0]
    search.tie_ratio = 1 + slack
    with nogil:
        for source in range(sources.shape[0]):
            search.pulse.done = source
            num_reached = search.search(sources[source])
            num_arcs = keep_shortest_arcs(search, num_reached, has_free_arcs)
            if has_free_arcs:
                num_kept = num_arcs
                num_arcs = order.sort(&arcs[0], num_kept, num_reached)
                # Arcs are left over only if negligible ones close a cycle with the free ones.
                if num_arcs < num_kept:
                    has_negligible_arc = True
            count_paths(&counts[0], num_reached, &arcs[0], num_arcs)

            # Going backwards, a head's dependency is complete before any arc into it is met.
            for i in range(num_arcs - 1, -1, -1):
                arc = arcs[i].arc
                dependency = arc_dependency(&counts[arcs[i].tail], &counts[arcs[i].head])
                counts[arcs[i].tail].dependency += dependency
                if by_arc:
                    add_fixed_point(&sums[arc, 0], dependency)
                if search.weighted:
                    if 0 < search.lengths[arc] <= slack * search.distance[search.heads[arc]]:
                        has_negligible_arc = True

            # The source is inside no path. It is an endpoint for each of the other nodes, and one
            # of those is added below, as it is for every node.
            counts[0].dependency = num_reached - 2 if endpoints else 0
            for rank in range(num_reached):
                node = search.reached[rank]
                search.distance[node] = INFINITY
                if not by_arc:
                    add_fixed_point(&sums[node, 0], counts[rank].dependency + as_endpoint)
    search.candidates = NULL
    return has_negligible_arc
