"""Find a graph's strong components, in the order in which a walk can pass through them."""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    AHEAD = 16  # arcs between a prefetch and its use


@cython.final
cdef class StrongComponents:
    """The strong components of arcs that are grouped by head. See _components.pxd."""

    def __init__(self, offsets, tails, Pulse pulse):
        size = len(offsets) - 1
        self.labels = np.zeros(size, np.uint32)
        self.order = np.empty(size, np.int32)
        self.is_cyclic = np.zeros(size, np.uint8)
        self.search(offsets, tails, pulse)

    cdef search(self, const int64_t[::1] offsets, const int32_t[::1] tails, Pulse pulse):
        """Run Pearce's form of Tarjan's depth-first search, against the arcs.

        A label is 0 until its node is found. It is then the earliest time of discovery that the
        node leads back to, and at last its component's number, which is above all times.

        A component's nodes come in the order in which the search leaves them, so that most arcs
        point forwards, which suits Gauss-Seidel sweeps.
        """
        cdef Py_ssize_t size = offsets.shape[0] - 1
        cdef uint32_t[::1] labels = self.labels
        cdef int32_t[::1] order = self.order
        cdef uint8_t[::1] is_cyclic = self.is_cyclic

        # The path of the search has a node at each depth, with its time and its next arc.
        cdef int32_t[::1] path = np.empty(size, np.int32)
        cdef uint32_t[::1] found_at = np.empty(size, np.uint32)
        cdef int64_t[::1] next_arc = np.empty(size, np.int64)
        # The stack holds the nodes that the search has left, until their component is complete.
        cdef int32_t[::1] stack = np.empty(size, np.int32)

        cdef Py_ssize_t root, node, depth, bottom, i
        cdef Py_ssize_t height = 0
        cdef Py_ssize_t num_ordered = 0
        cdef int64_t arc, stop
        cdef uint32_t earliest
        cdef uint32_t time = 0
        cdef uint32_t component = UINT32_MAX
        with nogil:
            for root in range(size):
                if offsets[root] + AHEAD < offsets[size]:
                    prefetch(&labels[tails[offsets[root] + AHEAD]])
                    prefetch(&offsets[tails[offsets[root] + AHEAD]])
                if labels[root] != 0:
                    continue
                time += 1
                depth = 0
                path[0] = root
                next_arc[0] = offsets[root]
                found_at[0] = time
                labels[root] = time
                while depth >= 0:
                    # Pass over the arcs from nodes that have been found.
                    node = path[depth]
                    arc = next_arc[depth]
                    stop = offsets[node + 1]
                    earliest = labels[node]
                    while arc < stop and labels[tails[arc]] != 0:
                        earliest = min(earliest, labels[tails[arc]])
                        arc += 1
                    pulse.spend(2 + arc - next_arc[depth])
                    labels[node] = earliest
                    next_arc[depth] = arc

                    # Descend to a new node, if there is one.
                    if arc < stop:
                        node = tails[arc]
                        time += 1
                        depth += 1
                        path[depth] = node
                        next_arc[depth] = offsets[node]
                        found_at[depth] = time
                        labels[node] = time
                        continue

                    # Leave the node. If it leads back to no earlier one, it completes a component.
                    stack[height] = node
                    height += 1
                    if earliest == found_at[depth]:
                        bottom = height - 1
                        while bottom > 0 and labels[stack[bottom - 1]] >= earliest:
                            bottom -= 1
                        for i in range(bottom, height):
                            labels[stack[i]] = component
                            order[num_ordered] = stack[i]
                            num_ordered += 1
                            if height - bottom > 1:
                                is_cyclic[stack[i]] = True
                        self.largest = max(self.largest, height - bottom)
                        height = bottom
                        component -= 1
                    depth -= 1
