"""The interface of the samplers, which is itself the "linear" one."""

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform


cdef class Sampler:
    """Keeps nothing but the scores, and reads them all for each draw."""

    bytes_per_node = 0

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        self.table, self.pulse = table, pulse
        return 0

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        return self.on_update(node, old, new)

    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil:
        pass

    cdef int32_t draw(self, Random* random) except -2 nogil:
        """A node in proportion to its score, or NO_NODE if no score is positive."""
        return self.scan(random)

    cdef int32_t scan(self, Random* random) except -2 nogil:
        """A draw that relies on the scores alone."""
        cdef double total = 0, running = 0, point
        cdef int32_t node, chosen = NO_NODE
        self.pulse.spend(self.size // 8)
        for node in range(self.size):
            total += self.score(node)
        point = uniform(random) * total
        for node in range(self.size):
            if self.score(node) > 0:
                chosen = node
                running += self.score(node)
                if point < running:
                    break
        return chosen
