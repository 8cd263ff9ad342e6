"""Go through a log, and write down what the memory held for each event just before it."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

cimport cython

from ..._util._portable cimport prefetch
from ..._util._pulse cimport Pulse
from ...generators.events._memory cimport (
    EXPLORE,
    PAIR,
    RECEIVER,
    SENDER,
    TIME,
    VALUES,
    WORK_PER_EVENT,
    Memory,
    faded,
)


cdef enum:
    AHEAD = 3  # What an event needs is fetched from memory so many events before it.

# If the sender has all but this share of a total, a subtraction would lose too many digits.
cdef double LEAST_REMAINDER = 1e-6


cdef struct Cursors:
    # Where the next row of each field of `Traces` goes. The last two may be NULL.
    double* sender
    double* senders
    double* pair
    double* pairs
    double* explore
    double* receiver
    double* alike
    double* unlike
    double* triangle


cdef double* _start_of(double[:, ::1] array) except? NULL:
    return NULL if array is None else &array[0, 0]


cdef Cursors _cursors(dict arrays):
    return Cursors(
        sender=_start_of(arrays["sender"]),
        senders=_start_of(arrays["senders"]),
        pair=_start_of(arrays["pair"]),
        pairs=_start_of(arrays["pairs"]),
        explore=_start_of(arrays["explore"]),
        receiver=_start_of(arrays["receiver"]),
        alike=_start_of(arrays["alike"]),
        unlike=_start_of(arrays.get("unlike")),
        triangle=_start_of(arrays.get("triangle")),
    )


@cython.final
cdef class Replay:
    """Writes the fields of `Traces`.

    A trace is a logarithm and then a value for each term and scale of one role. The values times
    the exponential of the first are the true ones, up to a factor that a relative role shares.
    """

    cdef Memory memory
    cdef Pulse pulse

    def __init__(self, Memory memory, *, Pulse pulse):
        self.memory = memory
        self.pulse = pulse

    def write(
        self,
        *,
        const int32_t[::1] source,
        const int32_t[::1] target,
        const double[::1] times,
        int64_t every,
        dict forward,
        dict backward,
    ):
        """Let events pass, and fill the arrays for the first and for one in ``every`` after it.

        ``backward`` is None, or is for the same events with their ends swapped.
        """
        cdef bint has_backward = backward is not None
        cdef Cursors onward = _cursors(forward)
        cdef Cursors swapped = _cursors(backward if has_backward else forward)
        cdef int64_t event, soon, later
        with nogil:
            for event in range(times.shape[0]):
                self.pulse.spend(WORK_PER_EVENT)
                soon = event + AHEAD
                later = soon + AHEAD
                if later < times.shape[0]:
                    prefetch(self.memory.contacts.first_slot(source[later], target[later]))
                    self.memory.expect_pair(source[soon], target[soon])
                    self.memory.expect_node(source[soon])
                    self.memory.expect_node(target[soon])

                self.memory.move_to(times[event])
                if event % every == 0:
                    self.write_event(source[event], target[event], &onward)
                    if has_backward:
                        self.write_event(target[event], source[event], &swapped)
                self.memory.record(source[event], target[event])

    cdef int write_event(self, int32_t i, int32_t j, Cursors* out) except -1 nogil:
        cdef const double* sender = self.memory.node_row(SENDER, i)
        cdef const double* senders = self.memory.totals[<int>SENDER]
        cdef const double* receiver = self.memory.node_row(RECEIVER, j)
        cdef const double* receivers = self.memory.totals[<int>RECEIVER]
        cdef const double* pair = self.memory.pair_row(self.memory.contacts.find(i, j), i, j)
        cdef double now = self.memory.now
        cdef int64_t work = 0
        out.sender = self.trace(sender, SENDER, senders[<int>TIME], out.sender)
        out.senders = self.trace(senders, SENDER, senders[<int>TIME], out.senders)
        out.pair = self.trace(pair, PAIR, now, out.pair)
        out.pairs = self.trace(self.memory.node_row(PAIR, i), PAIR, now, out.pairs)
        out.explore = self.trace(self.memory.node_row(EXPLORE, i), EXPLORE, now, out.explore)
        out.receiver = self.trace(receiver, RECEIVER, receivers[<int>TIME], out.receiver)
        self.trace_others(i, out)
        if out.triangle != NULL:
            out.triangle[0] = self.memory.contacts.links[i].onward
            out.triangle[1] = self.memory.contacts.two_steps(i, j, &work)
            out.triangle += 2
        return self.pulse.spend(work)

    cdef inline double* trace(
        self, const double* row, int role, double reference, double* out
    ) noexcept nogil:
        """Write a row, and return where the next trace goes.

        The fading at the longest scale since the time ``reference`` is left out.
        """
        cdef const double* relative = self.memory.fading(row[<int>TIME]).relative
        cdef int scales = self.memory.scales
        cdef int _term, k
        out[0] = (row[<int>TIME] - reference) * self.memory.slowest
        out += 1
        row += VALUES
        for _term in range(self.memory.terms[role]):
            for k in range(scales):
                out[k] = row[k] * relative[k]
            out += scales
            row += scales
        return out

    cdef inline void add(
        self, const double* row, double sign, double reference, double* out
    ) noexcept nogil:
        """Add a receiver's row to a trace that has the fading up to ``reference`` in its values."""
        cdef double factor = sign * faded((row[<int>TIME] - reference) * self.memory.slowest)
        cdef const double* relative = self.memory.fading(row[<int>TIME]).relative
        cdef int scales = self.memory.scales
        cdef int _term, k
        out += 1
        row += VALUES
        for _term in range(self.memory.terms[<int>RECEIVER]):
            for k in range(scales):
                out[k] = max(out[k] + factor * row[k] * relative[k], 0.0)
            out += scales
            row += scales

    cdef inline double at_longest(self, const double* trace) noexcept nogil:
        """The sum of a receiver's trace over its terms, at the longest scale."""
        cdef double total = 0
        cdef int term
        for term in range(self.memory.terms[<int>RECEIVER]):
            total += trace[(term + 1) * self.memory.scales]
        return total

    cdef int trace_others(self, int32_t i, Cursors* out) except -1 nogil:
        """Write the total of the receivers of i's kind but i, and of the other kinds if any."""
        cdef const double* total = self.memory.totals[<int>RECEIVER]
        cdef double latest = total[<int>TIME]
        cdef double* alike = out.alike
        cdef double* unlike = out.unlike
        out.alike = self.trace(total, RECEIVER, latest, alike)
        cdef size_t size = (out.alike - alike) * sizeof(double)
        cdef double whole = self.at_longest(alike)
        cdef double remainder = 0
        if unlike != NULL:
            out.unlike = self.trace(total, RECEIVER, latest, unlike)
            self.add(self.memory.kind_row(i), -1, latest, unlike)
            remainder = self.at_longest(unlike)
            memset(alike, 0, size)
            self.add(self.memory.kind_row(i), 1, latest, alike)
        self.add(self.memory.node_row(RECEIVER, i), -1, latest, alike)
        remainder += self.at_longest(alike)
        if remainder < LEAST_REMAINDER * whole:
            memset(alike, 0, size)
            if unlike != NULL:
                memset(unlike, 0, size)
            self.sum_others(i, alike, unlike)
        return 0

    cdef int sum_others(self, int32_t i, double* alike, double* unlike) except -1 nogil:
        """Find the same totals node by node, in traces that start as zeros."""
        cdef const int32_t* kinds = self.memory.kinds
        cdef double latest = 0
        cdef double* trace
        cdef int32_t j
        for j in range(self.memory.nodes):
            if j != i:
                latest = max(latest, self.memory.node_row(RECEIVER, j)[<int>TIME])
        alike[0] = (latest - self.memory.totals[<int>RECEIVER][<int>TIME]) * self.memory.slowest
        if kinds != NULL:
            unlike[0] = alike[0]
        for j in range(self.memory.nodes):
            self.pulse.spend(self.memory.scales)
            if j != i:
                trace = alike if kinds == NULL or kinds[i] == kinds[j] else unlike
                self.add(self.memory.node_row(RECEIVER, j), 1, latest, trace)
        return 0
