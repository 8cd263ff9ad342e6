/* Compiler differences, in one place. */
#ifndef WD_PORTABLE_H
#define WD_PORTABLE_H

#if defined(__GNUC__) || defined(__clang__)
#define wd_prefetch(address) __builtin_prefetch(address)
#elif defined(_MSC_VER) && (defined(_M_X64) || defined(_M_IX86))
#include <xmmintrin.h>
#define wd_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define wd_prefetch(address) ((void)(address))
#endif

/* The upper 64 bits of a product, and the place of the lowest bit that is set. */
#if defined(_MSC_VER)
#include <intrin.h>
#define wd_high_product(a, b) __umulh(a, b)
static __inline int wd_lowest_bit(unsigned int bits) {
    unsigned long place;
    _BitScanForward(&place, bits);
    return (int)place;
}
#else
#define wd_high_product(a, b) ((unsigned long long)(((unsigned __int128)(a) * (b)) >> 64))
#define wd_lowest_bit(bits) __builtin_ctz(bits)
#endif

#endif
