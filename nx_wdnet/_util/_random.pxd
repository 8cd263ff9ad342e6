# The one source of random bits in the kernels: Doty-Humphrey's SFC64, which NumPy also ships.
# It is inlined because a growth step takes several numbers and only tens of nanoseconds.

from libc.stdint cimport int64_t, uint64_t


cdef struct Random:
    uint64_t a, b, c, counter


cdef inline uint64_t next_word(Random* r) noexcept nogil:
    """Return 64 random bits. The shifts and the rotation by 24 bits are those that define SFC64."""
    cdef uint64_t word = r.a + r.b + r.counter
    r.counter += 1
    r.a = r.b ^ (r.b >> 11)
    r.b = r.c + (r.c << 3)
    r.c = ((r.c << 24) | (r.c >> 40)) + word
    return word


cdef inline void seed_random(Random* r, const uint64_t* words) noexcept nogil:
    """Start a stream from three words. As in NumPy, 12 rounds mix them before any is used."""
    r.a = words[0]
    r.b = words[1]
    r.c = words[2]
    r.counter = 1
    for _ in range(12):
        next_word(r)


cdef inline double uniform(Random* r) noexcept nogil:
    """Draw a multiple of 2**-53 in [0, 1), since a double has 53 significant bits."""
    cdef double spacing = 1.0 / 9007199254740992.0  # This is 2**-53.
    cdef int64_t top_bits = <int64_t>(next_word(r) >> (64 - 53))
    return top_bits * spacing


cdef inline int64_t below(Random* r, int64_t bound) noexcept nogil:
    """Draw an integer in [0, bound). For bound < 2**53 the product cannot round up to the bound."""
    return <int64_t>(uniform(r) * bound)
