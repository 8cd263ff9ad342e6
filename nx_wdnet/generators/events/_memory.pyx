"""What the nodes and pairs remember of past events, at each time scale.

Nothing here depends on the parameters. Values fade lazily: a row is brought up to date only when
an event changes it.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

cimport cython

from ..._util._pages cimport ask_for_huge_pages
from ..._util._portable cimport prefetch
from ._contacts cimport Contacts, resized

import numpy as np


cdef enum:
    DOUBLES_PER_LINE = 8  # Of the cache.

MOST_SCALES = MAX_SCALES


@cython.final
cdef class Memory:
    """It trusts that the scales ascend, that times start from 0 or later and never fall, that no
    event is a loop, and that nodes are numbered as they appear.
    """

    def __init__(
        self,
        *,
        const int32_t[:, ::1] rules,
        const double[::1] scales,
        int32_t nodes,
        const int32_t[::1] kinds,
        bint keeps_lists,
    ):
        cdef int k, role
        self.arrays = [rules, kinds]
        self.scales = scales.shape[0]
        for k in range(self.scales):
            self.rates[k] = 1 / scales[k]
        self.slowest = self.rates[self.scales - 1]

        self.rules = <const Rule*>&rules[0, 0]
        self.rule_count = rules.shape[0]
        for k in range(self.rule_count):
            role = self.rules[k].role
            self.terms[role] = max(self.terms[role], self.rules[k].slot + 1)
        for role in range(ROLES):
            self.width[role] = VALUES + self.terms[role] * self.scales
            self.start[role] = self.node_width
            self.node_width += self.width[role]
            self.totals[role] = self.zeros(self.width[role])

        self.contacts = Contacts(nodes, keeps_lists=keeps_lists)
        self.node_rows = self.zeros(nodes * self.node_width)
        self.empty_row = self.zeros(self.node_width)
        if kinds is not None:
            self.kinds = &kinds[0]
            self.kind_rows = self.zeros((int(np.max(kinds)) + 1) * self.width[<int>RECEIVER])

    def __dealloc__(self):
        cdef int32_t chunk
        for chunk in range(self.chunk_count):
            free(self.chunks[chunk])
        free(self.chunks)

    cdef double* zeros(self, int64_t size) except NULL:
        cdef double[::1] array = np.zeros(size)
        self.arrays.append(array)
        return &array[0]

    cdef void move_to(self, double time) noexcept nogil:
        if time != self.now:
            self.now = time
            self.fadings_made = 0

    cdef const Fading* fading(self, double since) noexcept nogil:
        """How much is left of what was there at a time. The next call may overwrite the result."""
        cdef int k
        for k in range(self.fadings_made):
            if self.fadings[k].since == since:
                return &self.fadings[k]

        self.fadings_made = min(self.fadings_made + 1, KEPT_FADINGS)
        cdef Fading* fading = &self.fadings[self.fadings_made - 1]
        cdef double age = self.now - since
        cdef double at_longest = faded(-age * self.slowest)
        cdef int longest = self.scales - 1
        fading.since = since
        for k in range(longest):
            fading.relative[k] = faded(-age * (self.rates[k] - self.slowest))
            fading.left[k] = fading.relative[k] * at_longest
        fading.relative[longest] = 1
        fading.left[longest] = at_longest
        return fading

    cdef double worth(
        self, const double* row, int role, const double* weights, const double* left
    ) noexcept nogil:
        """Sum a row, with a weight for each term and scale, and what is left at each scale."""
        cdef double total = 0
        cdef int term, k, position
        for term in range(self.terms[role]):
            for k in range(self.scales):
                position = term * self.scales + k
                total += weights[position] * row[VALUES + position] * left[k]
        return total

    cdef void expect_node(self, int32_t node) noexcept nogil:
        """Start to fetch a node's rows, which in a large log are seldom in the cache."""
        _expect(self.node_rows + node * self.node_width, self.node_width)

    cdef void expect_pair(self, int32_t i, int32_t j) noexcept nogil:
        """Start to fetch a pair's rows."""
        cdef int32_t pair = self.contacts.find(i, j)
        if pair >= 0:
            _expect(self.pair_row(pair, min(i, j), max(i, j)), 2 * self.width[<int>PAIR])

    cdef int add_chunk(self) except -1:
        cdef size_t size = 2 * self.width[<int>PAIR] * sizeof(double) * CHUNK_PAIRS
        self.chunks = <double**>resized(self.chunks, (self.chunk_count + 1) * sizeof(double*))
        self.chunks[self.chunk_count] = <double*>resized(NULL, size)
        if self.chunk_count > 0:  # A small log would leave most of a huge page unused.
            ask_for_huge_pages(self.chunks[self.chunk_count], size)
        self.chunk_count += 1
        return 0

    cdef int begin(self, int32_t source, int32_t target) except -1 nogil:
        """Take note of an event at the present time, to which the rules are then applied."""
        cdef size_t pair_size = 2 * self.width[<int>PAIR] * sizeof(double)
        cdef double* rows
        self.events += 1
        self.ends[<int>SOURCE] = source
        self.ends[<int>TARGET] = target
        self.is_new[<int>SOURCE] = source >= self.nodes
        self.is_new[<int>TARGET] = target >= self.nodes
        self.nodes = max(self.nodes, source + 1, target + 1)

        self.pair = self.contacts.find(source, target)
        self.opens = self.pair < 0
        if self.opens:
            if self.contacts.pairs // CHUNK_PAIRS == self.chunk_count:
                with gil:
                    self.add_chunk()
            self.pair = self.contacts.add(source, target)
            rows = self.pair_row(self.pair, min(source, target), max(source, target))
            memset(rows, 0, pair_size)
        return 0

    cdef bint apply(self, const Rule* rule) noexcept nogil:
        """Change a row and its totals, and return whether the rule bears on this event."""
        if rule.events == OPENING and not self.opens:
            return False
        if rule.events == ARRIVAL and not self.is_new[rule.end]:
            return False

        cdef int32_t node = self.ends[rule.end]
        cdef double* row = self.node_row(rule.role, node)
        cdef double* total = self.totals[rule.role]
        if rule.role == PAIR:
            total = row
            row = self.pair_row(self.pair, node, self.ends[1 - rule.end])

        cdef double* values = _current_values(self, row, rule)
        cdef int k
        if rule.effect == COUNT:
            for k in range(self.scales):
                self.change[k] = 1
                values[k] += 1
        elif rule.effect == LAST:
            for k in range(self.scales):
                self.change[k] = 1 - values[k]
                values[k] = 1
        else:
            row[<int>CLEARED] = self.events
            for k in range(self.scales):
                self.change[k] = -values[k]
                values[k] = 0

        if rule.role != EXPLORE:
            _add_change(self, total, rule)
        if rule.role == RECEIVER and self.kinds != NULL:
            _add_change(self, self.kind_row(node), rule)
        return True

    cdef int record(self, int32_t source, int32_t target) except -1 nogil:
        """Remember an event at the present time."""
        cdef int position
        self.begin(source, target)
        for position in range(self.rule_count):
            self.apply(&self.rules[position])
        return 0


cdef inline void _expect(const double* start, int64_t size) noexcept nogil:
    cdef int64_t line
    for line in range(size // DOUBLES_PER_LINE):
        prefetch(start + line * DOUBLES_PER_LINE)
    prefetch(start + size - 1)


cdef inline double* _current_values(Memory memory, double* row, const Rule* rule) noexcept nogil:
    """Bring a row up to date, and return the values of the rule's term."""
    cdef const double* left
    cdef double* values
    cdef int term, k
    if row[<int>TIME] != memory.now:
        left = memory.fading(row[<int>TIME]).left
        row[<int>TIME] = memory.now
        for term in range(memory.terms[rule.role]):
            values = row + VALUES + term * memory.scales
            for k in range(memory.scales):
                values[k] *= left[k]
    return row + VALUES + rule.slot * memory.scales


cdef inline void _add_change(Memory memory, double* total, const Rule* rule) noexcept nogil:
    cdef double* values = _current_values(memory, total, rule)
    cdef int k
    for k in range(memory.scales):
        # Rounding could take a total just below 0 when its last part is cleared.
        values[k] = max(values[k] + memory.change[k], 0.0)
