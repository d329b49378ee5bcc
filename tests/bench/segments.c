/* segments [M...]: the microseconds of a billiard segment on the random body S-M-M, for each
 * kernel, and in brackets the share of this core's multiply-add peak.
 *
 * The peak is measured here, for the kernel's instruction set and precision. The work is nominal,
 * and the same for every kernel: two passes over the Ai, a Cholesky factoring, 15 Lanczos steps. */
#include "support/chains.h"
#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

typedef struct column {
    const char *name;
    sw_kernel kernel;
    sw_simd simd;
    sw_precision precision;
} column;

static const column COLUMNS[] = {
    {"lapack", SW_KERNEL_LAPACK, SW_SIMD_AUTO, SW_PRECISION_DOUBLE},
    {"lanczos", SW_KERNEL_LANCZOS, SW_SIMD_AUTO, SW_PRECISION_DOUBLE},
    {"baseline", SW_KERNEL_LANES, SW_SIMD_BASELINE, SW_PRECISION_DOUBLE},
    {"AVX2", SW_KERNEL_LANES, SW_SIMD_AVX2, SW_PRECISION_DOUBLE},
    {"AVX-512", SW_KERNEL_LANES, SW_SIMD_AVX512, SW_PRECISION_DOUBLE},
    {"baseline, single", SW_KERNEL_LANES, SW_SIMD_BASELINE, SW_PRECISION_SINGLE},
    {"AVX2, single", SW_KERNEL_LANES, SW_SIMD_AVX2, SW_PRECISION_SINGLE},
    {"AVX-512, single", SW_KERNEL_LANES, SW_SIMD_AVX512, SW_PRECISION_SINGLE},
};
enum {
    COLUMN_COUNT = sizeof COLUMNS / sizeof *COLUMNS,
    PEAK_SUMS = 12,
    PEAK_ROUNDS = 2000000,
    PEAK_TRIES = 200
};

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* Defines a function that returns the multiply-adds of doubles in a second. */
#define PEAK(name, bytes, attributes, multiply_add)                                                \
    attributes static double name(void)                                                            \
    {                                                                                              \
        typedef double vector __attribute__((vector_size(bytes)));                                 \
        volatile double unknown = 0.5;                                                             \
        const vector half = unknown - (vector){0};                                                 \
        vector sums[PEAK_SUMS];                                                                    \
        for (int k = 0; k < PEAK_SUMS; k++)                                                        \
            sums[k] = half * (double)k;                                                            \
        const double start = cpu_seconds();                                                        \
        for (int round = 0; round < PEAK_ROUNDS; round++) {                                        \
            _Pragma("GCC unroll 12") for (int k = 0; k < PEAK_SUMS; k++) sums[k] =                 \
                multiply_add(sums[k], half, half);                                                 \
        }                                                                                          \
        const double seconds = cpu_seconds() - start;                                              \
        for (int k = 0; k < PEAK_SUMS; k++)                                                        \
            unknown = sums[k][0];                                                                  \
        return (double)PEAK_ROUNDS * PEAK_SUMS * (bytes) / sizeof unknown / seconds;               \
    }

#define UNFUSED(a, b, c) ((a) * (b) + (c))
PEAK(baseline_peak, 16, , UNFUSED)
#ifdef __x86_64__
#include <immintrin.h>
PEAK(avx2_peak, 32, __attribute__((target("avx2,fma"))), _mm256_fmadd_pd)
PEAK(avx512_peak, 64, __attribute__((target("avx512f"))), _mm512_fmadd_pd)
#endif

static double one_peak(sw_simd simd)
{
#ifdef __x86_64__
    if (simd != SW_SIMD_BASELINE)
        return simd == SW_SIMD_AVX2 ? avx2_peak() : avx512_peak();
#endif
    return baseline_peak();
}

/* The best of many short tries: other work on the core can only slow one down. */
static double peak_of(sw_simd simd)
{
    double best = 0.0;
    for (int tries = 0; tries < PEAK_TRIES; tries++)
        best = fmax(best, one_peak(simd));
    return best;
}

static double segment_seconds(sw_context *context, const sw_body *body, const column *how)
{
    sw_run_options options;
    sw_run_options_init(&options, sizeof options);
    options.kernel = how->kernel;
    options.simd = how->simd;
    options.precision = how->precision;
    sw_ensemble *const ensemble = open_chains(context, body, &options);
    const int passes = sw_ensemble_get_shape(ensemble).round_passes > 6
                           ? sw_ensemble_get_shape(ensemble).round_passes
                           : 6;
    advance_chains(ensemble, passes / 2);
    const double start = cpu_seconds();
    double segments = 0.0;
    do {
        advance_chains(ensemble, passes);
        segments += (double)sw_ensemble_counts(ensemble)->segments;
    } while (cpu_seconds() - start < 0.15);
    const double seconds = (cpu_seconds() - start) / segments;
    close_chains(ensemble);
    return seconds;
}

static void print_row(sw_context *context, int m, const double *peaks)
{
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, m, m, 1, NULL, &lmi));
    sw_body *const body = prepare_body(context, lmi);
    const double work = 2.0 * (double)sw_row_matrix_stored(&body->pencil.blocks[0].linear) +
                        (m / 6.0 + 15.0 * 2.0) * m * m;
    printf("| %d |", m);
    for (const column *how = COLUMNS; how < COLUMNS + COLUMN_COUNT; how++) {
        if (how->simd > sw_simd_best())
            continue;
        const double seconds = segment_seconds(context, body, how);
        const double peak = peaks[how->simd ? how->simd : sw_simd_best()] *
                            (how->precision == SW_PRECISION_SINGLE ? 2 : 1);
        printf(" %.*f (%.0f%%) |", (seconds < 1e-4) + (seconds < 1e-6), 1e6 * seconds,
               100.0 * work / seconds / peak);
    }
    printf("\n");
    (void)fflush(stdout);
    sw_body_destroy(body);
}

/* Null with any other BLAS. */
void openblas_set_num_threads(int threads) __attribute__((weak));

int main(int count, char **arguments)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        return 1;
    double peaks[SW_SIMD_AVX512 + 1] = {0};
    printf("Peak, in 10^9 multiply-adds of doubles a second, from the baseline up:");
    for (sw_simd simd = SW_SIMD_BASELINE; simd <= sw_simd_best(); simd++) {
        peaks[simd] = peak_of(simd);
        printf(" %.1f", 1e-9 * peaks[simd]);
    }
    printf("\n\n| n = m |");
    for (const column *how = COLUMNS; how < COLUMNS + COLUMN_COUNT; how++)
        if (how->simd <= sw_simd_best())
            printf(" %s |", how->name);
    printf("\n");
    const int sizes[] = {10, 20, 40, 60, 100, 200, 400};
    for (int k = 0; k < (count > 1 ? count - 1 : (int)(sizeof sizes / sizeof *sizes)); k++)
        print_row(context, count > 1 ? (int)strtol(arguments[k + 1], NULL, 10) : sizes[k], peaks);
    sw_context_destroy(context);
    return 0;
}
