"""The state of a chain of swaps, and the moves that change it. The commonest are in the .pxd."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.nulls.swaps._edge_set cimport EdgeSet

import numpy as np

from nx_wdnet._util._grouping import group_by


cdef enum:
    PREFETCH_AHEAD = 32  # edges

_EDGE_END = np.dtype([("node", "i4"), ("kind", "i4")])


@cython.final
cdef class Wiring:
    """The ends of a graph's edges: end 2e is the source of edge e, and end 2e + 1 its target.

    A swap exchanges one edge's target with another's or, if undirected, with either of its ends.
    Swaps alone do not connect all simple digraphs with the same degrees. So where a swap of two
    edges of a directed triangle would make a loop, the move reverses the triangle instead.

    Parameters
    ----------
    graph : ArrayGraph
    simple : bool
        Whether to refuse the moves that add a loop or a parallel edge. Those that the graph has
        at the start are its ``defects``.
    groups : array, optional
        Each node's group. Only ends in one group are paired, which keeps the number of edges from
        each group to each other.
    classes : pair of arrays, optional
        Each node's degree class as a source and as a target. They exclude ``groups``.
    num_single : int, optional
        Makes an undirected graph stand for a directed one. This many edges, the first, are single
        edges from source to target, and the others are mutual pairs. Each kind swaps with its own.
    """

    def __init__(self, graph, *, bint simple, groups=None, classes=None, num_single=None):
        if num_single is not None and groups is None:
            groups = np.zeros(graph.number_of_nodes(), dtype=np.int32)
        if groups is not None and classes is not None:
            raise ValueError("an end has one kind, so give groups or classes, and not both")
        self.num_edges = graph.number_of_edges()
        self.directed = graph.directed
        self.num_directed = self.num_edges if self.directed else num_single or 0
        self.simple = simple
        self.grouped = groups is not None

        ends = np.zeros(2 * self.num_edges, dtype=_EDGE_END)
        self.ends = ends
        nodes = ends["node"]
        nodes[0::2] = graph.source
        nodes[1::2] = graph.target

        kinds = ends["kind"]
        if classes is not None:
            source_class, target_class = classes
            kinds[0::2] = source_class[graph.source]
            kinds[1::2] = target_class[graph.target]
        if self.grouped:
            # Group g has pool 3g for its sources, 3g + 1 for its targets, and 3g + 2 for the ends
            # of edges without a direction.
            kinds[:] = 3 * groups[nodes]
            kinds[1 : 2 * self.num_directed : 2] += 1
            kinds[2 * self.num_directed :] += 2
            self._fill_pools(kinds.copy(), num_pools=3 * groups.max() + 3)

        if simple:
            self._fill_edge_set()
        if simple and self.num_directed > 0:
            # A directed edge keeps its source, so this index holds throughout.
            sources = graph.source[: self.num_directed]
            self.out_start, self.out_edges = group_by(sources, graph.number_of_nodes())

    def _fill_pools(self, pool_of_end, num_pools):
        self.pool_start, pooled_ends = group_by(pool_of_end, num_pools)
        places = np.empty_like(pooled_ends)
        places[pooled_ends] = np.arange(len(pooled_ends))
        self.pooled_ends = pooled_ends
        self.place_in_pools = places

    def _fill_edge_set(self):
        cdef int64_t edge, later
        cdef Pulse pulse = Pulse()
        self.present = EdgeSet(self.num_edges, directed=self.directed)
        with nogil:
            for edge in range(self.num_edges):
                pulse.spend(2)
                later = edge + PREFETCH_AHEAD
                if later < self.num_edges:
                    self.prefetch_edge(
                        self.ends[source_end(later)].node, self.ends[target_end(later)].node
                    )
                self.add_edge(self.ends[source_end(edge)].node, self.ends[target_end(edge)].node)

    def edges(self):
        """Return copies of the sources and of the targets."""
        nodes = np.asarray(self.ends)["node"]
        return nodes[0::2].copy(), nodes[1::2].copy()

    cdef bint has_edge(self, int32_t u, int32_t v) noexcept nogil:
        return self.present.has(self.present.key(u, v))

    cdef void add_edge(self, int32_t u, int32_t v) noexcept nogil:
        """Enter an edge in ``present``, and count it if it is a defect."""
        cdef uint64_t key = self.present.key(u, v)
        if u == v or self.present.has(key):
            self.defects += 1
        self.present.add(key)

    cdef void remove_edge(self, int32_t u, int32_t v) noexcept nogil:
        """Take an edge out of ``present``, and out of the count if it was a defect."""
        cdef uint64_t key = self.present.key(u, v)
        self.present.remove(key)
        if self.defects > 0 and (u == v or self.present.has(key)):
            self.defects -= 1

    cdef void register_swap(self, Swap swap) noexcept nogil:
        """Enter any swap in ``present`` and ``defects``. The caller exchanges the ends."""
        self.remove_edge(swap.a, swap.b)
        self.remove_edge(swap.c, swap.d)
        self.add_edge(swap.a, swap.d)
        self.add_edge(swap.c, swap.b)

    cdef void unregister_swap(self, Swap swap) noexcept nogil:
        """Undo `register_swap`."""
        swap.b, swap.d = swap.d, swap.b
        self.register_swap(swap)

    cdef int64_t find_closing_end(self, int32_t a, int32_t b, int32_t d) noexcept nogil:
        """Return the target end of d -> a, or NO_END unless a -> b -> d -> a can be reversed."""
        cdef int64_t at, end
        if self.defects > 0 or a == d or not self.has_edge(d, a):
            return NO_END
        # Where mutual pairs are edges of their own, a single edge has no reverse to look for.
        if self.directed and (self.has_edge(b, a) or self.has_edge(d, b) or self.has_edge(a, d)):
            return NO_END
        for at in range(self.out_start[d], self.out_start[d + 1]):
            end = target_end(self.out_edges[at])
            if self.ends[end].node == a:
                return end
        return NO_END

    cdef void reverse_triangle(self, EndPair pair, int64_t closing) noexcept nogil:
        """Reverse a -> b -> d -> a, whose edges have these three target ends, by two exchanges."""
        cdef Swap swap = self.swap_of(pair)
        register_reversed(self.present, swap.a, swap.b)
        register_reversed(self.present, swap.b, swap.d)
        register_reversed(self.present, swap.d, swap.a)
        self.exchange(pair.first, pair.second)
        self.exchange(pair.second, closing)


cdef inline void register_reversed(EdgeSet present, int32_t u, int32_t v) noexcept nogil:
    """Replace u -> v with v -> u."""
    present.remove(present.key(u, v))
    present.add(present.key(v, u))
