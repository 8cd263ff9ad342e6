/* Huge pages. A fault for each 4 KiB of fresh memory can cost more than the work done in it. */
#ifndef WD_PAGES_H
#define WD_PAGES_H

#include <Python.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#if defined(MADV_HUGEPAGE) && defined(__GNUC__)

/* Only advice, which the system is free to ignore. */
static inline void wd_advise(void *start, size_t bytes) {
    size_t skip = -(size_t)start % 4096;
    if (bytes > skip) madvise((char *)start + skip, bytes - skip, MADV_HUGEPAGE);
}

/* Python takes the memory of small objects in arenas, each smaller than a huge page. While a thread
   has batching on, it takes several at once from the same allocator. They lie side by side, so
   huge pages can span them, and each is freed as any other. */
#define WD_BATCH 16
static PyObjectArenaAllocator wd_usual;
static __thread struct {
    int on, left;
    size_t size;
    void *spare[WD_BATCH];
} wd_batch;
static int wd_batches; /* that are open, in all threads; guarded by the GIL */

static inline void *wd_next_arena(void *context, size_t size) {
    if (wd_batch.on && !wd_batch.left) {
        wd_batch.size = size;
        while (wd_batch.left < WD_BATCH) {
            void *arena = wd_usual.alloc(context, size);
            if (!arena) break;
            wd_advise(arena, size);
            wd_batch.spare[wd_batch.left++] = arena;
        }
    }
    if (wd_batch.left && size == wd_batch.size) return wd_batch.spare[--wd_batch.left];
    return wd_usual.alloc(context, size);
}

static inline void wd_start_batching(void) {
    PyObjectArenaAllocator allocator;
    PyObject_GetArenaAllocator(&allocator);
    if (!wd_usual.alloc) wd_usual = allocator;
    if (allocator.alloc == wd_usual.alloc) { /* or else it is ours, or a profiler's to leave be */
        allocator.alloc = wd_next_arena;
        PyObject_SetArenaAllocator(&allocator);
    }
    wd_batch.on++, wd_batches++;
}

static inline void wd_stop_batching(void) {
    PyObjectArenaAllocator allocator;
    PyObject_GetArenaAllocator(&allocator);
    while (wd_batch.left)
        wd_usual.free(wd_usual.ctx, wd_batch.spare[--wd_batch.left], wd_batch.size);
    wd_batch.on--, wd_batches--;
    if (!wd_batches && allocator.alloc == wd_next_arena) PyObject_SetArenaAllocator(&wd_usual);
}

#else
#define wd_advise(start, bytes) ((void)0)
#define wd_start_batching() ((void)0)
#define wd_stop_batching() ((void)0)
#endif

/* For a block of its own, as NumPy does for its arrays. */
#define wd_ask_for_huge_pages(start, bytes) \
    do { if ((size_t)(bytes) >= (size_t)1 << 22) wd_advise(start, bytes); } while (0)

#endif
