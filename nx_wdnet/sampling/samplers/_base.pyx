"""The interface of the samplers, which is itself the "linear" one: O(n) for a draw.

Invariant: there is none to keep, since this sampler stores nothing but the table of scores.

Why it is exact: laid end to end, the scores cut ``[0, total)`` into one interval for each node, as
long as its score. A uniform point falls into that interval with the probability score / total.
"""

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform


cdef enum:
    SCORES_PER_ACCESS = 8  # Scores read in order cost one access to memory for a cache line.


cdef class Sampler:
    """Draws a node by reading all the scores."""

    bytes_per_node = 0

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        """Allocate what the sampler needs for this table. This comes before any other call."""
        self.table = table
        self.pulse = pulse
        return 0

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        """Follow a lasting change of score, which is in the table already.

        The node is below ``size``, and no node is masked.
        """
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        """Follow a node that is taken out or put back. The table has its new score already."""
        return self.on_update(node, old, new)

    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil:
        """Take note of the time of the draws to come, and of the node that makes them.

        Only runs with times or attributes call this. The time is NaN if no draws are to come, and
        the newcomer may be NO_NODE.
        """

    cdef int32_t draw(self, Random* random) except -2 nogil:
        """Draw a node in proportion to its score, or give NO_NODE if no score is positive."""
        return self.scan(random)

    cdef int32_t scan(self, Random* random) except -2 nogil:
        """Draw from the table of scores alone, which any sampler can fall back on."""
        cdef double total = 0
        cdef double running_sum = 0
        cdef double point
        cdef int32_t node
        cdef int32_t chosen = NO_NODE

        self.pulse.spend(self.size // SCORES_PER_ACCESS)
        for node in range(self.size):
            total += self.score(node)
        point = uniform(random) * total
        # If rounding puts the point at the very end, the last node with a score is chosen.
        for node in range(self.size):
            if self.score(node) > 0:
                chosen = node
                running_sum += self.score(node)
                if point < running_sum:
                    break
        return chosen
