"""Count a walker's expected visits to each node, until it restarts or is lost.

A walker never returns to a strong component that it has left. The components are therefore solved
one after another, upstream first, and what leaves one is the inflow of those further down.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures.pagerank._components cimport StrongComponents
from nx_wdnet.measures.pagerank._equations cimport ComponentEquations
from nx_wdnet.measures.pagerank._summation cimport add_compensated, arriving_flow

import numpy as np

from ._equations import TRAP


cdef enum:
    TINY_COMPONENT = 24  # the most nodes that are eliminated without trying sweeps
    SMALL_COMPONENT = 128  # the most nodes that are eliminated here if sweeps are slow
    AHEAD = 16  # arcs or nodes between a prefetch and its use
    CACHED_NODES = 4096  # Up to so many nodes, prefetching does not pay.
    BLOCK = 1024  # arcs from one check for Ctrl-C to the next

cdef double TRAP_CHANCE = TRAP


cdef inline double share_of(double weight, double total) noexcept nogil:
    """Return the chance of taking an arc, which must not underflow to 0 and so remove the arc."""
    cdef double least_share = 1e-300
    return max(weight / total, least_share)


@cython.final
cdef class PageRankWalk:
    """A walk along arcs in proportion to their weights.

    ``lost`` is each node's weight of leaving the graph, which a node without arcs always does.
    It is overwritten.
    """

    cdef Py_ssize_t size
    cdef readonly int64_t[::1] offsets  # where the arcs into each node start; loops are left out
    cdef readonly int32_t[::1] tails
    cdef double[::1] shares  # the chance that a step from the tail takes the arc
    cdef double[::1] moving  # the chance that a step takes no loop
    cdef readonly double[::1] exits  # the chance that a step leaves the node's component
    cdef readonly StrongComponents components
    cdef readonly int64_t traps  # how many the last call of `visits` met
    cdef Pulse pulse

    def __init__(
        self,
        *,
        const int32_t[::1] tails,
        const int32_t[::1] heads,
        const double[:] weights,
        double[::1] lost,
    ):
        self.size = lost.shape[0]
        self.exits = lost
        self.pulse = Pulse()
        cdef double[::1] strengths = np.zeros(self.size)
        cdef int64_t[::1] offsets = np.zeros(self.size + 2, np.int64)
        self.sum_weights(tails, heads, weights, strengths, offsets)
        self.group_by_head(tails, heads, weights, strengths, offsets)
        self.components = StrongComponents(self.offsets, self.tails, self.pulse)
        self.find_exits(tails, heads, weights, strengths)

    cdef sum_weights(
        self,
        const int32_t[::1] tails,
        const int32_t[::1] heads,
        const double[:] weights,
        double[::1] strengths,
        int64_t[::1] offsets,
    ):
        """Fill ``strengths`` and ``moving``, and turn ``exits`` from weights into chances.

        Put the start of the arcs into v in ``offsets[v + 1]``.
        """
        cdef double[::1] moving = np.zeros(self.size)
        cdef double[::1] carry = np.zeros(self.size)
        cdef Py_ssize_t i, v
        with nogil:
            for i in range(tails.shape[0]):
                if i % BLOCK == 0:
                    self.pulse.spend(2 * BLOCK)
                if tails[i] == heads[i]:
                    strengths[tails[i]] += weights[i]
                elif weights[i] > 0:
                    add_compensated(&moving[tails[i]], &carry[tails[i]], weights[i])
                    offsets[<Py_ssize_t>heads[i] + 2] += 1
            for v in range(self.size):
                offsets[v + 2] += offsets[v + 1]
                moving[v] += carry[v] + self.exits[v]
                strengths[v] += moving[v]
                if strengths[v] == 0:
                    moving[v] = 1
                    self.exits[v] = 1
                else:
                    moving[v] /= strengths[v]
                    self.exits[v] /= strengths[v]
        self.moving = moving

    cdef group_by_head(
        self,
        const int32_t[::1] tails,
        const int32_t[::1] heads,
        const double[:] weights,
        const double[::1] strengths,
        int64_t[::1] offsets,
    ):
        """Put each arc in its head's row, which moves ``offsets[v + 1]`` to the row's end."""
        cdef Py_ssize_t num_arcs = tails.shape[0]
        # The spare entry gives these arrays an address even if there are no arcs.
        cdef int32_t[::1] grouped_tails = np.empty(num_arcs + 1, np.int32)
        cdef double[::1] shares = np.empty(num_arcs + 1)
        cdef Py_ssize_t prefetch_until = 0
        if self.size > CACHED_NODES:
            prefetch_until = num_arcs - 2 * AHEAD
        cdef Py_ssize_t i
        cdef int64_t slot
        with nogil:
            for i in range(num_arcs):
                if i % BLOCK == 0:
                    self.pulse.spend(4 * BLOCK)
                if i < prefetch_until:
                    prefetch(&offsets[heads[i + 2 * AHEAD] + 1])
                    prefetch(&strengths[tails[i + AHEAD]])
                    slot = offsets[heads[i + AHEAD] + 1]
                    prefetch(&shares[slot])
                    prefetch(&grouped_tails[slot])
                if tails[i] != heads[i] and weights[i] > 0:
                    slot = offsets[heads[i] + 1]
                    offsets[heads[i] + 1] = slot + 1
                    grouped_tails[slot] = tails[i]
                    shares[slot] = share_of(weights[i], strengths[tails[i]])
        self.offsets = offsets[:self.size + 1]
        self.tails = grouped_tails
        self.shares = shares

    cdef find_exits(
        self,
        const int32_t[::1] tails,
        const int32_t[::1] heads,
        const double[:] weights,
        const double[::1] strengths,
    ):
        """Add to ``exits`` the chances of the arcs that lead to another component."""
        # A node that is a component by itself is left by every step that takes no loop.
        if self.components.largest == 1:
            self.exits = self.moving
            return
        cdef const uint32_t[::1] labels = self.components.labels
        cdef const uint8_t[::1] is_cyclic = self.components.is_cyclic
        cdef double[::1] carry = np.zeros(self.size)
        cdef Py_ssize_t i, v
        with nogil:
            for i in range(tails.shape[0]):
                if i % BLOCK == 0:
                    self.pulse.spend(2 * BLOCK)
                v = tails[i]
                if is_cyclic[v] and labels[v] != labels[heads[i]] and weights[i] > 0:
                    add_compensated(&self.exits[v], &carry[v], share_of(weights[i], strengths[v]))
            for v in range(self.size):
                if is_cyclic[v]:
                    self.exits[v] += carry[v]
                else:
                    self.exits[v] = self.moving[v]

    cdef inline void prefetch_nodes(
        self, const int32_t* nodes, const uint32_t* labels, const double* visits
    ) noexcept nogil:
        """Ask for what the nodes further on will need. There must be more than AHEAD of them."""
        cdef int64_t arc = self.offsets[nodes[AHEAD // 2]]
        prefetch(&self.offsets[nodes[AHEAD]])
        prefetch(&self.moving[nodes[AHEAD]])
        prefetch(&labels[nodes[AHEAD]])
        prefetch(&visits[nodes[AHEAD]])
        prefetch(&self.tails[arc])
        prefetch(&self.shares[arc])

    cdef inline int solve_lone_node(
        self, Py_ssize_t v, double* visits, double damping, double restart
    ) except -1 nogil:
        """Turn the prior of a node that is a component by itself into its visits."""
        cdef int64_t start = self.offsets[v]
        cdef int64_t stop = self.offsets[v + 1]
        self.pulse.spend(2 + stop - start)
        cdef double arriving = arriving_flow(&self.tails[0], &self.shares[0], visits, start, stop)
        cdef double moving = restart + damping * self.moving[v]
        visits[v] = (visits[v] + damping * arriving) / moving
        if moving < TRAP_CHANCE and visits[v] > 0:
            self.traps += 1
        return 0

    cdef double write_equations(
        self,
        ComponentEquations equations,
        const int32_t* nodes,
        int32_t* place,
        const double* visits,
        double damping,
        double restart,
    ) except -1 nogil:
        """Write the equations of a component's nodes, and return their total inflow.

        ``visits`` is final for the nodes upstream, and still holds the prior for these.
        ``place`` is room for each node's number within its component.
        """
        cdef const uint32_t* labels = &self.components.labels[0]
        cdef Py_ssize_t i, u, v
        cdef int64_t arc
        cdef int64_t num_arcs = 0
        cdef double inflow, carry
        cdef double total = 0
        cdef double total_carry = 0
        for i in range(equations.size):
            place[nodes[i]] = i
        for i in range(equations.size):
            if i + AHEAD < equations.size:
                self.prefetch_nodes(nodes + i, labels, visits)
            v = nodes[i]
            inflow = visits[v]
            carry = 0
            self.pulse.spend(4 + self.offsets[v + 1] - self.offsets[v])
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.tails[arc]
                if labels[u] == labels[v]:
                    equations.tails[num_arcs] = place[u]
                    equations.shares[num_arcs] = damping * self.shares[arc]
                    num_arcs += 1
                else:
                    add_compensated(&inflow, &carry, damping * self.shares[arc] * visits[u])
            equations.offsets[i + 1] = num_arcs
            equations.inflow[i] = inflow + carry
            equations.moving[i] = restart + damping * self.moving[v]
            equations.leak[i] = restart + damping * self.exits[v]
            add_compensated(&total, &total_carry, equations.inflow[i])
        total += total_carry
        if total != 0:
            for i in range(equations.size):
                equations.inflow[i] /= total
        return total

    cdef ComponentEquations room_for_equations(self):
        """Return equations whose arrays are long enough for any of the components."""
        largest = self.components.largest
        return ComponentEquations(
            offsets=np.zeros(largest + 1, np.int64),
            tails=np.empty(self.tails.shape[0], np.int32),
            shares=np.empty(self.tails.shape[0]),
            moving=np.empty(largest),
            leak=np.empty(largest),
            inflow=np.empty(largest),
        )

    def visits(
        self,
        prior,
        *,
        double damping,
        double restart,
        double max_residual,
        int64_t max_sweeps,
        bint may_eliminate,
        fallback,
    ):
        """Return the visits of walkers who start by ``prior``. ``restart`` is ``1 - damping``.

        A component is swept until its relative residual is ``max_residual``. A small one may be
        eliminated instead. What neither method solves goes to ``fallback(equations)``.
        """
        result = np.array(prior)
        cdef double[::1] visits = result
        cdef const int32_t[::1] order = self.components.order
        cdef const uint32_t[::1] labels = self.components.labels
        cdef ComponentEquations equations = self.room_for_equations()
        cdef Py_ssize_t largest = self.components.largest
        cdef double[::1] solution = np.empty(largest)  # for an inflow of 1
        cdef double[::1] dense = np.empty(min(largest, <Py_ssize_t>SMALL_COMPONENT) ** 2)
        cdef int32_t[::1] place = np.empty(self.size, np.int32)
        cdef Py_ssize_t i, start
        cdef Py_ssize_t stop = 0
        cdef double inflow
        cdef bint is_solved
        self.traps = 0
        with nogil:
            while stop < self.size:
                # The next component is order[start:stop].
                start = stop
                if self.size > CACHED_NODES and start + AHEAD < self.size:
                    self.prefetch_nodes(&order[start], &labels[0], &visits[0])
                stop = start + 1
                while stop < self.size and labels[order[stop]] == labels[order[start]]:
                    stop += 1
                if stop - start == 1:
                    self.solve_lone_node(order[start], &visits[0], damping, restart)
                    continue

                equations.size = stop - start
                inflow = self.write_equations(
                    equations, &order[start], &place[0], &visits[0], damping, restart
                )
                if inflow == 0:
                    continue

                is_solved = False
                if not may_eliminate or equations.size > TINY_COMPONENT:
                    is_solved = equations.solve_by_sweeps(&solution[0], max_residual, max_sweeps)
                if not is_solved:
                    if may_eliminate and equations.size <= SMALL_COMPONENT:
                        self.traps += equations.solve_by_elimination(&solution[0], &dense[0])
                    else:
                        with gil:
                            np.asarray(solution)[:equations.size] = fallback(equations)
                for i in range(equations.size):
                    visits[order[start + i]] = inflow * solution[i]
        return result
