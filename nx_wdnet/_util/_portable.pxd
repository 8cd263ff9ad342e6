from libc.stdint cimport uint64_t


cdef extern from "portable.h" nogil:
    void prefetch "wd_prefetch"(const void* address) noexcept
    uint64_t high_product "wd_high_product"(uint64_t a, uint64_t b) noexcept
    int lowest_bit "wd_lowest_bit"(unsigned int bits) noexcept
