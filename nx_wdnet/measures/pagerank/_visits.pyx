"""Kernels that count a walker's expected visits to each node, until it restarts or is lost.

Within a strong component the visits solve ``x[v] * moving[v] = inflow[v] + sum(x[u] * share)``,
over the arcs from u to v. Loops are left out: ``moving`` is the chance of not taking one, and
``leak`` that of leaving the component. Both are sums of positive terms, never 1 less the rest, so
they keep their digits however small they are.
"""

cimport cython
from libc.math cimport fabs, pow
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    TINY = 24  # the most nodes of a component that is eliminated at once
    SMALL = 128  # and of one that is eliminated here if sweeps are slow
    MOST_SWEEPS = 300
    PERIOD = 10  # sweeps from one forecast of their success to the next
    AHEAD = 16  # arcs or nodes by which to prefetch
    CACHED = 1 << 12  # nodes, up to which that does not pay
    FEW = 256  # terms, whose sum needs no care
    BATCH = 1024  # arcs to a pulse

cdef double trap = 1e-230
#: A walker that gets away from a node with a smaller chance than this is trapped.
TRAP = trap


cdef inline double _share(double weight, double total) noexcept nogil:
    return max(weight / total, 1e-300)  # an arc must not underflow to none


cdef inline void _add(double* total, double* carry, double term) noexcept nogil:
    """Keep in ``carry`` what rounding takes from a long sum, where equal terms all err one way."""
    cdef double before = total[0]
    total[0] = before + term
    if before > FEW * term:
        carry[0] += (before - total[0]) + term


cdef inline double _arriving(
    const int32_t* tails, const double* shares, const double* x, int64_t begin, int64_t end
) noexcept nogil:
    cdef int64_t arc
    cdef double total = 0, carry = 0
    if end - begin > FEW:
        for arc in range(begin, end):
            _add(&total, &carry, shares[arc] * x[tails[arc]])
        return total + carry
    for arc in range(begin, end):
        total += shares[arc] * x[tails[arc]]
    return total


cdef int _eliminate(
    Py_ssize_t size, double* moves, double* leak, double* flows, Py_ssize_t count
) noexcept nogil:
    """Grassmann, Taksar and Heyman's elimination, for ``count`` inflows. Give the traps' number."""
    cdef Py_ssize_t p, i, j
    cdef double pivot, share
    cdef double* row
    cdef double* x
    cdef int traps = 0
    for p in range(size):
        row, pivot = moves + p * size, leak[p]
        for j in range(p + 1, size):
            pivot += row[j]
        for j in range(p + 1, size):
            row[j] /= pivot
        row[p], leak[p] = pivot, leak[p] / pivot
        traps += pivot < trap
        for i in range(p + 1, size):
            share = moves[i * size + p]
            if share:
                leak[i] += share * leak[p]
                for j in range(p + 1, size):
                    moves[i * size + j] += share * row[j]
    for i in range(count):
        x = flows + i * size
        for p in range(size):
            share = x[p]
            for j in range(p + 1, size):
                x[j] += share * moves[p * size + j]
        for p in range(size - 1, -1, -1):
            share = x[p]
            for j in range(p + 1, size):
                share += x[j] * moves[j * size + p]
            x[p] = share / moves[p * size + p]
    return traps


def eliminate(double[:, ::1] moves, double[::1] leak, double[:, ::1] flows):
    """Turn each row of ``flows`` from inflow into visits. Give the number of traps.

    A row of ``moves`` is a tail, and the diagonal is ignored. All three are overwritten.
    """
    cdef int traps
    with nogil:
        traps = _eliminate(leak.shape[0], &moves[0, 0], &leak[0], &flows[0, 0], flows.shape[0])
    return traps


@cython.final
cdef class Component:
    """A strong component's equations, with the arcs grouped by head. The inflow sums to 1."""

    cdef readonly int64_t[::1] first
    cdef readonly int32_t[::1] tails
    cdef readonly double[::1] shares, moving, leak, inflow
    cdef readonly Py_ssize_t size  # the arrays may be longer
    cdef Pulse pulse

    def __init__(self, first, tails, shares, moving, leak, inflow):
        self.first, self.tails, self.shares = first, tails, shares
        self.moving, self.leak, self.inflow = moving, leak, inflow
        self.size, self.pulse = len(leak), Pulse()

    cdef double _sweep(self, double* x, double* leaked) except -1 nogil:
        """A Gauss-Seidel sweep, in place, in which the walkers who leak come back by the inflow.

        That spares waiting for their total. Gives a bound on the residual of ``x / leaked``,
        relative to its sum.
        """
        cdef Py_ssize_t v
        cdef double arriving, change = 0, total = 0, returning = 0, carry = 0
        cdef const int32_t* tails = &self.tails[0]
        cdef const double* shares = &self.shares[0]
        for v in range(self.size):
            _add(&returning, &carry, self.leak[v] * x[v])
        returning += carry
        for v in range(self.size):
            self.pulse.spend(1 + self.first[v + 1] - self.first[v])
            arriving = _arriving(tails, shares, x, self.first[v], self.first[v + 1])
            arriving = (arriving + returning * self.inflow[v]) / self.moving[v]
            change += fabs(arriving - x[v]) * self.moving[v]
            total += fabs(arriving)
            x[v] = arriving
        leaked[0] = returning
        return change / total

    def sweep(self, double[::1] x):
        """Sweep in place. Give the relative residual, and what to divide by to get visits."""
        cdef double residual, leaked
        with nogil:
            residual = self._sweep(&x[0], &leaked)
        return residual, leaked

    cdef int settle(self, double* x, double residual, int64_t sweeps) except -1 nogil:
        """Whether sweeps find the visits. They give up as soon as they look too slow."""
        cdef Py_ssize_t v
        cdef int64_t sweep
        cdef double now, leaked, before = 0
        for v in range(self.size):
            x[v] = self.inflow[v]
        for sweep in range(sweeps):
            now = self._sweep(x, &leaked)
            if now <= residual:
                for v in range(self.size):
                    x[v] /= leaked
                return True
            if sweep % PERIOD == PERIOD - 1:
                if before and now * pow(now / before, (MOST_SWEEPS - sweep) // PERIOD) > residual:
                    break
                before = now
        return False

    cdef int eliminate(self, double* x, double* moves) except -1 nogil:
        """Find the visits in the room of ``moves``. Give the number of traps."""
        cdef Py_ssize_t v
        cdef int64_t arc
        self.pulse.spend(self.size * self.size * self.size // 8)
        for v in range(self.size * self.size):
            moves[v] = 0
        for v in range(self.size):
            x[v] = self.inflow[v]
            for arc in range(self.first[v], self.first[v + 1]):
                moves[self.tails[arc] * self.size + v] += self.shares[arc]
        return _eliminate(self.size, moves, &self.leak[0], x, 1)


@cython.final
cdef class Walk:
    """A walk along arcs in proportion to their weights, with its strong components in order.

    ``lost`` is each node's weight of leaving the graph, which a node without arcs always does.
    It is overwritten.
    """

    cdef readonly int64_t[::1] first  # arc into each node
    cdef readonly int32_t[::1] tails
    cdef readonly uint32_t[::1] labels  # equal within a strong component
    cdef readonly double[::1] exits  # the chance that a step leaves the node's component
    cdef readonly int64_t traps
    cdef double[::1] shares, moving
    cdef int32_t[::1] order  # the components one after another, upstream first
    cdef Py_ssize_t size, largest
    cdef Pulse pulse

    def __init__(self, tails, heads, weights, lost):
        self.size, self.exits, self.pulse = len(lost), lost, Pulse()
        total = self._group(tails, heads, weights)
        self._find_exits(tails, heads, weights, total, self._find_components())

    cdef _group(self, const int32_t[::1] tails, const int32_t[::1] heads, const double[:] weights):
        """Group the arcs by head, without loops. Give each node's total weight."""
        cdef Py_ssize_t i, v, count = tails.shape[0]
        cdef Py_ssize_t prefetched = count - 2 * AHEAD if self.size > CACHED else 0
        cdef int64_t arc
        cdef int64_t[::1] first = np.zeros(self.size + 2, np.int64)
        cdef double[::1] moving = np.zeros(self.size), total = np.zeros(self.size)
        cdef double[::1] carry = np.zeros(self.size), shares = np.empty(count + 1)
        cdef int32_t[::1] grouped = np.empty(count + 1, np.int32)  # never empty
        with nogil:
            for i in range(count):
                if i % BATCH == 0:
                    self.pulse.spend(2 * BATCH)
                if tails[i] == heads[i]:
                    total[tails[i]] += weights[i]
                elif weights[i] > 0:
                    _add(&moving[tails[i]], &carry[tails[i]], weights[i])
                    first[<Py_ssize_t>heads[i] + 2] += 1
            for v in range(self.size):
                first[v + 2] += first[v + 1]
                moving[v] += carry[v] + self.exits[v]
                total[v] += moving[v]
                if total[v]:
                    moving[v], self.exits[v] = moving[v] / total[v], self.exits[v] / total[v]
                else:
                    moving[v] = self.exits[v] = 1
            for i in range(count):
                if i % BATCH == 0:
                    self.pulse.spend(4 * BATCH)
                if i < prefetched:
                    prefetch(&first[heads[i + 2 * AHEAD] + 1])
                    prefetch(&total[tails[i + AHEAD]])
                    arc = first[heads[i + AHEAD] + 1]
                    prefetch(&shares[arc])
                    prefetch(&grouped[arc])
                if tails[i] != heads[i] and weights[i] > 0:
                    arc = first[heads[i] + 1]
                    first[heads[i] + 1] = arc + 1
                    grouped[arc] = tails[i]
                    shares[arc] = _share(weights[i], total[tails[i]])
        self.first, self.tails, self.shares = first[:self.size + 1], grouped, shares
        self.moving = moving
        return total

    cdef _find_components(self):
        """Pearce's form of Tarjan's search, against the arcs. Give a mask of the nodes on cycles.

        A component's nodes come in the order in which the search leaves them, so that most arcs
        point forwards, which suits the sweeps. A label is 0 until its node is found, then the
        earliest time that it leads back to, and at last a number above all times.
        """
        cdef uint32_t[::1] labels = np.zeros(self.size, np.uint32)
        cdef uint32_t[::1] times = np.empty(self.size, np.uint32)
        cdef int32_t[::1] order = np.empty(self.size, np.int32)
        cdef int32_t[::1] path = np.empty(self.size, np.int32)
        cdef int32_t[::1] waiting = np.empty(self.size, np.int32)
        cdef int64_t[::1] next_arc = np.empty(self.size, np.int64)
        cdef uint8_t[::1] cyclic = np.zeros(self.size, np.uint8)
        cdef const int64_t[::1] first = self.first
        cdef const int32_t[::1] tails = self.tails
        cdef Py_ssize_t root, v, i, depth, begin, done = 0, waits = 0
        cdef int64_t arc, end
        cdef uint32_t low, time = 0, label = UINT32_MAX
        with nogil:
            for root in range(self.size):
                if first[root] + AHEAD < first[self.size]:
                    prefetch(&labels[tails[first[root] + AHEAD]])
                    prefetch(&first[tails[first[root] + AHEAD]])
                if labels[root]:
                    continue
                time += 1
                depth, path[0], next_arc[0] = 0, root, first[root]
                labels[root] = times[0] = time
                while depth >= 0:
                    v, arc = path[depth], next_arc[depth]
                    low, end = labels[v], first[v + 1]
                    while arc < end and labels[tails[arc]]:
                        low = min(low, labels[tails[arc]])
                        arc += 1
                    self.pulse.spend(2 + arc - next_arc[depth])
                    labels[v], next_arc[depth] = low, arc
                    if arc < end:
                        v, depth, time = tails[arc], depth + 1, time + 1
                        path[depth], next_arc[depth] = v, first[v]
                        labels[v] = times[depth] = time
                        continue
                    waiting[waits] = v
                    waits += 1
                    if low == times[depth]:
                        begin = waits - 1
                        while begin and labels[waiting[begin - 1]] >= low:
                            begin -= 1
                        for i in range(begin, waits):
                            order[done], labels[waiting[i]] = waiting[i], label
                            done += 1
                            if waits - begin > 1:
                                cyclic[waiting[i]] = True
                        self.largest = max(self.largest, waits - begin)
                        waits, label = begin, label - 1
                    depth -= 1
        self.labels, self.order = labels, order
        return cyclic

    cdef _find_exits(
        self, const int32_t[::1] tails, const int32_t[::1] heads, const double[:] weights,
        const double[::1] total, const uint8_t[::1] cyclic,
    ):
        cdef Py_ssize_t i, v
        if self.largest == 1:
            self.exits = self.moving
            return
        cdef double[::1] carry = np.zeros(self.size)
        with nogil:
            for i in range(tails.shape[0]):
                if i % BATCH == 0:
                    self.pulse.spend(2 * BATCH)
                v = tails[i]
                if cyclic[v] and self.labels[v] != self.labels[heads[i]] and weights[i] > 0:
                    _add(&self.exits[v], &carry[v], _share(weights[i], total[v]))
            for v in range(self.size):
                self.exits[v] = self.exits[v] + carry[v] if cyclic[v] else self.moving[v]

    cdef inline void _prefetch(self, const int32_t* nodes, const double* x) noexcept nogil:
        """Ask for what the nodes further on will need. There must be more than AHEAD."""
        cdef int64_t arc = self.first[nodes[AHEAD // 2]]
        prefetch(&self.first[nodes[AHEAD]])
        prefetch(&self.moving[nodes[AHEAD]])
        prefetch(&self.labels[nodes[AHEAD]])
        prefetch(&x[nodes[AHEAD]])
        prefetch(&self.tails[arc])
        prefetch(&self.shares[arc])

    cdef double _gather(
        self, Component part, const int32_t* nodes, int32_t* place, const double* x,
        double damping, double restart,
    ) except -1 nogil:
        """Write the equations of the nodes into ``part``. Give their total inflow."""
        cdef Py_ssize_t i, u, v
        cdef int64_t arc, count = 0
        cdef double inflow, carry, total = 0, total_carry = 0
        for i in range(part.size):
            place[nodes[i]] = i
        for i in range(part.size):
            if i + AHEAD < part.size:
                self._prefetch(nodes + i, x)
            v = nodes[i]
            inflow, carry = x[v], 0
            self.pulse.spend(4 + self.first[v + 1] - self.first[v])
            for arc in range(self.first[v], self.first[v + 1]):
                u = self.tails[arc]
                if self.labels[u] == self.labels[v]:
                    part.tails[count], part.shares[count] = place[u], damping * self.shares[arc]
                    count += 1
                else:
                    _add(&inflow, &carry, damping * self.shares[arc] * x[u])
            part.first[i + 1], part.inflow[i] = count, inflow + carry
            part.moving[i] = restart + damping * self.moving[v]
            part.leak[i] = restart + damping * self.exits[v]
            _add(&total, &total_carry, part.inflow[i])
        total += total_carry
        if total:
            for i in range(part.size):
                part.inflow[i] /= total
        return total

    def visits(
        self, prior, double damping, double restart, double residual, int64_t sweeps,
        bint eliminating, otherwise,
    ):
        """The visits of walkers who start by ``prior``. ``restart`` stands for ``1 - damping``.

        A component is eliminated if it is small and ``eliminating``, or swept until its relative
        residual is ``residual``, or else solved by ``otherwise(component)``.
        """
        scores = np.array(prior)
        cdef double[::1] x = scores, found = np.empty(self.largest)
        cdef double[::1] room = np.empty(min(self.largest, <Py_ssize_t>SMALL) ** 2)
        cdef int32_t[::1] place = np.empty(self.size, np.int32)
        cdef Component part = Component(
            np.zeros(self.largest + 1, np.int64),
            np.empty(self.tails.shape[0], np.int32),
            np.empty(self.tails.shape[0]),
            *np.empty((3, self.largest)),
        )
        cdef Py_ssize_t i, v, begin, end = 0
        cdef const int32_t* tails = &self.tails[0]
        cdef const double* shares = &self.shares[0]
        cdef double inflow, moving
        self.traps = 0
        with nogil:
            while end < self.size:
                if self.size > CACHED and end + AHEAD < self.size:
                    self._prefetch(&self.order[end], &x[0])
                begin, v, end = end, self.order[end], end + 1
                while end < self.size and self.labels[self.order[end]] == self.labels[v]:
                    end += 1
                if end - begin == 1:
                    self.pulse.spend(2 + self.first[v + 1] - self.first[v])
                    inflow = _arriving(tails, shares, &x[0], self.first[v], self.first[v + 1])
                    moving = restart + damping * self.moving[v]
                    x[v] = (x[v] + damping * inflow) / moving
                    self.traps += moving < trap and x[v] > 0
                    continue
                part.size = end - begin
                inflow = self._gather(part, &self.order[begin], &place[0], &x[0], damping, restart)
                if not inflow:
                    continue
                if (eliminating and part.size <= TINY) or not part.settle(
                    &found[0], residual, sweeps
                ):
                    if eliminating and part.size <= SMALL:
                        self.traps += part.eliminate(&found[0], &room[0])
                    else:
                        with gil:
                            np.asarray(found)[:part.size] = otherwise(part)
                for i in range(part.size):
                    x[self.order[begin + i]] = inflow * found[i]
        return scores
