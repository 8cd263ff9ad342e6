# The bag of tickets, which _bag.pyx describes. Its usual paths are here, so that the growth loop
# can inline them.

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, Sampler
from nx_wdnet.sampling.samplers._tree cimport TreeSampler


cdef enum:
    POINTS_PER_BATCH = 256  # at most
    TICKETS_PER_WRITE = 8  # at least; those that are not needed are overwritten later


cdef inline int64_t zero_unless(bint condition, int64_t value) noexcept nogil:
    """Return ``value if condition else 0`` without a branch, which would often be mispredicted."""
    return value & -<int64_t>condition


@cython.final
cdef class BagSampler(Sampler):
    # The tickets, and what they stand for.
    cdef object memory  # owns what ``tickets`` points to
    cdef int32_t* tickets  # the node that holds each
    cdef int64_t num_tickets
    cdef double scale  # tickets per unit of score
    cdef double base  # A score up to this one needs no ticket.
    cdef double cell_width  # base * scale
    cdef int32_t hub  # or NO_NODE

    # When the bag must be refilled.
    cdef double max_score  # whose tickets can be counted; it is negative once a refill is due
    cdef int64_t max_tickets
    cdef int64_t max_size  # in nodes
    cdef bint is_stale  # The tickets lag behind the scores.

    # The batch of points. Its line has room for this many nodes and tickets.
    cdef int64_t node_horizon
    cdef int64_t ticket_horizon
    cdef double line_length
    cdef int points_left  # This is set to 0 to discard the batch.
    cdef int points_unfetched  # Of the points left, these wait for the next ``prefetch_group``.

    # What the bag has cost, in tries.
    cdef int64_t rejections  # in this batch
    cdef int64_t cost_over_fresh_bag
    cdef int64_t cost_over_tree
    cdef TreeSampler tree  # None until the bag hands over to it

    cdef double points[POINTS_PER_BATCH]

    cdef int defer_update(self, int32_t node, double old, double new) except -1 nogil
    cdef int review(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef void look_ahead(self, Random* random) noexcept nogil
    cdef void prefetch_group(self, int end) noexcept nogil
    cdef int hand_over(self) except -1 nogil

    cdef inline double excess(self, double score) noexcept nogil:
        """Return how far a score exceeds the base, in tickets."""
        return score * self.scale - self.cell_width

    cdef inline int64_t excess_rounded_up(self, double score) noexcept nogil:
        """Return ``floor(excess) + 1``, for a score above the base."""
        return <int64_t>(score * self.scale + (1 - self.cell_width))

    cdef inline int64_t tickets_for(self, double score) noexcept nogil:
        """Return how many tickets a node with this score holds."""
        return zero_unless(score > self.base, self.excess_rounded_up(score))

    cdef inline int follow(self, int32_t node, double old, double new) except -1 nogil:
        """Give a node the tickets for its gain. This is ``on_update``, without a call."""
        cdef int64_t gained
        if max(old, new) <= self.base or node == self.hub:
            return 0
        # Even a rising preference can fall, by a rounding error in pow.
        if new < old or new > self.max_score:
            return self.defer_update(node, old, new)
        gained = self.tickets_for(new) - self.tickets_for(old)
        if self.num_tickets + gained > self.max_tickets:
            return self.defer_update(node, old, new)
        self.add_tickets(node, gained)
        if self.num_tickets > self.ticket_horizon:
            self.points_left = 0  # This batch's points cannot reach the newest tickets.
        return 0

    cdef inline void add_tickets(self, int32_t node, int64_t count) noexcept nogil:
        cdef int32_t* end = self.tickets + self.num_tickets
        cdef int64_t i
        # The processor can predict a loop of fixed length, and the second loop is rarely entered.
        for i in range(TICKETS_PER_WRITE):
            end[i] = node
        for i in range(TICKETS_PER_WRITE, count):
            end[i] = node
        self.num_tickets += count

    cdef inline int mask_inline(self, int32_t node, double score) except -1 nogil:
        """Do what ``mask`` does, without a call while the tickets are in use and up to date."""
        if self.is_stale or self.tree is not None:
            return self.mask(node, score)
        self.write_score(node, score)
        return 0

    cdef inline int32_t draw_inline(self, Random* random) except -2 nogil:
        """Do what ``draw`` does, without a call if the first try succeeds."""
        cdef int32_t node
        if self.points_left > self.points_unfetched and self.size <= self.node_horizon:
            node = self.try_once(random)
            if node != NO_NODE:
                return node
        return (<Sampler>self).draw(random)

    cdef inline int32_t try_once(self, Random* random) noexcept nogil:
        """Make one try, and return its node, or NO_NODE if it is rejected."""
        cdef double coin, point, position, fraction, score
        cdef int64_t cell, ticket

        if self.hub != NO_NODE:
            # This holds with the probability excess / (excess + line_length).
            coin = uniform(random)
            if coin * self.line_length < (1 - coin) * self.excess(self.score(self.hub)):
                return self.hub

        self.points_left -= 1
        point = self.points[self.points_left]
        if point < 0:
            # A cell accepts with the probability min(score / base, 1).
            position = point / -self.cell_width
            cell = <int64_t>position
            if cell < self.size:
                fraction = position - cell
                if fraction * self.cell_width < self.score(cell) * self.scale:
                    return <int32_t>cell
        else:
            # A ticket accepts with the probability excess / (the number of its node's tickets).
            ticket = <int64_t>point
            if ticket < self.num_tickets:
                fraction = point - ticket
                score = self.score(self.tickets[ticket])
                if fraction * self.excess_rounded_up(score) < self.excess(score):
                    return self.tickets[ticket]
        self.rejections += 1
        return NO_NODE
