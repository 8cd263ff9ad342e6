# A running total of everything that was added to one sum, from which a node is drawn by its part.
#
# Every term is a sum of additions that fade: a count adds 1, and a last adds what its value lacks
# of 1. So to draw a node by its value is to draw one addition by what is left of it. Each entry has
# the total of the additions up to it, at each scale, as it stood at the entry's own time. Nothing
# is measured from a fixed origin, so nothing overflows.

from libc.stdint cimport int32_t, int64_t

from ..._util._random cimport Random, uniform
from ._contacts cimport resized
from ._memory cimport MAX_SCALES, Memory, faded


cdef enum:
    FIRST_ENTRIES = 4
    FOREVER = 0x7FFFFFFF


cdef struct Entry:
    # The running totals follow it in memory.
    double time
    int32_t node
    int32_t event  # Clearing at a later event voids the entry. It is FOREVER if nothing can.


cdef struct Ledger:
    char* entries
    int64_t count
    int64_t capacity


cdef inline size_t entry_size(Memory memory) noexcept nogil:
    return sizeof(Entry) + memory.scales * sizeof(double)


cdef inline Entry* entry_at(const Ledger* ledger, Memory memory, int64_t position) noexcept nogil:
    return <Entry*>(ledger.entries + position * entry_size(memory))


cdef inline double* running(const Entry* entry) noexcept nogil:
    return <double*>(entry + 1)


cdef inline int append(
    Ledger* ledger, Memory memory, int32_t node, int32_t event, const double* amounts
) except -1 nogil:
    """Enter an addition at the present time, with an amount for each scale."""
    cdef int64_t capacity
    if ledger.count == ledger.capacity:
        capacity = ledger.count + ledger.count // 2 + FIRST_ENTRIES
        ledger.entries = <char*>resized(ledger.entries, capacity * entry_size(memory))
        ledger.capacity = capacity

    cdef Entry* entry = entry_at(ledger, memory, ledger.count)
    cdef const Entry* previous
    cdef const double* left
    cdef int k
    entry[0] = Entry(time=memory.now, node=node, event=event)
    if ledger.count == 0:
        for k in range(memory.scales):
            running(entry)[k] = amounts[k]
    else:
        previous = entry_at(ledger, memory, ledger.count - 1)
        left = memory.fading(previous.time).left
        for k in range(memory.scales):
            running(entry)[k] = running(previous)[k] * left[k] + amounts[k]
    ledger.count += 1
    return 0


cdef inline double mass(const Ledger* ledger, Memory memory) noexcept nogil:
    """What is left now of all the additions."""
    if ledger.count == 0:
        return 0
    cdef const Entry* last = entry_at(ledger, memory, ledger.count - 1)
    cdef const double* left = memory.fading(last.time).left
    cdef double total = 0
    cdef int k
    for k in range(memory.scales):
        total += running(last)[k] * left[k]
    return total


cdef inline int draw_scale(const Entry* last, Memory memory, Random* random) noexcept nogil:
    cdef const double* relative = memory.fading(last.time).relative
    cdef double cumulative[MAX_SCALES]
    cdef double total = 0
    cdef int k
    for k in range(memory.scales):
        total += running(last)[k] * relative[k]
        cumulative[k] = total
    cdef double point = uniform(random) * total
    for k in range(memory.scales - 1):
        if point < cumulative[k]:
            return k
    return memory.scales - 1


cdef inline const Entry* draw_entry(
    const Ledger* ledger, Memory memory, Random* random
) noexcept nogil:
    """Draw a scale by its mass, and then the first entry whose total passes a random point."""
    cdef const Entry* last = entry_at(ledger, memory, ledger.count - 1)
    cdef int k = draw_scale(last, memory, random)
    cdef double point = uniform(random) * running(last)[k]

    # The entry lies after `low` and no later than `high`. Most are recent, so the search strides
    # back from the end, ever further, until it has overshot, and only then bisects.
    cdef int64_t low = -1
    cdef int64_t high = ledger.count - 1
    cdef int64_t stride = 1
    cdef int64_t probe
    cdef const Entry* entry
    while high - low > 1:
        probe = max(high - stride, (low + high) // 2)
        entry = entry_at(ledger, memory, probe)
        if running(entry)[k] * faded((entry.time - last.time) * memory.rates[k]) > point:
            high = probe
            stride = min(4 * stride, ledger.count)
        else:
            low = probe
    return entry_at(ledger, memory, high)
