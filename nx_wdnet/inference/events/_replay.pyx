"""Go through a log, and write down what the memory held for each event just before it."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

cimport cython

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


# If the sender has all but this share of a total, a subtraction would lose too many digits.
cdef double LEAST_REMAINDER = 1e-6


@cython.final
cdef class Replay:
    """Writes traces, in the order of the fields of `Traces`.

    A trace is a logarithm and then a value for each term and scale of one role. The values times
    the exponential of the first are the true ones, up to a factor that a relative role shares.
    """

    cdef Memory memory
    cdef Pulse pulse
    cdef bint has_triangle

    def __init__(self, Memory memory, *, bint has_triangle, Pulse pulse):
        self.memory = memory
        self.has_triangle = has_triangle
        self.pulse = pulse

    def write(
        self,
        *,
        const int32_t[::1] source,
        const int32_t[::1] target,
        const double[::1] times,
        int64_t every,
        double[:, :, ::1] out,
    ):
        """Let events pass, and fill ``out[0]`` for the first of them and one in ``every`` after it.

        If there is an ``out[1]``, it is for the same events with their ends swapped.
        """
        cdef int64_t event
        with nogil:
            for event in range(times.shape[0]):
                self.pulse.spend(WORK_PER_EVENT)
                self.memory.move_to(times[event])
                if event % every == 0:
                    self.write_event(source[event], target[event], &out[0, event // every, 0])
                    if out.shape[0] > 1:
                        self.write_event(target[event], source[event], &out[1, event // every, 0])
                self.memory.record(source[event], target[event])

    cdef int write_event(self, int32_t i, int32_t j, double* out) except -1 nogil:
        cdef const double* senders = self.memory.totals[<int>SENDER]
        cdef const double* receivers = self.memory.totals[<int>RECEIVER]
        cdef const double* pair = self.memory.pair_row(self.memory.contacts.find(i, j), i, j)
        cdef double now = self.memory.now
        cdef int64_t work = 0
        out = self.trace(self.memory.node_row(SENDER, i), SENDER, senders[<int>TIME], out)
        out = self.trace(senders, SENDER, senders[<int>TIME], out)
        out = self.trace(pair, PAIR, now, out)
        out = self.trace(self.memory.node_row(PAIR, i), PAIR, now, out)
        out = self.trace(self.memory.node_row(EXPLORE, i), EXPLORE, now, out)
        out = self.trace(self.memory.node_row(RECEIVER, j), RECEIVER, receivers[<int>TIME], out)
        out = self.trace_others(i, out)
        if self.has_triangle:
            out[0] = self.memory.contacts.links[i].onward
            out[1] = self.memory.contacts.two_steps(i, j, &work)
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

    cdef double* trace_others(self, int32_t i, double* alike) except NULL nogil:
        """Write the total of the receivers of i's kind but i, and of the other kinds if any."""
        cdef const double* total = self.memory.totals[<int>RECEIVER]
        cdef double latest = total[<int>TIME]
        cdef double* unlike = self.trace(total, RECEIVER, latest, alike)
        cdef double* end = unlike
        cdef double whole = self.at_longest(alike)
        cdef double remainder = 0
        if self.memory.kinds != NULL:
            end = self.trace(total, RECEIVER, latest, unlike)
            self.add(self.memory.kind_row(i), -1, latest, unlike)
            remainder = self.at_longest(unlike)
            memset(alike, 0, (unlike - alike) * sizeof(double))
            self.add(self.memory.kind_row(i), 1, latest, alike)
        self.add(self.memory.node_row(RECEIVER, i), -1, latest, alike)
        remainder += self.at_longest(alike)
        if remainder < LEAST_REMAINDER * whole:
            memset(alike, 0, (end - alike) * sizeof(double))
            self.sum_others(i, alike, unlike)
        return end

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
