/* From a double back to the fraction that it was. */
#include "core/random.h"
#include "core/simple_fraction.h"
#include "support/check.h"

#include <math.h>

enum { TRIALS = 20000 };

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (b > 0) {
        const uint64_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

static void assert_recovered(uint64_t p, uint64_t q)
{
    const uint64_t divisor = common_divisor(p, q);
    const sw_quotient fraction = sw_simple_fraction(-(double)p / (double)q);
    assert_int_equal((uint64_t)-fraction.numerator, p / divisor);
    assert_int_equal((uint64_t)fraction.denominator, q / divisor);
}

static void short_fractions_and_decimals_come_back(void **state)
{
    (void)state;
    sw_random random = sw_random_start(1, 0, 0);
    for (int i = 0; i < TRIALS; i++) {
        assert_recovered(sw_random_bits(&random) % 10000, 1 + sw_random_bits(&random) % 10000);
        assert_recovered(sw_random_bits(&random) % 10000000, (uint64_t)pow(10.0, i % 16));
    }
    assert_recovered(1234567, 7654321);
    assert_recovered(123456789012, 1000000000000);
}

static void every_double_is_the_quotient_of_its_fraction(void **state)
{
    (void)state;
    sw_random random = sw_random_start(2, 0, 0);
    for (int i = 0; i < TRIALS; i++) {
        const int exponent = i % 2 ? i % 140 - 80 : i % 1990 - 970;
        const double x = ldexp(1.0 + sw_random_uniform(&random), exponent);
        const sw_quotient fraction = sw_simple_fraction(x);
        assert_close(fraction.numerator / fraction.denominator, x, 0.0);
        assert_close(floor(fraction.numerator), fraction.numerator, 0.0);
        assert_close(floor(fraction.denominator), fraction.denominator, 0.0);
    }
    assert_close(sw_simple_fraction(M_PI).denominator, 0x1p48, 0.0);
    assert_true(sw_simple_fraction(M_PI * 1e-9).denominator < 0x1p63);
    assert_true(isinf(sw_simple_fraction(1e-300).denominator));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_fractions_and_decimals_come_back),
        cmocka_unit_test(every_double_is_the_quotient_of_its_fraction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
