/* The inner loops of the sum tree. A line is 8 doubles, one cache line: the running sums of its
   8 children. levels[0] holds the leaves' lines, and levels[depth - 1] the root's single line.

   Each loop exists in plain C and in AVX. Both make the same additions and comparisons, lane by
   lane, so they give the same bits. */
#ifndef WD_TREE_LINES_H
#define WD_TREE_LINES_H

#include <stddef.h>

#include "portable.h"

#if (defined(__GNUC__) || defined(__clang__)) && defined(__x86_64__) && !defined(_MSC_VER)
#include <immintrin.h>
#define WD_VECTOR __attribute__((target("avx,popcnt")))
#define wd_has_vectors() (__builtin_cpu_supports("avx") && __builtin_cpu_supports("popcnt"))

WD_VECTOR static inline int wd_rank_vector(const double *line, double point) {
    __m256d points = _mm256_set1_pd(point);
    int low = _mm256_movemask_pd(_mm256_cmp_pd(_mm256_load_pd(line), points, _CMP_LE_OQ));
    int high = _mm256_movemask_pd(_mm256_cmp_pd(_mm256_load_pd(line + 4), points, _CMP_LE_OQ));
    return __builtin_popcount((unsigned)(low | high << 4));
}

WD_VECTOR static inline void wd_add_vector(double *line, const double *lanes, double gain) {
    __m256d gains = _mm256_set1_pd(gain);
    for (int j = 0; j < 8; j += 4) {
        __m256d added = _mm256_mul_pd(gains, _mm256_loadu_pd(lanes + j));
        _mm256_store_pd(line + j, _mm256_add_pd(_mm256_load_pd(line + j), added));
    }
}
#else
#define WD_VECTOR
#define wd_has_vectors() 0
#define wd_rank_vector wd_rank_plain
#define wd_add_vector wd_add_plain
#endif

/* How many of a line's sums are at most the point: the child that the point falls in. */
static inline int wd_rank_plain(const double *line, double point) {
    int rank = 0;
    for (int j = 0; j < 8; j++) rank += line[j] <= point;
    return rank;
}

static inline void wd_add_plain(double *line, const double *lanes, double gain) {
    for (int j = 0; j < 8; j++) line[j] += gain * lanes[j];
}

/* The last child with a share of the line, for a point that rounding pushed past its end. */
static inline int wd_last_child(const double *line) {
    int child = 7;
    while (child > 0 && line[child - 1] == line[7]) child--;
    return child;
}

/* From offset 7 - j: 1 for the sums that include child j. */
static const double WD_LANES[15] = {0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

/* The rows of a leaf's 8 nodes can be on their way while its line is. */
static inline void wd_prefetch_rows(const double *scores, size_t stride, size_t leaf) {
    for (size_t j = 0; j < 8 * stride; j += 8) wd_prefetch(scores + 8 * leaf * stride + j);
}

/* wd_scout goes down for this many points side by side, only to prefetch what they will need. */
#define WD_AHEAD 8

#define WD_TREE_LOOPS(kind, attribute)                                                            \
    attribute static inline size_t wd_child_##kind(const double *level, size_t at,                \
                                                   double *point) {                               \
        const double *line = level + 8 * at;                                                      \
        int child = wd_rank_##kind(line, *point);                                                 \
        if (child == 8) child = wd_last_child(line);                                              \
        *point -= line[child - (child > 0)] * WD_LANES[6 + child];                                \
        return 8 * at + child;                                                                    \
    }                                                                                             \
    attribute static inline size_t wd_descend_##kind(double **levels, int depth, double point,    \
                                                     const double *scores, size_t stride) {       \
        size_t at = 0;                                                                            \
        while (--depth) at = wd_child_##kind(levels[depth], at, &point);                          \
        wd_prefetch_rows(scores, stride, at);                                                     \
        return wd_child_##kind(levels[0], at, &point);                                            \
    }                                                                                             \
    attribute static inline void wd_scout_##kind(double **levels, int depth,                      \
                                                 const double *fractions, const double *scores,   \
                                                 size_t stride) {                                 \
        size_t at[WD_AHEAD] = {0};                                                                \
        double points[WD_AHEAD];                                                                  \
        for (int i = 0; i < WD_AHEAD; i++) points[i] = fractions[i] * levels[depth - 1][7];       \
        while (--depth)                                                                           \
            for (int i = 0; i < WD_AHEAD; i++) {                                                  \
                at[i] = wd_child_##kind(levels[depth], at[i], points + i);                        \
                wd_prefetch(levels[depth - 1] + 8 * at[i]);                                       \
            }                                                                                     \
        for (int i = 0; i < WD_AHEAD; i++) wd_prefetch_rows(scores, stride, at[i]);               \
    }                                                                                             \
    attribute static inline void wd_raise_##kind(double **levels, int depth, size_t at,           \
                                                 double gain) {                                   \
        for (int level = 0; level < depth; level++, at /= 8)                                      \
            wd_add_##kind(levels[level] + at / 8 * 8, WD_LANES + 7 - at % 8, gain);               \
    }

WD_TREE_LOOPS(plain, )
WD_TREE_LOOPS(vector, WD_VECTOR)

#endif
