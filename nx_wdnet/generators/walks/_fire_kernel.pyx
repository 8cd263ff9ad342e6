"""The Forest Fire model, as `forest_fire_graph` describes it."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.generators.walks._kernel cimport WalkKernel
from nx_wdnet.sampling._neighbours cimport IN, OUT, Node


cdef enum:
    # So many new edges are quick to make, and enough to tell the size of the fires.
    EDGES_BEFORE_CHECK = 65536
    # One fire makes at most an edge for each node. The first allocation has room for a few.
    SPARE_FIRES = 3


@cython.final
cdef class FireKernel(WalkKernel):
    """Newcomers that link to all that a fire reaches. ``ambassadors`` has a count for each.

    ``check_size(nodes, edges)`` may raise. It is called each time that the edges have doubled,
    before room is made for them to double again, and when they are more than ``most_edges``.
    """

    cdef double p_burn[2]  # by direction, the probability that one more neighbour burns
    cdef int64_t final_nodes
    cdef double most_edges
    cdef int64_t next_check  # there is room for so many edges, and for one more fire
    cdef object check_size

    def __init__(
        self, initial, *, ambassadors, p_forward, p_backward, most_edges, check_size, seed, pulse
    ):
        self.final_nodes = initial.number_of_nodes() + len(ambassadors)
        unchecked_edges = initial.number_of_edges() + EDGES_BEFORE_CHECK
        room = unchecked_edges + SPARE_FIRES * self.final_nodes
        WalkKernel.__init__(self, initial, ambassadors, room, seed, pulse)
        self.p_burn[OUT] = p_forward
        self.p_burn[IN] = p_backward
        self.most_edges = most_edges
        self.check_size = check_size
        self.next_check = self.num_edges + unchecked_edges

    cdef int add_newcomer(self, int32_t newcomer, int32_t ambassadors) except -1 nogil:
        cdef Random random = self.random  # a local copy can stay in registers
        # The targets of the newcomer's edges are the queue of burning nodes.
        cdef int64_t head = self.num_edges
        cdef int64_t edges_if_all_burn = self.num_edges + newcomer
        cdef int32_t node
        self.update_lists()

        while ambassadors and self.num_edges < edges_if_all_burn:
            self.pulse.spend(1)
            node = <int32_t>below(&random, newcomer)
            ambassadors -= 1
            if not self.has_link(newcomer, node):
                self.link(newcomer, node)

        while head < self.num_edges < edges_if_all_burn:
            node = self.target[head]
            self.spread(&random, newcomer, node, OUT)
            self.spread(&random, newcomer, node, IN)
            head += 1

        self.random = random
        self.make_room(newcomer + 1)
        return True

    cdef inline int spread(
        self, Random* random, int32_t newcomer, int32_t node, int direction
    ) except -1 nogil:
        """Burn a geometric number of the node's unburnt neighbours in one direction.

        They are drawn without replacement by a Fisher-Yates shuffle that stops early.
        """
        cdef Node* here = &self.lists.nodes[node]
        cdef int32_t* neighbours = self.lists.pool + here.start[direction]
        cdef int32_t undrawn = here.degree[direction]
        cdef int32_t drawn
        cdef int64_t position
        while undrawn and uniform(random) < self.p_burn[direction]:
            while undrawn:
                position = below(random, undrawn)
                undrawn -= 1
                drawn = neighbours[position]
                neighbours[position] = neighbours[undrawn]
                neighbours[undrawn] = drawn
                if not self.has_link(newcomer, drawn):
                    self.link(newcomer, drawn)
                    break
        return self.pulse.spend(1 + <int64_t>here.degree[direction] - undrawn)

    cdef inline int make_room(self, int64_t num_nodes) except -1 nogil:
        """Check the size of the graph if that is due, and keep room for the next fire."""
        cdef bint has_doubled = self.num_edges > self.next_check and num_nodes < self.final_nodes
        if has_doubled or self.num_edges > self.most_edges:
            self.next_check = 2 * self.num_edges
            with gil:
                self.check_size(num_nodes, self.num_edges)
                if self.next_check + self.final_nodes > self.capacity:
                    self.reserve(self.next_check + self.final_nodes)
        return 0
