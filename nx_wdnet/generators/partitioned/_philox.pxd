# Philox2x64-10 of Salmon, Moraes, Dror and Shaw (2011). It has no state: its 128 random bits are a
# function of a key and a counter of two words, so any of them can be computed alone.

from libc.stdint cimport int64_t, uint64_t


# This returns a product's high half and sets its low half. Asked for each, GCC multiplies twice.
cdef extern from "portable.h" nogil:
    """
    static inline uint64_t wd_full_product(uint64_t a, uint64_t b, uint64_t *low) {
    #ifdef __SIZEOF_INT128__
        unsigned __int128 product = (unsigned __int128)a * b;
        *low = (uint64_t)product;
        return (uint64_t)(product >> 64);
    #else
        *low = a * b;
        return wd_high_product(a, b);
    #endif
    }
    """
    uint64_t full_product "wd_full_product"(uint64_t a, uint64_t b, uint64_t* low) noexcept


cdef enum:
    PHILOX_ROUNDS = 10
    BITS_OF_DOUBLE = 53  # in its significand


cdef struct Words:
    uint64_t first
    uint64_t second


cdef inline Words philox_round(Words words, uint64_t key) noexcept nogil:
    cdef uint64_t multiplier = 0xD2B74407B1CE6E93ULL
    cdef uint64_t low
    cdef uint64_t high = full_product(multiplier, words.first, &low)
    return Words(first=high ^ key ^ words.second, second=low)


cdef inline Words philox(uint64_t first, uint64_t second, uint64_t key) noexcept nogil:
    """Return the two random words for the counter (first, second)."""
    cdef uint64_t key_increment = 0x9E3779B97F4A7C15ULL
    cdef Words words = Words(first=first, second=second)
    cdef int _round
    for _round in range(PHILOX_ROUNDS):
        words = philox_round(words, key)
        key += key_increment
    return words


cdef inline double as_uniform(uint64_t word) noexcept nogil:
    """Turn the highest bits of a random word into a uniform number in [0, 1)."""
    cdef int64_t bits = <int64_t>(word >> (64 - BITS_OF_DOUBLE))
    return bits * (1.0 / <double>(1LL << BITS_OF_DOUBLE))


cdef inline int64_t either(bint condition, int64_t if_true, int64_t if_false) noexcept nogil:
    """Return ``if_true if condition else if_false`` without a branch, for a random condition."""
    cdef int64_t mask = -<int64_t>condition
    return if_false ^ ((if_false ^ if_true) & mask)


cdef inline bint is_biased(uint64_t word, uint64_t count) noexcept nogil:
    """Tell whether Lemire's method rejects a word. The rest give exactly uniform numbers."""
    cdef uint64_t low_product = word * count
    # The first test only spares the division, which gives 2**64 modulo the count.
    return low_product < count and low_product < (-count) % count
