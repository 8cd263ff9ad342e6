/* The loops over the rates of an aging, in which a fit with a power law spends most of its time.
 *
 * Each is compiled a second time for AVX, where the compiler can, and the processor decides which
 * runs. Both versions do the same operations in the same order, so their results are equal. */
#ifndef WD_RATE_LOOPS_H
#define WD_RATE_LOOPS_H

#if defined(__GNUC__)
#define WD_RATE_LOOP static inline __attribute__((always_inline))
#else
#define WD_RATE_LOOP static inline
#endif

/* This keeps sums clear of subnormal numbers, which are slow. */
#define WD_SUM_FLOOR 1e-200

WD_RATE_LOOP void wd_fade_loop(double *__restrict sums, const double *__restrict decays, int size) {
    for (int k = 0; k < size; k++) {
        sums[k] = sums[k] * decays[k] + WD_SUM_FLOOR;
    }
}

WD_RATE_LOOP void wd_add_loop(
    double *__restrict sums, const double *__restrict decays, double term, int size
) {
    for (int k = 0; k < size; k++) {
        sums[k] += term * decays[k];
    }
}

/* A compiler may not reorder a sum, so the partial sums of its vectors are spelt out. */
WD_RATE_LOOP double wd_dot_loop(const double *first, const double *second, int size) {
    double total = 0;
    int k = 0;
#if defined(__GNUC__)
    typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
    Four low = {0, 0, 0, 0};
    Four high = {0, 0, 0, 0};
    for (; k + 8 <= size; k += 8) {
        low += *(const Four *)(first + k) * *(const Four *)(second + k);
        high += *(const Four *)(first + k + 4) * *(const Four *)(second + k + 4);
    }
    low += high;
    total = (low[0] + low[2]) + (low[1] + low[3]);
#endif
    for (; k < size; k++) {
        total += first[k] * second[k];
    }
    return total;
}

#if defined(__GNUC__) && defined(__x86_64__)
#define WD_WIDE __attribute__((target("avx")))
#define wd_is_wide(size) ((size) >= 8 && __builtin_cpu_supports("avx"))
#else
#define WD_WIDE
#define wd_is_wide(size) 0
#endif

WD_WIDE static void wd_fade_wide(double *sums, const double *decays, int size) {
    wd_fade_loop(sums, decays, size);
}

WD_WIDE static void wd_add_wide(double *sums, const double *decays, double term, int size) {
    wd_add_loop(sums, decays, term, size);
}

WD_WIDE static double wd_dot_wide(const double *first, const double *second, int size) {
    return wd_dot_loop(first, second, size);
}

/* Multiply each sum by its decay. */
static inline void wd_fade(double *sums, const double *decays, int size) {
    if (wd_is_wide(size)) {
        wd_fade_wide(sums, decays, size);
    } else {
        wd_fade_loop(sums, decays, size);
    }
}

/* Add to each sum a term times its decay. */
static inline void wd_add(double *sums, const double *decays, double term, int size) {
    if (wd_is_wide(size)) {
        wd_add_wide(sums, decays, term, size);
    } else {
        wd_add_loop(sums, decays, term, size);
    }
}

static inline double wd_dot(const double *first, const double *second, int size) {
    return wd_is_wide(size) ? wd_dot_wide(first, second, size) : wd_dot_loop(first, second, size);
}

#endif
