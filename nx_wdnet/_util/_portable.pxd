cdef extern from "portable.h" nogil:
    void prefetch "wd_prefetch"(const void* address) noexcept
