# Philox2x64-10 of Salmon, Moraes, Dror and Shaw (2011). It has no state: its 128 random bits are a
# function of a key and a counter of two words, so any of them can be computed alone.

from libc.stdint cimport int64_t, uint64_t

from nx_wdnet._util._portable cimport high_product


cdef enum:
    PHILOX_ROUNDS = 10
    BITS_OF_DOUBLE = 53  # in its significand


cdef struct Words:
    uint64_t first
    uint64_t second


cdef inline Words philox_round(Words words, uint64_t key) noexcept nogil:
    cdef uint64_t multiplier = 0xD2B74407B1CE6E93ULL
    cdef uint64_t high = high_product(multiplier, words.first)
    cdef uint64_t low = multiplier * words.first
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
