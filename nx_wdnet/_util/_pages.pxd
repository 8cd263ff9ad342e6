cdef extern from "pages.h":
    void ask_for_huge_pages "wd_ask_for_huge_pages"(void* start, size_t size) noexcept
