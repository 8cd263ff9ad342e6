"""Draw the ends of events, exactly by the model's law."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free

cimport cython

from ..._util._portable cimport prefetch
from ..._util._pulse cimport Pulse
from ..._util._random cimport Random, below, seed_random, uniform
from ._chances cimport Chances
from ._contacts cimport Link, Links
from ._ledger cimport FOREVER, Entry, Ledger, append, draw_entry, entry_at, mass
from ._memory cimport (
    CLEAR,
    CLEARED,
    EXPLORE,
    MAX_SCALES,
    PAIR,
    RECEIVER,
    SENDER,
    TIME,
    VALUES,
    WORK_PER_EVENT,
    Memory,
    Rule,
)


cdef enum:
    # A ledger is written afresh, with an entry for each node in it, once it has twice as many as
    # that could take, and a few more. That bounds its size, at a constant cost for each entry.
    SPARE_ENTRIES = 8
    # Drawing again is cheaper than a pass over the candidates until it has failed this many times
    # more than there are candidates.
    SPARE_TRIES = 8


@cython.final
cdef class EventGrowth:
    """The ledgers of S, of G and of each node's C, beside the memory that feeds them."""

    cdef Chances chances
    cdef Memory memory
    cdef Pulse pulse
    cdef Random random
    cdef Ledger senders
    cdef Ledger receivers
    cdef Ledger* partners  # Of each node.
    cdef int32_t capacity  # Of nodes.
    cdef int cleared_slot  # Of the term of pairs that may be cleared, or -1.

    def __cinit__(self, Chances chances, const uint64_t[::1] seed):
        cdef int position
        self.chances = chances
        self.memory = chances.memory
        self.pulse = chances.pulse
        seed_random(&self.random, &seed[0])
        self.partners = <Ledger*>calloc(self.memory.contacts.nodes, sizeof(Ledger))
        if self.partners == NULL:
            raise MemoryError(f"there is no room for {self.memory.contacts.nodes:,} nodes")
        self.capacity = self.memory.contacts.nodes
        self.cleared_slot = -1
        for position in range(self.memory.rule_count):
            if self.memory.rules[position].may_be_cleared:
                self.cleared_slot = self.memory.rules[position].slot

    def __dealloc__(self):
        cdef int32_t node
        for node in range(self.capacity):
            free(self.partners[node].entries)
        free(self.partners)
        free(self.senders.entries)
        free(self.receivers.entries)

    def fill(self, *, int32_t[::1] source, int32_t[::1] target, const double[::1] times):
        """Go through the events, and draw each end that is -1. The first event has none."""
        cdef int64_t event
        with nogil:
            for event in range(times.shape[0]):
                self.pulse.done = event
                self.pulse.spend(WORK_PER_EVENT)
                self.memory.move_to(times[event])
                if source[event] < 0:
                    source[event] = draw_entry(&self.senders, self.memory, &self.random).node
                self.expect(source[event])
                if target[event] < 0:
                    target[event] = self.draw_target(source[event])
                self.expect(target[event])
                self.record(source[event], target[event])

    cdef void expect(self, int32_t node) noexcept nogil:
        """Start to fetch all that a node's event will touch, so that the waits overlap."""
        cdef const Ledger* ledger = &self.partners[node]
        cdef const Links* links = &self.memory.contacts.links[node]
        self.memory.expect_node(node)
        if ledger.count > 0:
            prefetch(entry_at(ledger, self.memory, ledger.count - 1))
            prefetch(entry_at(ledger, self.memory, ledger.count))
        if links.count > 0:
            prefetch(links.items + links.count)

    cdef int32_t draw_target(self, int32_t i) except -1 nogil:
        cdef Ledger* ledger = &self.partners[i]
        cdef const Links* links = &self.memory.contacts.links[i]
        cdef double exploring = self.chances.exploring(i)
        cdef double returning
        cdef const Entry* entry
        cdef int64_t tries = 0
        while True:
            returning = mass(ledger, self.memory)
            if uniform(&self.random) * (returning + exploring) >= returning:
                break
            entry = draw_entry(ledger, self.memory, &self.random)
            if not self.is_void(i, entry):
                return entry.node
            # A void entry starts the whole draw again, which leaves the others their proportions.
            self.pulse.spend(WORK_PER_EVENT)
            tries += 1
            if tries > links.count + SPARE_TRIES:
                self.rewrite_partners(i)

        if self.chances.triangle > 0 and links.onward > 0:
            if uniform(&self.random) < self.chances.triangle:
                return self.take_two_steps(i)
        return self.draw_receiver(i)

    cdef bint is_void(self, int32_t i, const Entry* entry) noexcept nogil:
        if entry.event == FOREVER:
            return False
        cdef int32_t pair = self.memory.contacts.find(i, entry.node)
        return entry.event < self.memory.pair_row(pair, i, entry.node)[<int>CLEARED]

    cdef int32_t take_two_steps(self, int32_t i) except -1 nogil:
        cdef const Links* links = &self.memory.contacts.links[i]
        cdef const Links* further
        cdef int32_t j = i
        while True:
            self.pulse.spend(1)
            j = links.items[below(&self.random, links.count)].node
            further = &self.memory.contacts.links[j]
            if further.count > 1:
                break
        while True:
            j = further.items[below(&self.random, further.count)].node
            if j != i:
                return j

    cdef int32_t draw_receiver(self, int32_t i) except -1 nogil:
        """Draw by G, among all but i."""
        cdef double most = max(self.chances.affinity, 1.0)
        cdef int32_t j
        cdef int64_t _try
        for _try in range(<int64_t>self.memory.nodes + SPARE_TRIES):
            self.pulse.spend(WORK_PER_EVENT)
            j = draw_entry(&self.receivers, self.memory, &self.random).node
            if j != i and uniform(&self.random) * most < self.chances.likeness(i, j):
                return j

        cdef double point = self.chances.fill_with_receivers(i) * uniform(&self.random)
        cdef int32_t drawn = 0
        for j in range(self.memory.nodes):
            if self.chances.of_node[j] > 0:
                drawn = j
                point -= self.chances.of_node[j]
                if point < 0:
                    break
        return drawn

    cdef int record(self, int32_t source, int32_t target) except -1 nogil:
        cdef int position
        cdef const Rule* rule
        self.memory.begin(source, target)
        for position in range(self.memory.rule_count):
            rule = &self.memory.rules[position]
            if self.memory.apply(rule) and rule.role != EXPLORE and rule.effect != CLEAR:
                self.enter(rule)

        # A ledger gets too long only by an entry of this moment, so it cannot all underflow here.
        if _is_long(&self.senders, self.memory.nodes):
            self.rewrite_nodes(&self.senders, SENDER)
        if _is_long(&self.receivers, self.memory.nodes):
            self.rewrite_nodes(&self.receivers, RECEIVER)
        cdef int64_t per_contact = 1 if self.cleared_slot < 0 else 2
        cdef const Links* links = self.memory.contacts.links
        if _is_long(&self.partners[source], per_contact * links[source].count):
            self.rewrite_partners(source)
        if _is_long(&self.partners[target], per_contact * links[target].count):
            self.rewrite_partners(target)
        return 0

    cdef int enter(self, const Rule* rule) except -1 nogil:
        """Put what a rule has just added into the ledger of its role."""
        cdef const double* weights = self.chances.weights[rule.role]
        cdef int32_t node = self.memory.ends[rule.end]
        cdef int32_t event = self.memory.events if rule.may_be_cleared else FOREVER
        cdef double amounts[MAX_SCALES]
        cdef int k
        for k in range(self.memory.scales):
            amounts[k] = weights[rule.slot * self.memory.scales + k] * self.memory.change[k]
        if rule.role == SENDER:
            return append(&self.senders, self.memory, node, event, amounts)
        if rule.role == RECEIVER:
            return append(&self.receivers, self.memory, node, event, amounts)
        cdef int32_t partner = self.memory.ends[1 - rule.end]
        return append(&self.partners[node], self.memory, partner, event, amounts)

    cdef int rewrite_nodes(self, Ledger* ledger, int role) except -1 nogil:
        cdef int32_t node
        ledger.count = 0
        for node in range(self.memory.nodes):
            self.enter_row(ledger, role, node, self.memory.node_row(role, node))
        return 0

    cdef int rewrite_partners(self, int32_t i) except -1 nogil:
        cdef const Links* links = &self.memory.contacts.links[i]
        cdef const double* row
        cdef Link link
        cdef int32_t position
        self.partners[i].count = 0
        for position in range(links.count):
            link = links.items[position]
            row = self.memory.pair_row(link.pair, i, link.node)
            self.enter_row(&self.partners[i], PAIR, link.node, row)
        return 0

    cdef int enter_row(
        self, Ledger* ledger, int role, int32_t node, const double* row
    ) except -1 nogil:
        """Enter all that is left of a row, with the part that may be cleared by itself."""
        cdef const double* left = self.memory.fading(row[<int>TIME]).left
        cdef int cleared_slot = self.cleared_slot if role == PAIR else -1
        cdef double lasting[MAX_SCALES]
        cdef double clearable[MAX_SCALES]
        cdef double amount
        cdef int slot, k, position
        self.pulse.spend(self.memory.scales)
        for k in range(self.memory.scales):
            lasting[k] = 0
            for slot in range(self.memory.terms[role]):
                position = slot * self.memory.scales + k
                amount = self.chances.weights[role][position] * row[VALUES + position] * left[k]
                if slot == cleared_slot:
                    clearable[k] = amount
                else:
                    lasting[k] += amount
        append(ledger, self.memory, node, FOREVER, lasting)
        if cleared_slot >= 0 and clearable[self.memory.scales - 1] > 0:
            append(ledger, self.memory, node, self.memory.events, clearable)
        return 0


cdef inline bint _is_long(const Ledger* ledger, int64_t needed) noexcept nogil:
    return ledger.count > 2 * needed + SPARE_ENTRIES
