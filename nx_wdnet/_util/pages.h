/* Ask for huge pages under a buffer of our own. A page fault for each 4 KiB of fresh memory can
   cost more than the work that is done in it. */
#ifndef WD_PAGES_H
#define WD_PAGES_H

#include <Python.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#define WD_PAGE_BYTES ((size_t)4096)
/* NumPy asks for huge pages for its arrays from the same size on. */
#define WD_LARGE_BUFFER_BYTES ((size_t)4 << 20)

/* This is only advice, which the system is free to ignore. */
static inline void wd_ask_for_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes >= WD_LARGE_BUFFER_BYTES) {
        /* madvise takes only an address at which a page begins. */
        size_t to_next_page = (WD_PAGE_BYTES - (size_t)start % WD_PAGE_BYTES) % WD_PAGE_BYTES;
        madvise((char *)start + to_next_page, bytes - to_next_page, MADV_HUGEPAGE);
    }
#else
    (void)start;
    (void)bytes;
#endif
}

#endif
