"""A bag of tickets: O(1) expected for a draw, for scores that never fall.

This extends the urn of Wan, Wang, Davis and Resnick (2017) from whole scores to any. A try is a
uniform point on a line::

    ... | cell of node 1 | cell of node 0 | ticket 0 | ticket 1 | ...
                                          0

The *base* is the least score when the bag was filled, and the *scale* turns scores into lengths.
Every node has a cell of width ``base * scale``, and every ticket has width 1.

Invariant: whenever a try is made, a node whose score is above the base holds ``floor(excess) + 1``
tickets, where ``excess = (score - base) * scale``. Any other node holds none.

Why it is exact: the point's place within its cell or ticket decides whether it is accepted. Of a
node's cell, a length ``min(score, base) * scale`` accepts, and of its tickets together a length
``excess``. That makes ``score * scale`` in all, so each try gives a node in proportion to its
score, and so does the first try that is accepted.

A gain only appends tickets. The bag is refilled, at a new base and scale, when it holds too many
tickets or too many tries have failed. Three refinements change no probability:

- A try would wait twice on memory, for the ticket and then for the node. So points are drawn in
  batches and prefetched, on a line that reaches a little past both ends. A point that is still
  past the end when its turn comes is one more rejection, and a batch is discarded once the bag
  outgrows its line. No decision depends on a point before its turn.
- Under a superlinear preference one node, the *hub*, holds nearly all the score. It keeps its cell
  but gets no tickets, and each try starts with a coin between its excess and the line.
- A masked node keeps its cell and tickets, which reject every point while its score is 0. If such
  nodes hold nearly all of the line, a draw gives up and scans the scores. If scans or rejections
  get costly, a sum tree takes over for good.

The constants below only tune the speed, but a change to most would give another graph for a seed.
"""

cimport cython
from libc.math cimport INFINITY, fabs, frexp, ldexp
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler
from nx_wdnet.sampling.samplers._tree cimport TreeSampler

import numpy as np


cdef enum:
    # When to refill the bag.
    MAX_TICKETS_PER_NODE = 6  # on average; a fresh bag has at most 5
    SPARE_TICKETS = 256  # on top of those, so that a small bag is not refilled often
    REFILL_FIXED_COST = 256  # in tries
    # Fewer nodes than this say little of the later scores, and are cheap to go over again. So a bag
    # of n such nodes is refilled when they have become GROWTH_FACTOR * n + GROWTH_MARGIN.
    FEW_NODES = 1 << 14
    GROWTH_FACTOR = 8
    GROWTH_MARGIN = 64
    REFILL_DUE = -1  # This is a ``max_score`` that every score exceeds.
    NO_BASE = -1  # This is the ``base`` of a bag without tickets, so that it hears of any update.

    # When to give up on the bag.
    MAX_TRIES = 64  # for one draw
    NODES_PER_TRY = 2  # A pass over this many nodes costs as much as a try.
    TREE_FIXED_COST = 4096  # of building one, in tries
    TREE_COST_PER_NODE = 2
    TRIES_PER_TREE_DRAW = 6
    TRIES_PER_FRESH_REJECTION = 8  # Even a fresh bag may reject one try in so many.

    # The batches of points.
    MIN_POINTS = 4
    LENGTH_PER_POINT = 32  # A short line gets a small batch, since the bag soon outgrows it.
    OVERHANG = 256  # The line reaches past each end by one part in so many.
    TICKETS_PER_POINT = 2  # It also has room for what the batch's own draws will add.
    CACHED_NODES = 1 << 12  # Fewer nodes fit in the cache, and are not prefetched.
    # This many points are prefetched together. Fewer would not overlap their misses in the TLB
    # with each other, and more would not overlap their misses in the cache with the steps.
    GROUP = 16

    MAX_SCALE_EXPONENT = 1022  # The scale must be a finite double.


# The scale is this times a power of 2, so that the excess of a whole score falls just short of a
# whole number, and wastes no ticket.
cdef double NEARLY_ONE = 1 - 1e-9
cdef double MAX_COUNTABLE_TICKETS = 1e18  # They must fit in an int64.
cdef double MIN_SHARE_OF_WANTED = 0.9  # A scale that gives fewer tickets has hit its limit.
cdef double MIN_CELL_WIDTH = 1e-200  # This keeps a prefetch from dividing by 0.

# A node above the base wastes part of a ticket, so the more of them, the finer the scale. A fresh
# bag aims at this many tickets for each, within two limits on the average over all nodes.
cdef double WANTED_PER_NODE_ABOVE_BASE = 8
cdef double MIN_WANTED_PER_NODE = 0.75
cdef double MAX_WANTED_PER_NODE = 2


cdef struct ScoreSummary:
    double least
    int32_t num_above_least
    int32_t hub  # the node with over half of all the score, or NO_NODE
    double on_line  # the sum of the scores, with the hub's counted as the least


cdef inline ScoreSummary summarise_scores(Sampler sampler) noexcept nogil:
    cdef double least = INFINITY if sampler.size > 0 else 0
    cdef double greatest = 0
    cdef double others = 0  # the sum of all scores but the greatest
    cdef double score, on_line
    cdef int32_t num_at_least = 0
    cdef int32_t hub = NO_NODE
    cdef int32_t node

    for node in range(sampler.size):
        score = sampler.score(node)
        others += min(score, greatest)
        if score > greatest:
            greatest = score
            hub = node
        if score < least:
            least = score
            num_at_least = 0
        num_at_least += zero_unless(score == least, 1)
    if greatest > others:
        on_line = others + least
    else:
        hub = NO_NODE
        on_line = others + greatest
    return ScoreSummary(
        least=least, num_above_least=sampler.size - num_at_least, hub=hub, on_line=on_line
    )


cdef inline double wanted_tickets(int32_t num_nodes, int32_t num_above_base) noexcept nogil:
    """Return how many tickets a fresh bag aims at."""
    cdef double wanted = WANTED_PER_NODE_ABOVE_BASE * num_above_base
    wanted = min(wanted, MAX_WANTED_PER_NODE * num_nodes)
    return max(wanted, MIN_WANTED_PER_NODE * num_nodes, 1.0)


cdef inline double scale_for(double score_per_ticket) noexcept nogil:
    """Return the scale that makes this much score between one and two tickets."""
    cdef int exponent
    frexp(score_per_ticket, &exponent)
    return ldexp(NEARLY_ONE, min(1 - exponent, MAX_SCALE_EXPONENT))


cdef inline int64_t ticket_limit(int64_t num_nodes) noexcept nogil:
    return MAX_TICKETS_PER_NODE * num_nodes + SPARE_TICKETS


cdef inline double positive_part(double x) noexcept nogil:
    # Compilers turn max(x, 0) into a branch, which would often be mispredicted.
    return (x + fabs(x)) * 0.5


@cython.final
cdef class BagSampler(Sampler):
    """Draws from a bag of tickets, as the module describes."""

    bytes_per_node = sizeof(int32_t) * MAX_TICKETS_PER_NODE

    @property
    def handed_over(self):
        """Whether the tree has taken over."""
        return self.tree is not None

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef int64_t most = ticket_limit(table.capacity)
        # Prefetches reach as far as a batch's line, and ``add_tickets`` writes a few too many.
        cdef int64_t margin = most // OVERHANG + 2 * TICKETS_PER_POINT * POINTS_PER_BATCH
        cdef int32_t[::1] tickets = np.empty(most + margin, dtype=np.int32)
        self.memory = tickets
        self.tickets = &tickets[0]
        self.hub = NO_NODE
        self.base = NO_BASE
        self.max_score = REFILL_DUE
        self.is_stale = True
        return Sampler.attach(self, table, pulse)

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        return self.follow(node, old, new)

    cdef int defer_update(self, int32_t node, double old, double new) except -1 nogil:
        """Leave a change to the next refill, or to the tree."""
        self.max_score = REFILL_DUE
        self.points_left = 0
        if self.tree is not None:
            return self.tree.on_update(node, old, new)
        self.is_stale = True
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        if self.is_stale:
            # A refill must see the lasting scores. Only an update makes the bag stale, and no node
            # is masked then, so this node is the only one to put back.
            self.write_score(node, old)
            self.refill()
            self.write_score(node, new)
        if self.tree is not None:
            self.tree.on_mask(node, old, new)
        return 0

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t node
        cdef int _try
        for _try in range(MAX_TRIES):
            if self.points_left == 0 or self.size > self.node_horizon:
                if self.tree is None:
                    self.review()  # This may hand over to the tree.
                if self.tree is not None:
                    return self.tree.draw(random)
                if self.num_tickets == 0 and self.cell_width == 0:
                    # The line is empty, so only the hub can have a score.
                    if self.hub != NO_NODE and self.score(self.hub) > 0:
                        return self.hub
                    return NO_NODE
                self.look_ahead(random)
            elif self.points_left == self.points_unfetched:
                self.prefetch_group(self.points_left)
            node = self.try_once(random)
            if node != NO_NODE:
                return node
        # A scan has the same law as an accepted try, so giving up here biases nothing.
        self.cost_over_tree += self.size // NODES_PER_TRY
        return self.scan(random)

    cdef int review(self) except -1 nogil:
        """Decide, between two batches, whether to keep the bag, refill it or hand over."""
        cdef int64_t cost_of_tree = TREE_FIXED_COST + TREE_COST_PER_NODE * <int64_t>self.size
        cdef int64_t cost_of_refill = REFILL_FIXED_COST + self.size // NODES_PER_TRY

        self.cost_over_tree += self.rejections
        self.cost_over_fresh_bag += self.rejections
        self.rejections = 0
        if self.cost_over_tree > cost_of_tree:
            return self.hand_over()
        if self.is_stale:
            return self.refill()
        if self.cost_over_fresh_bag > cost_of_refill or self.size > self.max_size:
            # Nodes may be masked just now, so the refill waits for the next update.
            self.max_score = REFILL_DUE
        self.max_tickets = ticket_limit(self.size)
        return 0

    cdef int refill(self) except -1 nogil:
        """Choose a base, a scale and a hub for the present scores, and deal all tickets anew."""
        cdef ScoreSummary scores = summarise_scores(self)
        cdef double wanted = wanted_tickets(self.size, scores.num_above_least)
        cdef double above_base = scores.on_line - scores.least * self.size
        # Nearly equal scores would get a scale so fine that the next gain overfilled the bag.
        cdef double to_cover = max(above_base, scores.on_line / 2)
        cdef int32_t node

        self.scale = scale_for(to_cover / wanted)
        if scores.on_line > 0 and to_cover * self.scale < MIN_SHARE_OF_WANTED * wanted:
            return self.hand_over()  # The scores are so small that no scale will do.
        self.hub = scores.hub
        self.base = scores.least
        self.cell_width = self.base * self.scale

        self.max_score = MAX_COUNTABLE_TICKETS / self.scale
        self.max_tickets = ticket_limit(self.size)
        if self.size < FEW_NODES:
            self.max_size = GROWTH_FACTOR * self.size + GROWTH_MARGIN
        else:
            self.max_size = self.table.capacity
        self.cost_over_fresh_bag = 0
        self.is_stale = False

        self.num_tickets = 0
        for node in range(self.size):
            if node != self.hub:
                self.add_tickets(node, self.tickets_for(self.score(node)))
            self.pulse.spend(1)
        return 0

    cdef void look_ahead(self, Random* random) noexcept nogil:
        """Draw a batch of points. They are used from the last to the first."""
        cdef double occupied = self.num_tickets + self.size * self.cell_width
        cdef int num_points = <int>min(POINTS_PER_BATCH, MIN_POINTS + occupied / LENGTH_PER_POINT)
        cdef int64_t node_margin = self.size // OVERHANG + num_points
        cdef int64_t ticket_margin = self.num_tickets // OVERHANG + TICKETS_PER_POINT * num_points
        cdef double cells_length, line_length
        cdef int fresh_bag_rejections, tree_rejections, i
        cdef Random generator = random[0]  # The compiler can keep a local copy in registers.

        self.node_horizon = min(self.size + node_margin, self.table.capacity)
        self.ticket_horizon = self.num_tickets + ticket_margin
        cells_length = self.node_horizon * self.cell_width
        line_length = cells_length + self.ticket_horizon
        for i in range(num_points):
            self.points[i] = uniform(&generator) * line_length - cells_length
        random[0] = generator
        self.line_length = line_length
        self.points_left = num_points

        # With this many rejections, the batch would cost as much as each of the alternatives.
        fresh_bag_rejections = num_points // TRIES_PER_FRESH_REJECTION
        tree_rejections = num_points * (TRIES_PER_TREE_DRAW - 1) // TRIES_PER_TREE_DRAW
        self.cost_over_fresh_bag = max(self.cost_over_fresh_bag - fresh_bag_rejections, 0)
        self.cost_over_tree = max(self.cost_over_tree - tree_rejections, 0)

        if self.size < CACHED_NODES:
            self.points_unfetched = 0
        else:
            # Prefetching runs two groups ahead, so the first two calls let it catch up.
            self.prefetch_group(num_points + 2 * GROUP)
            self.prefetch_group(num_points + GROUP)
            self.prefetch_group(num_points)

    cdef void prefetch_group(self, int end) noexcept nogil:
        """Prefetch for later tries, just before the group of points below ``end`` is used.

        The next group gets its nodes, and the group after that gets its tickets.
        """
        cdef NodeTable table = self.table
        cdef double num_tickets = self.num_tickets
        cdef double point_to_cell = -1 / max(self.cell_width, MIN_CELL_WIDTH)
        cdef double point
        cdef int64_t holder, cell, node
        cdef int i

        for i in range(max(end - 3 * GROUP, 0), end - 2 * GROUP):
            prefetch(self.tickets + <int64_t>positive_part(self.points[i]))
        for i in range(max(end - 2 * GROUP, 0), min(end - GROUP, self.points_left)):
            point = self.points[i]
            if point < num_tickets:
                # The point is in a ticket or in a cell, and the other of the two terms is 0.
                holder = zero_unless(point >= 0, self.tickets[<int64_t>positive_part(point)])
                cell = <int64_t>positive_part(point * point_to_cell)
                node = holder + cell
                prefetch(table.scores + node * table.stride)
                if table.fitness != NULL:
                    prefetch(table.fitness + node)
                if table.groups != NULL:
                    prefetch(table.groups + node)
        self.points_unfetched = max(end - GROUP, 0)

    cdef int hand_over(self) except -1 nogil:
        """Free the tickets, and leave all later updates and draws to a sum tree."""
        cdef int32_t node
        self.tickets = NULL
        self.points_left = 0
        self.is_stale = False
        # With these three values, ``follow`` passes every update on to ``defer_update``.
        self.hub = NO_NODE
        self.base = NO_BASE
        self.max_score = REFILL_DUE
        with gil:
            self.memory = None
            self.tree = TreeSampler()
            self.tree.attach(self.table, self.pulse)
        # Some nodes may be masked, so each enters the tree as if it were put back.
        for node in range(self.size):
            self.tree.on_mask(node, 0, self.score(node))
            self.pulse.spend(1)
        return 0
