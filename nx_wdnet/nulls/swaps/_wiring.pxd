# The moves that a chain tries millions of times are here, so that every chain can inline them.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._random cimport Random, below, next_word
from nx_wdnet.nulls.swaps._edge_set cimport EdgeSet


cdef enum:
    NO_END = -1


cdef struct EdgeEnd:
    int32_t node
    int32_t kind  # the node's degree class or, with groups, the pool of ends that this one is in


cdef struct EndPair:
    # The numbers of two ends that may change places.
    int64_t first
    int64_t second


cdef struct Swap:
    # The nodes of a swap, which turns (a -> b, c -> d) into (a -> d, c -> b).
    int32_t a
    int32_t b
    int32_t c
    int32_t d


cdef inline int64_t source_end(int64_t edge) noexcept nogil:
    return 2 * edge


cdef inline int64_t target_end(int64_t edge) noexcept nogil:
    return 2 * edge + 1


cdef inline int64_t edge_of(int64_t end) noexcept nogil:
    return end >> 1


cdef inline int64_t opposite(int64_t end) noexcept nogil:
    """Return the other end of the same edge."""
    return end ^ 1


cdef inline bint is_one_edge(EndPair pair) noexcept nogil:
    return edge_of(pair.first) == edge_of(pair.second)


cdef inline bint keeps_wiring(Swap swap) noexcept nogil:
    """Say whether the same nodes are joined after the swap as before it."""
    return swap.a == swap.c or swap.b == swap.d


@cython.final
cdef class Wiring:
    cdef EdgeEnd[::1] ends
    cdef readonly int64_t num_edges
    cdef bint directed
    cdef int64_t num_directed  # The first edges have a direction: all, none, or the single ones.

    # These serve a graph that is to be simple.
    cdef bint simple
    cdef EdgeSet present
    cdef readonly int64_t defects  # the loops and surplus parallel edges that it still has
    cdef const int64_t[::1] out_start  # where each node's edges start in out_edges
    cdef const int64_t[::1] out_edges

    # These serve groups. A pool is a set of ends that may be paired with each other.
    cdef bint grouped
    cdef const int64_t[::1] pool_start  # where each pool starts in pooled_ends
    cdef int64_t[::1] pooled_ends
    cdef int64_t[::1] place_in_pools  # where each end stands in pooled_ends

    cdef void add_edge(self, int32_t u, int32_t v) noexcept nogil
    cdef void remove_edge(self, int32_t u, int32_t v) noexcept nogil
    cdef bint has_edge(self, int32_t u, int32_t v) noexcept nogil
    cdef void register_swap(self, Swap swap) noexcept nogil
    cdef void unregister_swap(self, Swap swap) noexcept nogil
    cdef int64_t find_closing_end(self, int32_t a, int32_t b, int32_t d) noexcept nogil
    cdef void reverse_triangle(self, EndPair pair, int64_t closing) noexcept nogil

    cdef inline bint has_direction(self, int64_t end) noexcept nogil:
        return edge_of(end) < self.num_directed

    cdef inline EndPair draw_pair(self, Random* random) noexcept nogil:
        """Draw two ends to exchange. After the exchange they are as likely to be drawn again."""
        cdef EndPair pair
        cdef int64_t edge
        if self.grouped:
            return self.draw_pair_in_pool(random)
        pair.first = target_end(below(random, self.num_edges))
        edge = below(random, self.num_edges)
        if self.directed:
            pair.second = target_end(edge)
        else:
            # The highest bit of a random word chooses one of the edge's two ends.
            pair.second = source_end(edge) + (next_word(random) >> 63)
        return pair

    cdef inline EndPair draw_pair_in_pool(self, Random* random) noexcept nogil:
        cdef EndPair pair
        pair.first = below(random, 2 * self.num_edges)
        cdef int64_t pool = self.ends[pair.first].kind
        cdef int64_t start = self.pool_start[pool]
        cdef int64_t size = self.pool_start[pool + 1] - start
        pair.second = self.pooled_ends[start + below(random, size)]
        if self.has_direction(pair.first):
            # An edge keeps its source, so two sources in one group exchange their targets.
            pair.first = target_end(edge_of(pair.first))
            pair.second = target_end(edge_of(pair.second))
        return pair

    cdef inline Swap swap_of(self, EndPair pair) noexcept nogil:
        """Return the swap that exchanges two ends: b is at the first, and d at the second."""
        cdef Swap swap
        swap.a = self.ends[opposite(pair.first)].node
        swap.b = self.ends[pair.first].node
        swap.c = self.ends[opposite(pair.second)].node
        swap.d = self.ends[pair.second].node
        return swap

    cdef inline void exchange(self, int64_t i, int64_t j) noexcept nogil:
        """Exchange two ends. If the graph is to be simple, the caller updates ``present``."""
        cdef int64_t place
        self.ends[i], self.ends[j] = self.ends[j], self.ends[i]
        if self.grouped:
            place = self.place_in_pools[i]
            self.place_in_pools[i] = self.place_in_pools[j]
            self.place_in_pools[j] = place
            self.pooled_ends[self.place_in_pools[i]] = i
            self.pooled_ends[self.place_in_pools[j]] = j

    cdef inline bint swap_if_allowed(self, EndPair pair, Swap swap) noexcept nogil:
        """Make the swap, unless it adds a loop or a parallel edge to a graph that may have none."""
        if self.simple and not self.register_if_simple(swap):
            return False
        self.exchange(pair.first, pair.second)
        return True

    cdef inline bint register_if_simple(self, Swap swap) noexcept nogil:
        """Enter the swap in ``present``, unless it adds a loop or a parallel edge."""
        cdef uint64_t a_to_d = self.present.key(swap.a, swap.d)
        cdef uint64_t c_to_b = self.present.key(swap.c, swap.b)
        if swap.a == swap.d or swap.c == swap.b:
            return False
        if a_to_d == c_to_b or self.present.has(a_to_d) or self.present.has(c_to_b):
            return False
        if self.defects > 0:
            self.register_swap(swap)
            return True
        # With no defect to count, the set needs no further search.
        self.present.remove(self.present.key(swap.a, swap.b))
        self.present.remove(self.present.key(swap.c, swap.d))
        self.present.add_new(a_to_d)
        self.present.add_new(c_to_b)
        return True

    cdef inline int64_t closing_end(self, Swap swap) noexcept nogil:
        """Return the target end of d -> a, if a -> b -> d -> a is a triangle to be reversed.

        Return NO_END if the swap's two edges are not the first two of such a triangle.
        """
        if swap.b == swap.c and self.simple and self.num_directed > 0:
            return self.find_closing_end(swap.a, swap.b, swap.d)
        return NO_END

    cdef inline void prefetch_ends(self, EndPair pair) noexcept nogil:
        prefetch(&self.ends[pair.first])
        prefetch(&self.ends[pair.second])

    cdef inline void prefetch_edge(self, int32_t u, int32_t v) noexcept nogil:
        """Start to load the part of ``present`` that would hold an edge from u to v."""
        cdef uint64_t key = self.present.key(u, v)
        prefetch(self.present.buckets + self.present.home(key))

    cdef inline void prefetch_swap(self, Swap swap) noexcept nogil:
        self.prefetch_edge(swap.a, swap.d)
        self.prefetch_edge(swap.c, swap.b)
        self.prefetch_edge(swap.a, swap.b)
        self.prefetch_edge(swap.c, swap.d)
