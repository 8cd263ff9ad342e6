"""A memory with the parameters' weights, and from it the chance of every node as a target.

This takes a pass over the nodes, which the likelihood and the usual draw do without.
"""

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

cimport cython

from ..._util._pulse cimport Pulse
from ._contacts cimport Link, Links
from ._memory cimport EXPLORE, PAIR, RECEIVER, ROLES, TIME, WORK_PER_EVENT, Memory, faded

import numpy as np


cdef double TIE = 1e-12  # Chances that differ by a smaller share are equal but for rounding.


@cython.final
cdef class Chances:
    """``weights`` has an array for each role, with a value for each of its terms and scales."""

    def __init__(self, Memory memory, *, weights, double triangle, double affinity, Pulse pulse):
        cdef const double[::1] of_role
        cdef double[::1] of_node = np.zeros(memory.contacts.nodes)
        cdef int role
        self.memory = memory
        self.pulse = pulse
        self.triangle = triangle
        self.affinity = affinity
        self.of_node = &of_node[0]
        self.arrays = [of_node]
        for role in range(ROLES):
            of_role = np.ravel(weights[role])
            self.arrays.append(of_role)
            if of_role.shape[0] > 0:
                self.weights[role] = &of_role[0]

    cdef double exploring(self, int32_t i) noexcept nogil:
        """E(i)."""
        cdef const double* row = self.memory.node_row(EXPLORE, i)
        cdef const double* left = self.memory.fading(row[<int>TIME]).left
        return 1 + self.memory.worth(row, EXPLORE, self.weights[<int>EXPLORE], left)

    cdef double likeness(self, int32_t i, int32_t j) noexcept nogil:
        """The factor on G(j) for the sender i."""
        if self.memory.kinds == NULL or self.memory.kinds[i] == self.memory.kinds[j]:
            return 1
        return self.affinity

    cdef double fill_with_receivers(self, int32_t i) except -1 nogil:
        """Give each node but i its G, in a unit that keeps them from underflow, and sum them."""
        cdef double latest = 0
        cdef double total = 0
        cdef const double* row
        cdef const double* relative
        cdef double score
        cdef int32_t j
        for j in range(self.memory.nodes):
            if j != i:
                latest = max(latest, self.memory.node_row(RECEIVER, j)[<int>TIME])
        for j in range(self.memory.nodes):
            self.pulse.spend(self.memory.scales)
            self.of_node[j] = 0
            if j == i:
                continue
            row = self.memory.node_row(RECEIVER, j)
            relative = self.memory.fading(row[<int>TIME]).relative
            score = self.memory.worth(row, RECEIVER, self.weights[<int>RECEIVER], relative)
            score *= faded((row[<int>TIME] - latest) * self.memory.slowest)
            self.of_node[j] = score * self.likeness(i, j)
            total += self.of_node[j]
        if total == 0:
            with gil:
                raise ValueError(
                    f"the terms leave the sender of event {self.memory.events} no receiver with "
                    "any chance; add the term 'active', which every node has"
                )
        return total

    cdef int fill_with_targets(self, int32_t i) except -1 nogil:
        """Give each node j a value in proportion to P(j | i)."""
        cdef const Links* links = &self.memory.contacts.links[i]
        cdef const Links* further
        cdef Link link
        cdef const double* row
        cdef const double* left
        cdef double exploring = self.exploring(i)
        cdef double by_triangle = exploring * self.triangle if links.onward > 0 else 0
        cdef double per_score = (exploring - by_triangle) / self.fill_with_receivers(i)
        cdef double per_path
        cdef int32_t j, first, second
        for j in range(self.memory.nodes):
            self.of_node[j] *= per_score

        for first in range(links.count):
            link = links.items[first]
            row = self.memory.pair_row(link.pair, i, link.node)
            left = self.memory.fading(row[<int>TIME]).left
            self.of_node[link.node] += self.memory.worth(row, PAIR, self.weights[<int>PAIR], left)

            further = &self.memory.contacts.links[link.node]
            if by_triangle > 0 and further.count > 1:
                self.pulse.spend(further.count)
                per_path = by_triangle / links.onward / (further.count - 1)
                for second in range(further.count):
                    self.of_node[further.items[second].node] += per_path
        self.of_node[i] = 0
        return 0

    cdef double rank(self, int32_t i, int32_t j) except -1 nogil:
        """The place of j among the targets of i, from 1. Equal chances share their mean place."""
        cdef double place = 1
        cdef double lead
        cdef int32_t other
        self.fill_with_targets(i)
        for other in range(self.memory.nodes):
            if other == i or other == j:
                continue
            lead = self.of_node[other] - self.of_node[j]
            if fabs(lead) <= TIE * self.of_node[j]:
                place += 0.5
            elif lead > 0:
                place += 1
        return place

    def remember(
        self, *, const int32_t[::1] source, const int32_t[::1] target, const double[::1] times
    ):
        """Let these events pass."""
        cdef int64_t event
        with nogil:
            for event in range(times.shape[0]):
                self.pulse.spend(WORK_PER_EVENT)
                self.memory.move_to(times[event])
                self.memory.record(source[event], target[event])

    def of_targets(self, int32_t source, *, double time):
        """P(j | source) for each node j so far. The source may be the next new node."""
        with nogil:
            self.memory.move_to(time)
            self.fill_with_targets(source)
        values = np.asarray(self.arrays[0])[: self.memory.nodes]
        return values / values.sum()

    def ranks(
        self,
        *,
        const int32_t[::1] source,
        const int32_t[::1] target,
        const double[::1] times,
        bint directed,
    ):
        """Let events pass, and give the rank that each target had for its source, or 0 if new.

        Without a direction, a second column has the rank of each source for its target.
        """
        cdef double[:, ::1] ranks = np.zeros((times.shape[0], 1 if directed else 2))
        cdef int64_t event
        with nogil:
            for event in range(times.shape[0]):
                self.pulse.done = event
                self.pulse.spend(WORK_PER_EVENT)
                self.memory.move_to(times[event])
                if target[event] < self.memory.nodes:
                    ranks[event, 0] = self.rank(source[event], target[event])
                if not directed and source[event] < self.memory.nodes:
                    ranks[event, 1] = self.rank(target[event], source[event])
                self.memory.record(source[event], target[event])
        return np.asarray(ranks)
