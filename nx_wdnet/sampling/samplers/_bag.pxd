# The usual paths of the bag are here, so that the growth loop can inline them.

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, Sampler
from nx_wdnet.sampling.samplers._tree cimport TreeSampler


cdef enum:
    BATCH = 256  # points drawn ahead
    BURST = 8  # tickets written at once, whether needed or not


@cython.final
cdef class BagSampler(Sampler):
    cdef object memory
    cdef int32_t* tickets
    cdef int64_t count  # of tickets
    cdef double scale  # tickets per unit of score
    cdef double base  # changes among scores up to this one need no ticket
    cdef double cell  # the base in tickets
    cdef double highest  # score whose tickets can be counted; -1 once a refill is due
    cdef int64_t limit  # of the count
    cdef int64_t outgrown  # a size that calls for a refill
    cdef bint stale  # the tickets lag behind the scores
    cdef int32_t hub
    cdef int64_t node_horizon, ticket_horizon  # the ends of this batch's line
    cdef double length  # of that line
    cdef int unused  # points; 0 whenever the next try cannot simply take one
    cdef int unfetched  # of those, the ones that must wait for the next ``fetch``
    cdef int64_t rejections  # in this batch
    cdef int64_t waste  # rejections beyond what a fresh bag might have cost
    cdef int64_t debt  # rejections and scanning beyond what a tree would have cost
    cdef TreeSampler tree
    cdef double points[BATCH]

    cdef int fall_behind(self, int32_t node, double old, double new) except -1 nogil
    cdef int review(self) except -1 nogil
    cdef int refill(self) except -1 nogil
    cdef void look_ahead(self, Random* random) noexcept nogil
    cdef void fetch(self, int end) noexcept nogil
    cdef int hand_over(self) except -1 nogil

    cdef inline double share(self, double score) noexcept nogil:
        """How far a score exceeds the base, in tickets."""
        return score * self.scale - self.cell

    cdef inline int64_t rounded_up(self, double score) noexcept nogil:
        """``floor(share) + 1``, for a score above the base."""
        return <int64_t>(score * self.scale + (1 - self.cell))

    cdef inline int64_t tickets_for(self, double score) noexcept nogil:
        return self.rounded_up(score) & -(score > self.base)

    cdef inline int follow(self, int32_t node, double old, double new) except -1 nogil:
        """What ``on_update`` does."""
        cdef int64_t more
        if max(old, new) <= self.base or node == self.hub:
            return 0
        if new < old or new > self.highest:  # a rounding error in pow can cause a fall
            return self.fall_behind(node, old, new)
        more = self.tickets_for(new) - self.tickets_for(old)
        if self.count + more > self.limit:
            return self.fall_behind(node, old, new)
        self.append(node, more)
        if self.count > self.ticket_horizon:
            self.unused = 0
        return 0

    cdef inline void append(self, int32_t node, int64_t more) noexcept nogil:
        cdef int32_t* end = self.tickets + self.count
        cdef int64_t i
        for i in range(BURST):  # a fixed length is a branch that the CPU can predict
            end[i] = node
        for i in range(BURST, more):
            end[i] = node
        self.count += more

    cdef inline int mask_inline(self, int32_t node, double score) except -1 nogil:
        """What ``mask`` does, without a call while the tickets are in use and up to date."""
        if self.stale or self.tree is not None:
            return self.mask(node, score)
        self.table.scores[node * self.table.stride] = score
        return 0

    cdef inline int32_t draw_inline(self, Random* random) except -2 nogil:
        """What ``draw`` does, without a call if the first try succeeds."""
        cdef int32_t node = NO_NODE
        if self.unused > self.unfetched and self.size <= self.node_horizon:
            node = self.attempt(random)
        return node if node != NO_NODE else (<Sampler>self).draw(random)

    cdef inline int32_t attempt(self, Random* random) noexcept nogil:
        """One try, which may give NO_NODE."""
        cdef double coin, point, score
        cdef int64_t i
        if self.hub != NO_NODE:
            coin = uniform(random)
            if coin * self.length < (1 - coin) * self.share(self.score(self.hub)):
                return self.hub
        self.unused -= 1
        point = self.points[self.unused]
        if point < 0:
            point /= -self.cell
            i = <int64_t>point
            if i < self.size and (point - i) * self.cell < self.score(i) * self.scale:
                return <int32_t>i
        else:
            i = <int64_t>point
            if i < self.count:
                score = self.score(self.tickets[i])
                if (point - i) * self.rounded_up(score) < self.share(score):
                    return self.tickets[i]
        self.rejections += 1
        return NO_NODE
