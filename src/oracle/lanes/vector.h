/* The SIMD vector of one build of the lanes kernel, which has a chain in each element.
 *
 * The Makefile compiles this folder once for each instruction set and precision, and sets
 * SW_VECTOR_BYTES, SW_REAL_BITS, SW_SET and SW_VARIANT. A batch is PACKS vectors wide. */
#ifndef SW_ORACLE_LANES_VECTOR_H
#define SW_ORACLE_LANES_VECTOR_H

#include "oracle/lanes.h"

#include <float.h>
#include <math.h>

#if SW_VECTOR_BYTES > 16
#include <immintrin.h>
#elif defined __SSE2__
#include <emmintrin.h>
#endif

#define PASTE(name, variant) sw_lanes_##name##_##variant
#define EXPAND(name, variant) PASTE(name, variant)
/* The external name of this build's copy of something. */
#define VARIANT(name) EXPAND(name, SW_VARIANT)

/* The same for what an instruction set has in one precision only. */
#define OF_SET(name) EXPAND(name, SW_SET)

#define UNROLL _Pragma("GCC unroll 16")

#if SW_REAL_BITS == 32
typedef float real;
typedef int32_t flag;
#define EPSILON FLT_EPSILON
#define BY_PRECISION(single, twice) single
#else
typedef double real;
typedef int64_t flag;
#define EPSILON DBL_EPSILON
#define BY_PRECISION(single, twice) twice
#endif

enum { WIDTH = SW_VECTOR_BYTES * 8 / SW_REAL_BITS, PACKS = SW_LANES / WIDTH };

typedef real vec __attribute__((vector_size(SW_VECTOR_BYTES)));
typedef flag flags __attribute__((vector_size(SW_VECTOR_BYTES))); /* Each 0 or -1. */
typedef double doubles __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));

static inline vec splat(real value)
{
    return value - (vec){0};
}

/* GCC takes a vector of doubles that is twice as wide as a register through the stack. */
static inline vec load(const double *from)
{
#if SW_REAL_BITS == 32 && SW_VECTOR_BYTES == 32
    return _mm256_set_m128(_mm256_cvtpd_ps(_mm256_loadu_pd(from + 4)),
                           _mm256_cvtpd_ps(_mm256_loadu_pd(from)));
#else
    return __builtin_convertvector(*(const doubles *)from, vec);
#endif
}

static inline void store(double *to, vec value)
{
#if SW_REAL_BITS == 32 && SW_VECTOR_BYTES == 32
    _mm256_storeu_pd(to, _mm256_cvtps_pd(_mm256_castps256_ps128(value)));
    _mm256_storeu_pd(to + 4, _mm256_cvtps_pd(_mm256_extractf128_ps(value, 1)));
#else
    *(doubles *)to = __builtin_convertvector(value, doubles);
#endif
}

/* Hides that flags came from a comparison. SSE2 cannot compare 64-bit integers, and GCC 12 fails
 * or leaves the vector unit when it tries to select by them. */
static inline flags as_bits(flags condition)
{
#if SW_VECTOR_BYTES == 16 && defined __SSE2__
    __asm__("" : "+x"(condition));
#endif
    return condition;
}

static inline vec only(flags condition, vec value)
{
    return (vec)(as_bits(condition) & (flags)value);
}

static inline vec choose(flags condition, vec yes, vec no)
{
    const flags bits = as_bits(condition);
    return (vec)((bits & (flags)yes) | (~bits & (flags)no));
}

static inline vec greater(vec a, vec b)
{
    return choose(a > b, a, b);
}

static inline vec magnitude(vec a)
{
    return (vec)((flags)a & ~(flags)(-splat(0)));
}

static inline vec square_root(vec a)
{
#if SW_VECTOR_BYTES == 64
    return BY_PRECISION(_mm512_sqrt_ps, _mm512_sqrt_pd)(a);
#elif SW_VECTOR_BYTES == 32
    return BY_PRECISION(_mm256_sqrt_ps, _mm256_sqrt_pd)(a);
#elif defined __SSE2__
    return BY_PRECISION(_mm_sqrt_ps, _mm_sqrt_pd)(a);
#else
    for (int i = 0; i < WIDTH; i++)
        a[i] = BY_PRECISION(sqrtf, sqrt)(a[i]);
    return a;
#endif
}

/* Bit i of the result is element i. */
static inline sw_mask bits_of(flags condition)
{
#if SW_VECTOR_BYTES == 64
    return BY_PRECISION(_mm512_movepi32_mask, _mm512_movepi64_mask)((__m512i)condition);
#elif SW_VECTOR_BYTES == 32
    return (sw_mask)BY_PRECISION(_mm256_movemask_ps, _mm256_movemask_pd)((vec)condition);
#elif defined __SSE2__
    return (sw_mask)BY_PRECISION(_mm_movemask_ps, _mm_movemask_pd)((vec)condition);
#else
    sw_mask bits = 0;
    for (int i = 0; i < WIDTH; i++)
        bits |= condition[i] ? sw_lane_bit(i) : 0;
    return bits;
#endif
}

static inline size_t first_lane(int pack)
{
    return (size_t)pack * WIDTH;
}

/* A pack's flags as lanes of the batch, and the reverse. */
static inline sw_mask mask_of(flags condition, int pack)
{
    return bits_of(condition) << first_lane(pack);
}

static inline flags flags_of(sw_mask lanes, int pack)
{
    flags bit = {0};
    UNROLL
    for (int i = 0; i < WIDTH; i++)
        bit[i] = (flag)sw_lane_bit(i);
    return as_bits((bit & (flag)(lanes >> first_lane(pack))) != 0);
}

/* Stores the flagged elements alone. */
static inline void store_where(flags condition, double *to, vec value)
{
    SW_EACH_LANE_IN (i, bits_of(condition))
        to[i] = (double)value[i];
}

static inline vec dot(const vec *a, const vec *b, int count)
{
    vec sum[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        UNROLL
        for (int k = 0; k < 4; k++)
            sum[k] += a[i + k] * b[i + k];
    }
    for (; i < count; i++)
        sum[0] += a[i] * b[i];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

#endif
