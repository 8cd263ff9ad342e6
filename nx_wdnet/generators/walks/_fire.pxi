# Forest Fire.

cdef enum:
    UNCHECKED = 65536  # new edges: enough to tell the size of fires, and quick to make


@cython.final
cdef class Fire(Growth):
    """``links`` counts ambassadors.

    ``check(nodes, edges)`` may raise. It is called each time that the edges have doubled, before
    room is made for them to double again, and when they are more than ``most_edges``.
    """

    cdef double chance[2]  # that one more in- or out-neighbour burns
    cdef double most_edges
    cdef int64_t check_at  # there is room for so many edges, and one more fire
    cdef object check

    def __init__(self, initial, links, chances, most_edges, check, seed, pulse):
        room, size = initial.number_of_edges() + UNCHECKED, initial.number_of_nodes() + len(links)
        Growth.__init__(self, initial, links, room + 3 * size, seed, pulse)
        self.chance[OUT], self.chance[IN] = chances
        self.most_edges, self.check, self.check_at = most_edges, check, self.num_edges + room

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef int64_t burning = self.num_edges  # the newcomer's edges are the fire's queue
        cdef int64_t all_burnt = self.num_edges + newcomer, size = self.old + self.links.shape[0]
        cdef int32_t node
        cdef Random random = self.random
        self.catch_up()
        while wanted and self.num_edges < all_burnt:
            self.pulse.spend(1)
            node, wanted = <int32_t>below(&random, newcomer), wanted - 1
            if not self.has_link(newcomer, node):
                self.link(newcomer, node)
        while burning < self.num_edges < all_burnt:
            self.spread(&random, newcomer, self.target[burning], OUT)
            self.spread(&random, newcomer, self.target[burning], IN)
            burning += 1
        self.random = random
        if self.num_edges > self.most_edges or (
            self.num_edges > self.check_at and newcomer + 1 < size
        ):
            self.check_at = 2 * self.num_edges
            with gil:
                self.check(newcomer + 1, self.num_edges)
                if self.check_at + size > self.capacity:
                    self.reserve(self.check_at + size)
        return True

    cdef inline int spread(
        self, Random* random, int32_t newcomer, int32_t node, int way
    ) except -1 nogil:
        """Burn a geometric number of unburnt neighbours, by shuffling as far as is needed."""
        cdef Node* here = &self.lists.nodes[node]
        cdef int32_t* others = self.lists.pool + here.start[way]
        cdef int32_t left = here.degree[way], other
        cdef int64_t pick
        while left and uniform(random) < self.chance[way]:
            while left:
                pick, left = below(random, left), left - 1
                other = others[pick]
                others[pick] = others[left]
                others[left] = other
                if not self.has_link(newcomer, other):
                    self.link(newcomer, other)
                    break
        return self.pulse.spend(1 + <int64_t>here.degree[way] - left)
