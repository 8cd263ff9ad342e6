# The one source of random bits in the kernels: Doty-Humphrey's SFC64, which NumPy also ships.
# It is inlined because a growth step takes several numbers and only tens of nanoseconds.

from libc.stdint cimport int64_t, uint64_t


cdef struct Random:
    uint64_t a, b, c, counter


cdef inline uint64_t next_word(Random* r) noexcept nogil:
    cdef uint64_t word = r.a + r.b + r.counter
    r.counter += 1
    r.a = r.b ^ (r.b >> 11)
    r.b = r.c + (r.c << 3)
    r.c = ((r.c << 24) | (r.c >> 40)) + word
    return word


cdef inline void seed_random(Random* r, const uint64_t* words) noexcept nogil:
    r.a, r.b, r.c, r.counter = words[0], words[1], words[2], 1
    for _ in range(12):
        next_word(r)


cdef inline double uniform(Random* r) noexcept nogil:
    """A multiple of 2**-53 in [0, 1)."""
    return <int64_t>(next_word(r) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int64_t below(Random* r, int64_t bound) noexcept nogil:
    """An integer in [0, bound), for bound < 2**53: the product cannot round up to the bound."""
    return <int64_t>(uniform(r) * bound)
