/* The inner loops of the sum tree, which _tree.pyx describes.

   A line is 8 doubles, one cache line: the running sums of its 8 children. levels[0] holds the
   lines whose children are nodes, and levels[depth - 1] the root's single line. The children of
   line i are numbered 8 i to 8 i + 7 in the level below.

   Each loop exists in plain C and in AVX. Both make the same additions and comparisons, lane by
   lane, so they give the same bits. */
#ifndef WD_TREE_LINES_H
#define WD_TREE_LINES_H

#include <stddef.h>

#include "portable.h"

#define WD_FANOUT 8               /* children of a line */
#define WD_FANOUT_BITS 3
#define WD_LAST (WD_FANOUT - 1)   /* the entry of a line that is its total */
#define WD_DOUBLES_PER_VECTOR 4   /* in AVX */
#define WD_DOUBLES_PER_CACHE_LINE 8
#define WD_AHEAD 8                /* descents whose paths are prefetched side by side */

/* Count the sums of a line that are at most the point. That is the child which holds the point. */
static inline int wd_rank_plain(const double *line, double point) {
    int rank = 0;
    for (int j = 0; j < WD_FANOUT; j++) {
        rank += line[j] <= point; /* A branch here could not be predicted. */
    }
    return rank;
}

/* Add the gain to those sums of a line for which `included` is 1 rather than 0. */
static inline void wd_add_plain(double *line, const double *included, double gain) {
    for (int j = 0; j < WD_FANOUT; j++) {
        line[j] += gain * included[j];
    }
}

#if (defined(__GNUC__) || defined(__clang__)) && defined(__x86_64__) && !defined(_MSC_VER)
#include <immintrin.h>
#define WD_VECTOR __attribute__((target("avx,popcnt")))
#define wd_has_vectors() (__builtin_cpu_supports("avx") && __builtin_cpu_supports("popcnt"))

WD_VECTOR static inline int wd_rank_vector(const double *line, double point) {
    __m256d points = _mm256_set1_pd(point);
    __m256d first_half = _mm256_load_pd(line);
    __m256d second_half = _mm256_load_pd(line + WD_DOUBLES_PER_VECTOR);
    /* These have one bit for each sum that is at most the point. */
    int first_bits = _mm256_movemask_pd(_mm256_cmp_pd(first_half, points, _CMP_LE_OQ));
    int second_bits = _mm256_movemask_pd(_mm256_cmp_pd(second_half, points, _CMP_LE_OQ));
    int bits = first_bits | (second_bits << WD_DOUBLES_PER_VECTOR);
    return __builtin_popcount((unsigned)bits);
}

WD_VECTOR static inline void wd_add_vector(double *line, const double *included, double gain) {
    __m256d gains = _mm256_set1_pd(gain);
    for (int j = 0; j < WD_FANOUT; j += WD_DOUBLES_PER_VECTOR) {
        __m256d added = _mm256_mul_pd(gains, _mm256_loadu_pd(included + j));
        __m256d sums = _mm256_add_pd(_mm256_load_pd(line + j), added);
        _mm256_store_pd(line + j, sums);
    }
}
#else
#define WD_VECTOR
#define wd_has_vectors() 0
#define wd_rank_vector wd_rank_plain
#define wd_add_vector wd_add_plain
#endif

/* Find the last child with a positive score, for a point that rounding pushed past the total. */
static inline int wd_last_child(const double *line) {
    int child = WD_LAST;
    while (child > 0 && line[child - 1] == line[WD_LAST]) {
        child--;
    }
    return child;
}

static const double WD_STEP[2 * WD_FANOUT - 1] = {0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

/* Return 8 factors: 1 for each sum of a line that includes this child, and 0 for the others. */
static inline const double *wd_sums_including(size_t child) {
    return WD_STEP + WD_LAST - child;
}

/* Return the total of the children before this one. To spare a branch, the first child reads
   line[0] too, and multiplies it by 0. */
static inline double wd_sum_before(const double *line, int child) {
    int previous = child - (child > 0);
    double has_previous = WD_STEP[WD_LAST - 1 + child];
    return line[previous] * has_previous;
}

/* Prefetch the rows of the 8 nodes under a lowest line, so that they arrive together with it. */
static inline void wd_prefetch_rows(const double *scores, size_t stride, size_t line) {
    const double *rows = scores + WD_FANOUT * line * stride;
    for (size_t j = 0; j < WD_FANOUT * stride; j += WD_DOUBLES_PER_CACHE_LINE) {
        wd_prefetch(rows + j);
    }
}

/* Go down from the root towards a lowest line for as long as the point lies on the way to it.
   Return the level at which it stops, with the line there in `at` and the point relative to that.

   Checking a child is far quicker than finding it, as the next level need not wait for the answer.
   The sums of a line never fall, so the child that passes the check is the one with that rank. */
static inline int wd_follow_guess(
    double **levels, int depth, size_t guess, size_t *at, double *point
) {
    int level = depth - 1;
    for (; level > 0; level--) {
        const double *line = levels[level] + WD_FANOUT * *at;
        size_t below = guess >> (WD_FANOUT_BITS * (level - 1));
        int child = below % WD_FANOUT;
        double before = wd_sum_before(line, child);
        if (!(before <= *point && *point < line[child])) {
            break;
        }
        *point -= before;
        *at = below;
    }
    return level;
}

/* These loops are written once, and compiled with `kind` as plain and as vector. */
#define WD_TREE_LOOPS(kind, attribute)                                                            \
    /* Go down one level: return the child of line `at` that holds the point, and make the        \
       point relative to the start of that child. */                                              \
    attribute static inline size_t wd_child_##kind(                                               \
        const double *level, size_t at, double *point                                             \
    ) {                                                                                           \
        const double *line = level + WD_FANOUT * at;                                              \
        int child = wd_rank_##kind(line, *point);                                                 \
        if (child == WD_FANOUT) {                                                                 \
            child = wd_last_child(line);                                                          \
        }                                                                                         \
        *point -= wd_sum_before(line, child);                                                     \
        return WD_FANOUT * at + child;                                                            \
    }                                                                                             \
                                                                                                  \
    /* Return the node whose interval holds the point. `guess` is NULL, or the lowest line in     \
       which that node is likely to be. */                                                        \
    attribute static inline size_t wd_descend_##kind(                                             \
        double **levels, int depth, double point, const size_t *guess, const double *scores,      \
        size_t stride                                                                             \
    ) {                                                                                           \
        size_t at = 0;                                                                            \
        int level = guess ? wd_follow_guess(levels, depth, *guess, &at, &point) : depth - 1;      \
        if (level > 0) {                                                                          \
            for (; level > 0; level--) {                                                          \
                at = wd_child_##kind(levels[level], at, &point);                                  \
            }                                                                                     \
            wd_prefetch_rows(scores, stride, at);                                                 \
        }                                                                                         \
        return wd_child_##kind(levels[0], at, &point);                                            \
    }                                                                                             \
                                                                                                  \
    /* Descend side by side to the lowest lines of WD_AHEAD points, and prefetch all on the way.  \
       The lines are left in `at`, and the points are overwritten. */                             \
    attribute static inline void wd_prefetch_paths_##kind(                                        \
        double **levels, int depth, double *__restrict points, size_t *__restrict at,             \
        const double *scores, size_t stride                                                       \
    ) {                                                                                           \
        for (int i = 0; i < WD_AHEAD; i++) {                                                      \
            at[i] = 0;                                                                            \
        }                                                                                         \
        for (int level = depth - 1; level > 0; level--) {                                         \
            for (int i = 0; i < WD_AHEAD; i++) {                                                  \
                at[i] = wd_child_##kind(levels[level], at[i], &points[i]);                        \
                wd_prefetch(levels[level - 1] + WD_FANOUT * at[i]);                               \
            }                                                                                     \
        }                                                                                         \
        for (int i = 0; i < WD_AHEAD; i++) {                                                      \
            wd_prefetch_rows(scores, stride, at[i]);                                              \
        }                                                                                         \
    }                                                                                             \
                                                                                                  \
    /* Add a node's gain to every sum that includes the node. */                                  \
    attribute static inline void wd_add_gain_##kind(                                              \
        double **levels, int depth, size_t node, double gain                                      \
    ) {                                                                                           \
        size_t child = node;                                                                      \
        for (int level = 0; level < depth; level++) {                                             \
            size_t parent = child / WD_FANOUT;                                                    \
            double *line = levels[level] + WD_FANOUT * parent;                                    \
            wd_add_##kind(line, wd_sums_including(child % WD_FANOUT), gain);                      \
            child = parent;                                                                       \
        }                                                                                         \
    }

WD_TREE_LOOPS(plain, )
WD_TREE_LOOPS(vector, WD_VECTOR)

#endif
