#include "core/random.h"
#include "core/sum.h"
#include "support/check.h"

#include <float.h>
#include <math.h>

static double total(const double *terms, size_t count)
{
    sw_sum sum = {0};
    for (size_t i = 0; i < count; i++)
        sw_sum_add(&sum, terms[i]);
    return sw_sum_value(&sum);
}

static void one_term_comes_back_exactly(void **state)
{
    (void)state;
    const double extremes[] = {0.0, DBL_TRUE_MIN, DBL_MIN, DBL_MAX, -DBL_MAX};
    for (size_t i = 0; i < sizeof extremes / sizeof *extremes; i++)
        assert_close(total(&extremes[i], 1), extremes[i], 0.0);
    sw_random random = sw_random_start(1, 0, 0);
    for (int exponent = -1074; exponent <= 1023; exponent++) {
        const double term = ldexp(2.0 * sw_random_uniform(&random) - 1.0, exponent);
        assert_close(total(&term, 1), term, 0.0);
    }
    assert_close(total(NULL, 0), 0.0, 0.0);
}

static void small_terms_survive_cancellation(void **state)
{
    (void)state;
    for (int exponent = 0; exponent < 64; exponent++) {
        const double small = ldexp(1.0, exponent);
        const double terms[] = {small * 0x1p95, small, -small * 0x1p95};
        assert_close(total(terms, 3), small, 0.0);
    }
}

static void the_order_changes_no_bit(void **state)
{
    (void)state;
    enum { TERMS = 50 };
    sw_random random = sw_random_start(2, 0, 0);
    for (uint64_t range = 1; range < 2000; range += 37) {
        double terms[TERMS];
        for (int i = 0; i < TERMS; i++)
            terms[i] = ldexp(sw_random_uniform(&random) - 0.5,
                             (int)(sw_random_bits(&random) % range) - (int)range / 2);
        const double first = total(terms, TERMS);
        for (int shuffle = 0; shuffle < 100; shuffle++) {
            const size_t other = sw_random_bits(&random) % TERMS;
            const double moved = terms[other];
            terms[other] = terms[0];
            terms[0] = moved;
            assert_close(total(terms, TERMS), first, 0.0);
        }
    }
}

static void many_terms_gather_no_rounding(void **state)
{
    (void)state;
    sw_sum sum = {0};
    for (int i = 0; i < 1 << 20; i++)
        sw_sum_add(&sum, -0.1);
    assert_close(sw_sum_value(&sum), -0.1 * (1 << 20), 0.0);
}

static void a_term_that_is_not_finite_spoils_the_sum(void **state)
{
    (void)state;
    assert_true(isnan(total((const double[]){1.0, NAN, 2.0}, 3)));
    assert_true(isnan(total((const double[]){-INFINITY, 2.0}, 2)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_term_comes_back_exactly),
        cmocka_unit_test(small_terms_survive_cancellation),
        cmocka_unit_test(the_order_changes_no_bit),
        cmocka_unit_test(many_terms_gather_no_rounding),
        cmocka_unit_test(a_term_that_is_not_finite_spoils_the_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
