from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t

cimport cython

from ._contacts cimport Contacts

# The first four enumerations, and Rule, mirror those of _terms.py.

cdef enum:
    SENDER, RECEIVER, PAIR, EXPLORE, ROLES

cdef enum:
    SOURCE, TARGET

cdef enum:
    ALL, OPENING, ARRIVAL

cdef enum:
    COUNT, LAST, CLEAR

# A row of doubles holds what one node or pair remembers in one role. It has the time of its latest
# change, the number of the event that last cleared it, and then a value for each term and scale,
# as they were at that time.
cdef enum:
    TIME, CLEARED, VALUES

cdef enum:
    MAX_SCALES = 32
    KEPT_FADINGS = 8  # One event meets about five distinct ages.
    WORK_PER_EVENT = 16
    CHUNK_PAIRS = 1 << 15
    UNDERFLOW = -600  # The exponential of less counts as 0, which keeps clear of slow subnormals.


cdef struct Rule:
    int32_t role
    int32_t slot
    int32_t end
    int32_t events
    int32_t effect
    int32_t may_be_cleared


cdef struct Fading:
    # What is left now of a value of 1 at the time `since`.
    double since
    double left[MAX_SCALES]
    # The same, divided by what is left at the longest scale. This survives any pause.
    double relative[MAX_SCALES]


cdef inline double faded(double exponent) noexcept nogil:
    return exp(exponent) if exponent > UNDERFLOW else 0


@cython.final
cdef class Memory:
    cdef int scales
    cdef double rates[MAX_SCALES]  # The inverses of the scales, so the slowest is the last.
    cdef double slowest
    cdef int terms[ROLES]
    cdef int width[ROLES]  # Of a row.
    cdef const Rule* rules
    cdef int rule_count
    cdef const int32_t* kinds  # Of each node, or NULL.
    cdef Contacts contacts
    cdef list arrays  # These own what the pointers refer to.

    # A node has a row for each role, side by side. That of PAIR is the total over its pairs.
    cdef double* node_rows
    cdef int64_t node_width
    cdef int start[ROLES]
    # Each pair has two rows: from its lower end, and from its higher. They are in chunks.
    cdef double** chunks
    cdef int32_t chunk_count
    cdef double* totals[ROLES]  # Over all nodes, for SENDER and RECEIVER.
    cdef double* kind_rows  # The totals of RECEIVER over each kind.
    cdef double* empty_row

    cdef double now
    cdef Fading fadings[KEPT_FADINGS]
    cdef int fadings_made  # Since the time last moved.

    cdef int32_t nodes  # So many have been seen. They are numbered as they appear.
    cdef int32_t events  # So many have begun.
    # These are of the event that has begun.
    cdef int32_t ends[2]
    cdef bint is_new[2]
    cdef bint opens
    cdef int32_t pair
    cdef double change[MAX_SCALES]  # What the latest rule added.

    cdef double* zeros(self, int64_t size) except NULL
    cdef void move_to(self, double time) noexcept nogil
    cdef const Fading* fading(self, double since) noexcept nogil
    cdef double worth(
        self, const double* row, int role, const double* weights, const double* left
    ) noexcept nogil
    cdef void expect_node(self, int32_t node) noexcept nogil
    cdef void expect_pair(self, int32_t i, int32_t j) noexcept nogil
    cdef int add_chunk(self) except -1
    cdef int begin(self, int32_t source, int32_t target) except -1 nogil
    cdef bint apply(self, const Rule* rule) noexcept nogil
    cdef int record(self, int32_t source, int32_t target) except -1 nogil

    cdef inline double* node_row(self, int role, int32_t node) noexcept nogil:
        return self.node_rows + node * self.node_width + self.start[role]

    cdef inline double* kind_row(self, int32_t node) noexcept nogil:
        return self.kind_rows + <int64_t>self.kinds[node] * self.width[<int>RECEIVER]

    cdef inline double* pair_row(self, int32_t pair, int32_t i, int32_t j) noexcept nogil:
        """The row of C(i, j). ``pair`` is their number, or -1."""
        cdef int64_t row = 2 * (pair % CHUNK_PAIRS)
        if pair < 0:
            return self.empty_row
        if i > j:
            row += 1
        return self.chunks[pair // CHUNK_PAIRS] + row * self.width[<int>PAIR]
