#include "core/philox.h"
#include "core/random.h"
#include "oracle/simd.h"
#include "support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { DRAWS = 200000, BINS = 100 };

/* The known answer of Philox4x64-10 for a zero key and counter, from the Random123 distribution.
 * Seeds in published runs mean nothing if this changes. */
static void the_stream_is_philox(void **state)
{
    (void)state;
    sw_random random = sw_random_start(0, 0, 0);
    assert_int_equal(sw_random_bits(&random), 0x7e68b68aec7ba23b);
    assert_int_equal(sw_random_bits(&random), 0xd7e772cee186176b);
    assert_int_equal(sw_random_bits(&random), 0xdb20fe9d672d0fdc);
    assert_int_equal(sw_random_bits(&random), 0x16554d9eca36314c);
}

/* The answers are those of Random123 1.14. */
static void both_widths_give_the_known_answers(void **state)
{
    (void)state;
    uint64_t wide[4] = {1, 2, 3, UINT64_MAX};
    sw_philox_64(0x0123456789abcdef, UINT64_MAX, wide);
    static const uint64_t wide_answer[4] = {0xdacf47c561a88a26, 0x710982f80c3506d5,
                                            0xa05dcc3a42ed328b, 0xabd87413cfe9a8de};
    assert_memory_equal(wide, wide_answer, sizeof wide);
    uint32_t narrow[4] = {1, 2, 3, UINT32_MAX};
    sw_philox_32(0x01234567, UINT32_MAX, narrow);
    static const uint32_t narrow_answer[4] = {0x2c9dcc16, 0xe67f0865, 0x1c263aa2, 0x7e35b6b6};
    assert_memory_equal(narrow, narrow_answer, sizeof narrow);
}

/* The answers are those of version 0.1.0, whose checkpoints hold such streams. */
static void stored_streams_go_on_as_they_began(void **state)
{
    (void)state;
    const sw_random start = sw_random_start(0x0123456789abcdef, 5, 6);
    sw_random random = start;
    for (int i = 0; i < 9; i++)
        (void)sw_random_bits(&random);
    assert_int_equal(sw_random_bits(&random), 0xcea0414775e26ecb);
    for (sw_simd simd = SW_SIMD_BASELINE; simd <= sw_simd_best(); simd++) {
        enum { DIMENSION = 70 };
        double v[DIMENSION * SW_LANES];
        random = start;
        random.counter = 0x123456789;
        sw_simd_build_of(simd)->algebra->direction(&random, DIMENSION, v);
        assert_close(v[sw_at(0, 0)], -0.0662142, 1e-6);
        assert_close(v[sw_at(21, 0)], 0.1400967, 1e-6);
        assert_close(v[sw_at(63, 0)], -0.1228397, 1e-6);
        assert_close(v[sw_at(69, 0)], -0.0514191, 1e-6);
    }
}

static void every_bit_of_the_key_counts(void **state)
{
    (void)state;
    uint64_t firsts[128];
    for (unsigned bit = 0; bit < 128; bit++) {
        const uint32_t word = UINT32_C(1) << bit % 32;
        sw_random random = sw_random_start(bit < 64 ? UINT64_C(1) << bit : 0,
                                           bit / 32 == 2 ? word : 0, bit / 32 == 3 ? word : 0);
        firsts[bit] = sw_random_bits(&random);
        for (unsigned earlier = 0; earlier < bit; earlier++)
            assert_int_not_equal(firsts[bit], firsts[earlier]);
    }
}

static void a_copy_goes_on_alike_at_any_stride(void **state)
{
    (void)state;
    sw_random random = sw_random_start(5, 6, 7);
    (void)sw_random_bits(&random);
    sw_random copy = random;
    double packed[9];
    double spaced[9][3] = {{0}};
    sw_random_normals(&random, 9, packed, 1);
    sw_random_normals(&copy, 9, (double *)spaced, 3);
    for (int i = 0; i < 9; i++) {
        assert_close(spaced[i][0], packed[i], 0.0);
        assert_close(spaced[i][1], 0.0, 0.0);
    }
}

static void assert_uniform(double (*draw)(sw_random *random))
{
    sw_random random = sw_random_start(1, 2, 3);
    int counts[BINS] = {0};
    for (int i = 0; i < DRAWS; i++) {
        const double u = draw(&random);
        assert_true(u > 0.0 && u < 1.0);
        counts[(int)(u * BINS)]++;
    }
    const double expected = (double)DRAWS / BINS;
    double chi_squared = 0.0;
    for (int bin = 0; bin < BINS; bin++)
        chi_squared += pow(counts[bin] - expected, 2.0) / expected;
    assert_between(gsl_cdf_chisq_Q(chi_squared, BINS - 1), 1e-4, 1.0 - 1e-4);
}

static double normal_quantile(sw_random *random)
{
    double z;
    sw_random_normals(random, 1, &z, 1);
    return gsl_cdf_ugaussian_P(z);
}

static void draws_follow_their_laws(void **state)
{
    (void)state;
    assert_uniform(sw_random_uniform);
    assert_uniform(normal_quantile);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stream_is_philox),
        cmocka_unit_test(both_widths_give_the_known_answers),
        cmocka_unit_test(stored_streams_go_on_as_they_began),
        cmocka_unit_test(every_bit_of_the_key_counts),
        cmocka_unit_test(a_copy_goes_on_alike_at_any_stride),
        cmocka_unit_test(draws_follow_their_laws),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
