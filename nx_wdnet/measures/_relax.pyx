"""Kernels for PageRank's linear system. ``moves`` is a transition matrix in CSR form."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np

from nx_wdnet.graph._grouping import group_by


cdef enum:
    COLOURS = 4


def drain(moves, double damping, double[::1] scores):
    """Pass scores on in topological order, in place. Give the mask of nodes after a cycle."""
    cdef const int64_t[::1] first_arc = moves.indptr.astype(np.int64, copy=False)
    cdef const int32_t[::1] heads = moves.indices.astype(np.int32, copy=False)
    cdef const double[::1] shares = moves.data
    arcs_due = np.bincount(moves.indices, minlength=scores.shape[0]).astype(np.int32)
    cdef int32_t[::1] due = arcs_due
    sources = np.flatnonzero(arcs_due == 0).astype(np.int32)
    cdef int32_t[::1] queue = np.append(sources, np.empty(len(arcs_due) - len(sources), np.int32))
    cdef int64_t arc, done = 0, queued = len(sources)
    cdef int32_t tail, head
    cdef Pulse pulse = Pulse()
    with nogil:
        while done < queued:
            tail, done = queue[done], done + 1
            pulse.spend(1 + first_arc[tail + 1] - first_arc[tail])
            for arc in range(first_arc[tail], first_arc[tail + 1]):
                head = heads[arc]
                scores[head] += damping * shares[arc] * scores[tail]
                due[head] -= 1
                if due[head] == 0:
                    queue[queued], queued = head, queued + 1
    return arcs_due > 0


@cython.final
cdef class Relaxation:
    """Gauss-Seidel sweeps, which improve ``scores`` in place.

    The nodes take turns in four colours, by their index modulo 4. Node by node would take hardly
    fewer sweeps, and this way a colour's arcs stay in the order of their tails, as suits the cache.
    """

    cdef const int64_t[::1] first_arc  # into each colour
    cdef const int32_t[::1] tails, heads  # a head is counted within its colour
    cdef const double[::1] shares, prior, leaving
    cdef double[::1] scores, arriving
    cdef double damping
    cdef Pulse pulse

    def __init__(self, moves, double damping, prior, scores):
        arcs = moves.tocoo(copy=False)
        tails, heads = (ends.astype(np.int32, copy=False) for ends in arcs.coords)
        loops = np.flatnonzero(tails == heads)
        colours = heads & (COLOURS - 1)
        colours[loops] = COLOURS  # which has no turn, since a loop is solved for
        self.first_arc, order = group_by(colours, COLOURS + 1)
        self.tails, self.heads = tails[order], heads[order] // COLOURS
        self.shares = arcs.data[order]
        self.leaving = 1.0 - damping * np.bincount(heads[loops], arcs.data[loops], len(prior))
        self.damping, self.prior, self.pulse = damping, prior, Pulse()
        self.scores, self.arriving = scores, np.zeros(len(prior) // COLOURS + 1)

    def sweep(self, double restarting):
        """Give the total change. ``restarting`` is the score that is spread over the prior."""
        cdef Py_ssize_t colour, i, node, size = self.scores.shape[0]
        cdef int64_t arc
        cdef double score, change = 0
        with nogil:
            for colour in range(COLOURS):
                self.pulse.spend(self.first_arc[colour + 1] - self.first_arc[colour])
                for arc in range(self.first_arc[colour], self.first_arc[colour + 1]):
                    score = self.scores[self.tails[arc]]
                    self.arriving[self.heads[arc]] += self.shares[arc] * score
                for i in range((size - colour + COLOURS - 1) // COLOURS):
                    node = COLOURS * i + colour
                    score = self.damping * self.arriving[i] + restarting * self.prior[node]
                    score /= self.leaving[node]
                    change += fabs(score - self.scores[node])
                    self.scores[node], self.arriving[i] = score, 0
        return change
