"""Solve for a walker's expected visits to the nodes of one strong component.

The visits solve ``visits[v] * moving[v] = inflow[v] + sum(visits[u] * share)``, over the arcs from
u to v. Loops are left out: ``moving`` is the chance of not taking one, and ``leak`` that of leaving
the component. Both are sums of positive terms, never 1 less the rest, so they keep their digits
however small they are.
"""

cimport cython
from libc.math cimport fabs, pow
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures.pagerank._summation cimport add_compensated, arriving_flow


cdef enum:
    SWEEP_BUDGET = 300  # Sweeps give up once they are forecast to need more than this.
    FORECAST_PERIOD = 10  # sweeps from one forecast to the next

#: A walker that gets away from a node with a smaller chance than this is trapped.
TRAP = 1e-230
cdef double TRAP_CHANCE = TRAP


cdef int factorise(Py_ssize_t size, double* moves, double* leak) noexcept nogil:
    """Eliminate the nodes in turn, in place, and return the number of traps.

    This is Grassmann, Taksar and Heyman's form of Gaussian elimination, which subtracts nothing.
    Each pivot, the chance of getting away from a node, is found as a sum and put on the diagonal.
    """
    cdef Py_ssize_t node, tail, head
    cdef double pivot, share
    cdef double* row
    cdef int traps = 0
    for node in range(size):
        row = moves + node * size
        pivot = leak[node]
        for head in range(node + 1, size):
            pivot += row[head]
        if pivot < TRAP_CHANCE:
            traps += 1
        row[node] = pivot
        leak[node] /= pivot
        for head in range(node + 1, size):
            row[head] /= pivot

        # A walker who would step onto this node goes straight to where it would go from there.
        for tail in range(node + 1, size):
            share = moves[tail * size + node]
            if share != 0:
                leak[tail] += share * leak[node]
                for head in range(node + 1, size):
                    moves[tail * size + head] += share * row[head]
    return traps


cdef void substitute(Py_ssize_t size, const double* factors, double* flow) noexcept nogil:
    """Turn an inflow into visits, in place, by the matrix that `factorise` has left."""
    cdef Py_ssize_t node, later
    cdef double arriving
    for node in range(size):
        arriving = flow[node]
        for later in range(node + 1, size):
            flow[later] += arriving * factors[node * size + later]
    for node in range(size - 1, -1, -1):
        arriving = flow[node]
        for later in range(node + 1, size):
            arriving += flow[later] * factors[later * size + node]
        flow[node] = arriving / factors[node * size + node]


def eliminate(*, double[:, ::1] moves, double[::1] leak, double[:, ::1] flows):
    """Turn each row of ``flows`` from an inflow into visits, and return the number of traps.

    A row of ``moves`` is a tail, and the diagonal is ignored. All three arrays are overwritten.
    """
    cdef Py_ssize_t size = leak.shape[0]
    cdef Py_ssize_t row
    cdef int traps
    with nogil:
        traps = factorise(size, &moves[0, 0], &leak[0])
        for row in range(flows.shape[0]):
            substitute(size, &moves[0, 0], &flows[row, 0])
    return traps


@cython.final
cdef class ComponentEquations:
    """A strong component's equations, with the arcs grouped by head. The inflow sums to 1."""

    def __init__(self, *, offsets, tails, shares, moving, leak, inflow):
        self.size = len(leak)
        self.offsets = offsets
        self.tails = tails
        self.shares = shares
        self.moving = moving
        self.leak = leak
        self.inflow = inflow
        self.pulse = Pulse()

    def sweep(self, double[::1] visits):
        """Sweep in place. Return the relative residual, and what to divide the visits by."""
        cdef double residual, leaked
        with nogil:
            residual = self.gauss_seidel(&visits[0], &leaked)
        return residual, leaked

    cdef double gauss_seidel(self, double* visits, double* leaked) except -1 nogil:
        """Make one sweep in place, in which the walkers who leak come back by the inflow.

        The sweeps then need only find the proportions of the visits, and not wait for their total
        to build up. Return a bound on the residual of ``visits / leaked``, relative to its sum.
        """
        cdef const int32_t* tails = &self.tails[0]
        cdef const double* shares = &self.shares[0]
        cdef Py_ssize_t v
        cdef double arriving, updated
        cdef double change = 0
        cdef double total = 0
        cdef double returning = 0
        cdef double carry = 0
        for v in range(self.size):
            add_compensated(&returning, &carry, self.leak[v] * visits[v])
        returning += carry
        for v in range(self.size):
            self.pulse.spend(1 + self.offsets[v + 1] - self.offsets[v])
            arriving = arriving_flow(tails, shares, visits, self.offsets[v], self.offsets[v + 1])
            updated = (arriving + returning * self.inflow[v]) / self.moving[v]
            change += fabs(updated - visits[v]) * self.moving[v]
            total += fabs(updated)
            visits[v] = updated
        leaked[0] = returning
        return change / total

    cdef int solve_by_sweeps(
        self, double* visits, double max_residual, int64_t max_sweeps
    ) except -1 nogil:
        """Return whether sweeps find the visits. They give up as soon as they look too slow."""
        cdef Py_ssize_t v
        cdef int64_t sweep, periods_left
        cdef double residual, leaked, forecast
        cdef double earlier_residual = 0
        for v in range(self.size):
            visits[v] = self.inflow[v]
        for sweep in range(max_sweeps):
            residual = self.gauss_seidel(visits, &leaked)
            if residual <= max_residual:
                for v in range(self.size):
                    visits[v] /= leaked
                return True
            if sweep % FORECAST_PERIOD != FORECAST_PERIOD - 1:
                continue
            if earlier_residual != 0:
                # The residual is taken to shrink in each period as it did in the last.
                periods_left = (SWEEP_BUDGET - sweep) // FORECAST_PERIOD
                forecast = residual * pow(residual / earlier_residual, periods_left)
                if forecast > max_residual:
                    return False
            earlier_residual = residual
        return False

    cdef int solve_by_elimination(self, double* visits, double* moves) except -1 nogil:
        """Find the visits, and return the number of traps. ``moves`` is room for a dense matrix."""
        cdef Py_ssize_t size = self.size
        cdef Py_ssize_t entry, v
        cdef int64_t arc
        self.pulse.spend(size * size * size // 8)
        for entry in range(size * size):
            moves[entry] = 0
        for v in range(size):
            visits[v] = self.inflow[v]
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                moves[self.tails[arc] * size + v] += self.shares[arc]
        cdef int traps = factorise(size, moves, &self.leak[0])
        substitute(size, moves, visits)
        return traps
