#include "oracle/simd.h"

#define DECLARE_BUILD(set)                                                                         \
    extern const sw_engine_type sw_lanes_engine_##set##_32;                                        \
    extern const sw_engine_type sw_lanes_engine_##set##_64;                                        \
    extern const sw_algebra sw_lanes_algebra_##set
#define PARTS_OF(set)                                                                              \
    &sw_lanes_engine_##set##_32, &sw_lanes_engine_##set##_64, &sw_lanes_algebra_##set

DECLARE_BUILD(baseline);
#ifdef __x86_64__
DECLARE_BUILD(avx2);
DECLARE_BUILD(avx512);
#endif

const sw_simd_build *sw_simd_build_of(sw_simd simd)
{
    static const sw_simd_build builds[] = {
        [SW_SIMD_BASELINE] = {PARTS_OF(baseline)},
#ifdef __x86_64__
        [SW_SIMD_AVX2] = {PARTS_OF(avx2)},
        [SW_SIMD_AVX512] = {PARTS_OF(avx512)},
#endif
    };
    return &builds[simd];
}

sw_simd sw_simd_best(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return SW_SIMD_BASELINE;
    const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    return wide ? SW_SIMD_AVX512 : SW_SIMD_AVX2;
#else
    return SW_SIMD_BASELINE;
#endif
}
