"""The attributed random walk."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, seed_random, uniform

import numpy as np

from nx_wdnet._util._grouping import group_by


cdef enum:
    IN, OUT


cdef struct Node:
    int64_t start[2]  # of its in- and out-neighbours in the pool
    int32_t degree[2]
    int32_t value  # the code of its attribute
    int32_t linked_by  # the last newcomer to link to it

NODE = np.dtype([("start", "i8", 2), ("degree", "i4", 2), ("value", "i4"), ("linked_by", "i4")])


@cython.final
cdef class Walk:
    """One run. ``values`` has a code for every node, and ``links`` a count for every newcomer."""

    cdef Node[::1] nodes
    cdef int32_t[::1] pool  # a list of neighbours moves to twice the room when it is full
    cdef int64_t pool_used
    cdef const int32_t[::1] links
    cdef int32_t[::1] source, target
    cdef const int64_t[::1] first_member, members  # the nodes of each value, by age
    cdef int32_t[::1] born  # nodes so far of each value
    cdef int32_t[::1] parent  # a forest of the components; a root holds minus its size
    cdef double p_same, p_diff, p_jump, p_out
    cdef int64_t most_moves
    cdef Random random
    cdef Pulse pulse
    cdef readonly int64_t num_edges, gave_up

    def __init__(self, initial, values, links, chances, const uint64_t[::1] seed, Pulse pulse):
        cdef int64_t edge
        size, old = len(values), initial.number_of_nodes()
        self.links, self.pulse = links, pulse
        self.p_same, self.p_diff, self.p_jump, self.p_out = chances
        self.most_moves = int(np.ceil(1000 / max(self.p_same, self.p_diff)))
        seed_random(&self.random, &seed[0])
        nodes = np.zeros(size, dtype=NODE)
        nodes["value"], nodes["linked_by"] = values, -1
        self.nodes = nodes
        kinds = int(values.max(initial=0)) + 1
        self.first_member, self.members = group_by(values, kinds)
        self.born = np.bincount(values[:old], minlength=kinds).astype(np.int32)
        self.parent = np.full(size, -1, dtype=np.int32)
        self.num_edges = initial.number_of_edges()
        room = np.empty(int(links.sum()), dtype=np.int32)
        self.source, self.target = np.append(initial.source, room), np.append(initial.target, room)
        self.pool = np.empty(8 * self.source.shape[0] + 1, dtype=np.int32)
        with nogil:
            for edge in range(self.num_edges):
                self.connect(edge)

    def run(self):
        """Let every newcomer walk, and give the sources and targets of all edges."""
        cdef int32_t old = self.nodes.shape[0] - self.links.shape[0], node
        cdef int64_t edge, first
        with nogil:
            for node in range(old, self.nodes.shape[0]):
                self.pulse.done = node - old
                self.pulse.spend(1)
                first = self.num_edges
                if self.links[node - old] > 0 and not self.walk(node, self.links[node - old]):
                    self.gave_up += 1
                for edge in range(first, self.num_edges):
                    self.connect(edge)
                self.born[self.nodes[node].value] += 1
        return np.asarray(self.source)[:self.num_edges], np.asarray(self.target)[:self.num_edges]

    cdef int walk(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """Record the newcomer's links; false if it made fewer than it wanted.

        Where the walker stands matters only when the coin could make a link. So steps are owed
        until then, and those that a jump cancels are never taken.
        """
        cdef Random random = self.random
        cdef int32_t value = self.nodes[newcomer].value
        cdef int32_t seed = self.pick_seed(&random, newcomer), at = seed
        cdef int32_t unlinked = self.within_reach(seed), walks_on
        cdef int64_t _move, owed = 0
        cdef double coin, p_most = max(self.p_same, self.p_diff)
        cdef Node* here
        for _move in range(self.most_moves):
            self.pulse.spend(1)
            coin = uniform(&random)
            if coin < p_most:
                while owed:
                    self.pulse.spend(1)
                    at, owed = self.step(&random, at), owed - 1
                here = &self.nodes[at]
                if coin < (self.p_same if here.value == value else self.p_diff):
                    if here.linked_by != newcomer:
                        here.linked_by = newcomer
                        self.source[self.num_edges], self.target[self.num_edges] = newcomer, at
                        self.num_edges += 1
                        wanted -= 1
                        unlinked -= 1
                        if wanted == 0 or unlinked == 0:
                            break
            walks_on = uniform(&random) >= self.p_jump
            if unlinked >= 0:  # a jump in arithmetic, as the CPU could not predict a branch
                at, owed = seed + (at - seed) * walks_on, (owed + 1) * walks_on
            elif walks_on:  # from an isolated seed
                at = seed = self.pick_seed(&random, newcomer)
                unlinked = self.within_reach(seed)
        self.random = random
        return wanted == 0

    cdef inline int32_t step(self, Random* random, int32_t at) noexcept nogil:
        """A neighbour of a node that has one."""
        cdef Node* here = &self.nodes[at]
        cdef int way = uniform(random) < self.p_out
        way ^= here.degree[way] == 0
        return self.pool[here.start[way] + below(random, here.degree[way])]

    cdef inline int32_t pick_seed(self, Random* random, int32_t newcomer) noexcept nogil:
        cdef int32_t value = self.nodes[newcomer].value
        cdef const int64_t* members = &self.members[self.first_member[value]]
        cdef int64_t same = self.born[value], rank, low = 0, high = same, middle
        if same == 0 or same == newcomer:
            return <int32_t>below(random, newcomer)
        if uniform(random) * (self.p_same + self.p_diff) < self.p_same:
            return <int32_t>members[below(random, same)]
        rank = below(random, newcomer - same)  # among the others; count the members before it
        while low < high:
            middle = (low + high) // 2
            if members[middle] - middle <= rank:
                low = middle + 1
            else:
                high = middle
        return <int32_t>(rank + low)

    cdef inline int32_t within_reach(self, int32_t seed) noexcept nogil:
        """How many nodes a walk from this seed could ever visit; -1 if it may pick another."""
        if self.p_jump == 1:
            return 1
        if self.nodes[seed].degree[IN] == 0 and self.nodes[seed].degree[OUT] == 0:
            return -1
        return -self.parent[self.root(seed)]

    cdef int32_t root(self, int32_t node) noexcept nogil:
        while self.parent[node] >= 0:
            if self.parent[self.parent[node]] >= 0:
                self.parent[node] = self.parent[self.parent[node]]
            node = self.parent[node]
        return node

    cdef int connect(self, int64_t edge) except -1 nogil:
        cdef int32_t u = self.source[edge], v = self.target[edge]
        self.pulse.spend(4)
        self.append(&self.nodes[u], OUT, v)
        self.append(&self.nodes[v], IN, u)
        u, v = self.root(u), self.root(v)
        if u != v:
            if self.parent[u] > self.parent[v]:
                u, v = v, u
            self.parent[u] += self.parent[v]
            self.parent[v] = u
        return 0

    cdef inline void append(self, Node* node, int way, int32_t neighbour) noexcept nogil:
        """A list of d entries has taken less than 4 d of the pool in all."""
        cdef int64_t size = node.degree[way]
        if size & (size - 1) == 0:
            memcpy(&self.pool[self.pool_used], &self.pool[node.start[way]], size * sizeof(int32_t))
            node.start[way] = self.pool_used
            self.pool_used += max(2 * size, 1)
        self.pool[node.start[way] + size] = neighbour
        node.degree[way] += 1
