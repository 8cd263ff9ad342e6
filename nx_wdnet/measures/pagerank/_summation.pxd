# Long sums of positive terms. Equal terms all round the same way, so at a hub the errors of a plain
# sum would pile up.

from libc.stdint cimport int32_t, int64_t


cdef enum:
    FEW_TERMS = 256  # A sum of so many needs no care.


cdef inline void add_compensated(double* total, double* carry, double term) noexcept nogil:
    """Add a term, and keep in ``carry`` what rounding takes from it. The sum is total + carry."""
    cdef double before = total[0]
    total[0] = before + term
    if before > FEW_TERMS * term:
        carry[0] += (before - total[0]) + term


cdef inline double arriving_flow(
    const int32_t* tails, const double* shares, const double* visits, int64_t start, int64_t stop
) noexcept nogil:
    """Sum, over a range of arcs, each arc's share of the visits to its tail."""
    cdef int64_t arc
    cdef double total = 0
    cdef double carry = 0
    if stop - start > FEW_TERMS:
        for arc in range(start, stop):
            add_compensated(&total, &carry, shares[arc] * visits[tails[arc]])
        return total + carry
    for arc in range(start, stop):
        total += shares[arc] * visits[tails[arc]]
    return total
