#include "core/random.h"
#include "io/digits.h"
#include "support/check.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void assert_like_printf(double value)
{
    char expected[SW_DIGITS_BYTES + 1];
    char actual[SW_DIGITS_BYTES + 1];
    assert_in_range(snprintf(expected, sizeof expected, "%.17g", value), 1, SW_DIGITS_BYTES);
    *sw_digits_write(value, actual) = '\0';
    assert_string_equal(actual, expected);
}

static void random_values_match_printf(void **state)
{
    (void)state;
    sw_random random = sw_random_start(1, 0, 0);
    for (int i = 0; i < 200000; i++) {
        const int exponent = (int)(sw_random_bits(&random) % 100) - 45;
        const double value = ldexp(sw_random_uniform(&random) - 0.5, exponent);
        assert_like_printf(value);
        assert_like_printf((double)(float)value); /* Short mantissas give exact ties. */
    }
}

static void values_at_the_edges_match_printf(void **state)
{
    (void)state;
    const double edges[] = {0.0, -0.0, 1.0, 15.0, 100.0, DBL_MAX, -DBL_MIN, DBL_TRUE_MIN, HUGE_VAL};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        assert_like_printf(edges[i]);
    for (int exponent = -60; exponent <= 60; exponent++)
        for (int base = 2; base <= 10; base += 8) {
            const double power = pow(base, exponent);
            assert_like_printf(power);
            assert_like_printf(-nextafter(power, 0.0));
            assert_like_printf(nextafter(power, HUGE_VAL));
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_values_match_printf),
                                       cmocka_unit_test(values_at_the_edges_match_printf)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
