/* Decimal numbers against the C library's. */
#include "core/random.h"
#include "io/number.h"
#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void assert_as_strtod(const char *text)
{
    double value;
    assert_ptr_equal(sw_number_parse(text, &value), text + strlen(text));
    if (value != strtod(text, NULL))
        fail_msg("%s gave %a, not %a", text, value, strtod(text, NULL));
}

static void random_numbers_round_as_strtod_does(void **state)
{
    (void)state;
    sw_random random = sw_random_start(1, 0, 0);
    for (int i = 0; i < 200000; i++) {
        char text[64];
        const double value = (sw_random_uniform(&random) - 0.5) * pow(10.0, i % 81 - 40);
        (void)snprintf(text, sizeof text, "%.*g", 1 + i % 23, value);
        assert_as_strtod(text);
    }
}

/* An odd number above 2^53, over a power of two, lies midway between two doubles. */
static void midpoints_round_to_even(void **state)
{
    (void)state;
    sw_random random = sw_random_start(2, 0, 0);
    for (int i = 0; i < 20000; i++) {
        const uint64_t odd = sw_random_bits(&random) >> 11U | 1ULL << 53U | 1U;
        char text[64];
        (void)snprintf(text, sizeof text, "%llue-3",
                       (unsigned long long)odd * 125 + (unsigned)i % 3 - 1);
        assert_as_strtod(text);
    }
    char text[1000];
    (void)snprintf(text, sizeof text, "9007199254740993.%0900d", 0);
    assert_as_strtod(text);
    (void)snprintf(text, sizeof text, "9007199254740993.%0900d", 1);
    assert_as_strtod(text);
}

static void odd_spellings_are_read_and_others_are_not(void **state)
{
    (void)state;
    static const char *const plain[] = {"+.5",
                                        "5.",
                                        "-0",
                                        "0e999999999999",
                                        "4.9e-324",
                                        "1.7976931348623157e308",
                                        "000000000000000000000012.5",
                                        "0.000000000000000000000000000000125",
                                        "18446744073709551616"};
    for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
        assert_as_strtod(plain[i]);
    double value;
    assert_string_equal(sw_number_parse("1.5D+02x", &value), "x");
    assert_close(value, 150.0, 0.0);
    assert_string_equal(sw_number_parse("2e+", &value), "e+");
    assert_string_equal(sw_number_parse("0x10", &value), "x10");
    static const char *const words[] = {"", "-", ".", "nan", "inf", "e5", "+-1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        assert_null(sw_number_parse(words[i], &value));
    assert_true(sw_number_parse("1e309", &value) && isnan(value));
    assert_true(sw_number_parse("1e-400", &value) && isnan(value));
}

static void written_numbers_read_back(void **state)
{
    (void)state;
    sw_random random = sw_random_start(3, 0, 0);
    char text[SW_NUMBER_BYTES];
    for (int i = 0; i < 20000; i++) {
        const double value = ldexp(sw_random_uniform(&random) - 0.5, i % 2000 - 1000);
        assert_close(strtod(sw_number_format(value, text), NULL), value, 0.0);
    }
    assert_string_equal(sw_number_format(0.1, text), "0.1");
    assert_string_equal(sw_number_format(-0.0, text), "0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_numbers_round_as_strtod_does),
        cmocka_unit_test(midpoints_round_to_even),
        cmocka_unit_test(odd_spellings_are_read_and_others_are_not),
        cmocka_unit_test(written_numbers_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
