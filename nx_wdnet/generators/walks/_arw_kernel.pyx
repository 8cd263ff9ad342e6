"""The attributed random walk, as `arw_graph` describes it."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.generators.walks._kernel cimport WalkKernel
from nx_wdnet.sampling._neighbours cimport Node, degree

import numpy as np

from nx_wdnet._util._grouping import group_by


cdef enum:
    # A newcomer gives up after this many moves, divided by the greater probability of a link.
    MOST_TRIES = 1000
    # This is the reach of an isolated seed, from which the walk may move to any other seed.
    UNLIMITED = -1


@cython.final
cdef class ArwKernel(WalkKernel):
    """Newcomers that walk from a seed node. ``values`` codes the attribute of every node."""

    cdef double p_same, p_diff, p_jump, p_out
    cdef int64_t most_moves
    # The nodes of value v are listed, oldest first, from members[first_member[v]] on.
    cdef const int64_t[::1] first_member
    cdef const int64_t[::1] members
    cdef int32_t[::1] num_arrived  # the nodes of each value so far
    # This is a union-find forest of the weak components. A root holds minus its component's size.
    cdef int32_t[::1] parent

    def __init__(self, initial, *, values, links, p_same, p_diff, p_jump, p_out, seed, pulse):
        WalkKernel.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.p_same = p_same
        self.p_diff = p_diff
        self.p_jump = p_jump
        self.p_out = p_out
        self.most_moves = int(np.ceil(MOST_TRIES / max(self.p_same, self.p_diff)))

        self.node_array["value"] = values
        num_values = int(values.max(initial=0)) + 1
        self.first_member, self.members = group_by(values, num_values)
        initial_values = values[:self.initial_nodes]
        self.num_arrived = np.bincount(initial_values, minlength=num_values).astype(np.int32)
        self.parent = np.full(len(values), -1, dtype=np.int32)

    cdef int add_newcomer(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef bint finished = True
        self.update_lists()
        if wanted > 0:
            finished = self.walk(newcomer, wanted)
        self.num_arrived[self.lists.nodes[newcomer].value] += 1
        return finished

    cdef int walk(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """Make the newcomer's links, and return whether it made as many as it wanted.

        Where the walker stands matters only when the coin is low enough to make a link. So its
        steps are put off until then, and those that a jump cancels are never taken.
        """
        cdef Random random = self.random  # a local copy can stay in registers
        cdef int32_t value = self.lists.nodes[newcomer].value
        cdef int32_t seed = self.pick_seed(&random, newcomer)
        cdef int32_t node = seed
        cdef int32_t unlinked = self.reach(seed)  # the nodes in reach that have no link yet
        cdef int64_t pending_steps = 0
        cdef double p_most = max(self.p_same, self.p_diff)
        cdef double coin, p_link
        cdef int32_t walks_on
        cdef int64_t _move
        for _move in range(self.most_moves):
            self.pulse.spend(1)
            coin = uniform(&random)
            if coin < p_most:
                while pending_steps:
                    self.pulse.spend(1)
                    node = self.step(&random, node)
                    pending_steps -= 1
                if self.lists.nodes[node].value == value:
                    p_link = self.p_same
                else:
                    p_link = self.p_diff
                if coin < p_link and not self.has_link(newcomer, node):
                    self.link(newcomer, node)
                    wanted -= 1
                    unlinked -= 1
                    if wanted == 0 or unlinked == 0:
                        break

            walks_on = uniform(&random) >= self.p_jump
            if unlinked >= 0:
                # A jump (walks_on is 0) returns to the seed and cancels the pending steps. This is
                # written as a product because the CPU cannot predict a branch on a random number.
                node = seed + (node - seed) * walks_on
                pending_steps = (pending_steps + 1) * walks_on
            elif walks_on:
                # The reach is unlimited, so the seed is isolated, and a step picks another.
                seed = self.pick_seed(&random, newcomer)
                node = seed
                unlinked = self.reach(seed)
        self.random = random
        return wanted == 0

    cdef inline int32_t step(self, Random* random, int32_t node) noexcept nogil:
        """Draw a neighbour of a node that is not isolated."""
        cdef Node* here = &self.lists.nodes[node]
        # IN and OUT are 0 and 1, so arithmetic spares the CPU two branches that it cannot predict.
        cdef int direction = uniform(random) < self.p_out
        # With no edge in that direction it takes the other.
        direction ^= here.degree[direction] == 0
        return self.lists.pool[here.start[direction] + below(random, here.degree[direction])]

    cdef inline int32_t pick_seed(self, Random* random, int32_t newcomer) noexcept nogil:
        """Draw an old node, of the newcomer's value with probability p_same / (p_same + p_diff)."""
        cdef int32_t value = self.lists.nodes[newcomer].value
        cdef const int64_t* alike = &self.members[self.first_member[value]]
        cdef int64_t num_alike = self.num_arrived[value]
        cdef int64_t num_unlike = newcomer - num_alike
        if num_alike == 0 or num_unlike == 0:
            return <int32_t>below(random, newcomer)
        if uniform(random) * (self.p_same + self.p_diff) < self.p_same:
            return <int32_t>alike[below(random, num_alike)]
        return <int32_t>nth_outside(alike, num_alike, below(random, num_unlike))

    cdef inline int32_t reach(self, int32_t seed) noexcept nogil:
        """Count the nodes that a walk from this seed could ever visit."""
        if self.p_jump == 1:
            return 1
        if degree(&self.lists.nodes[seed]) == 0:
            return UNLIMITED
        return -self.parent[self.root(seed)]

    cdef int32_t root(self, int32_t node) noexcept nogil:
        """Find the root of the node's component, and halve the path to it."""
        cdef int32_t grandparent
        while self.parent[node] >= 0:
            grandparent = self.parent[self.parent[node]]
            if grandparent >= 0:
                self.parent[node] = grandparent
            node = self.parent[node]
        return node

    cdef int on_edge(self, int32_t source, int32_t target) except -1 nogil:
        """Join the components of the two ends, with the smaller one under the larger."""
        cdef int32_t larger = self.root(source)
        cdef int32_t smaller = self.root(target)
        if larger == smaller:
            return 0
        if self.parent[larger] > self.parent[smaller]:  # the sizes are stored as negative numbers
            larger, smaller = smaller, larger
        self.parent[larger] += self.parent[smaller]
        self.parent[smaller] = larger
        return 0


cdef inline int64_t nth_outside(const int64_t* members, int64_t size, int64_t rank) noexcept nogil:
    """Return the node of this rank, from 0, among those that are not in the sorted ``members``."""
    # Member i has members[i] - i outsiders before it, so bisection counts the members that come
    # before the outsider that we seek.
    cdef int64_t low = 0
    cdef int64_t high = size
    cdef int64_t middle
    while low < high:
        middle = (low + high) // 2
        if members[middle] - middle <= rank:
            low = middle + 1
        else:
            high = middle
    return rank + low
