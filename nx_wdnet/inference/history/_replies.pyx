"""Match replies with the edges that they answer."""

from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def match_replies(
    *,
    const int64_t[::1] order,
    const int32_t[::1] source,
    const int32_t[::1] target,
    const double[::1] times,
    double span,
    int64_t initial_edges,
):
    """For each edge, the edge that it answers, or -1: the earliest that waits within the span.

    ``order`` lists the edges by their pair of nodes, and then by time. A reply is not itself
    answered. One in the initial graph ends the wait of its edge, but is not reported.
    """
    cdef int64_t[::1] answers = np.full(source.shape[0], -1, dtype=np.int64)
    # The edges that wait for a reply are queue[head:tail]. They all have the same source and
    # target, since an edge the other way would have answered one of them.
    cdef int64_t[::1] queue = np.empty(order.shape[0], dtype=np.int64)
    cdef int64_t head = 0
    cdef int64_t tail = 0
    cdef int64_t i, edge, earliest
    cdef Pulse pulse = Pulse()
    with nogil:
        for i in range(order.shape[0]):
            pulse.spend(3)
            edge = order[i]
            while head < tail and times[edge] - times[queue[head]] > span:
                head += 1
            if head < tail:
                earliest = queue[head]
                if source[earliest] == target[edge] and target[earliest] == source[edge]:
                    if edge >= initial_edges:
                        answers[edge] = earliest
                    head += 1
                    continue
                if source[earliest] != source[edge] or target[earliest] != target[edge]:
                    head = tail  # The edges of another pair of nodes begin here.
            queue[tail] = edge
            tail += 1
    return np.asarray(answers)
