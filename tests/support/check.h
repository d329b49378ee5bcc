/* cmocka, with the checks on doubles and statuses that it lacks. */
#ifndef SW_TESTS_CHECK_H
#define SW_TESTS_CHECK_H

#include <spectrawalk.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka 2 warns of assert_in_range(), but cmocka 1 has nothing to use in its place. */
#undef CMOCKA_DEPRECATION_WARNING
#define CMOCKA_DEPRECATION_WARNING(message)

/* Fails on NAN too. */
#define assert_close(actual, expected, tolerance)                                                  \
    check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_between(actual, low, high)                                                          \
    check_between(actual, low, high, #actual, __FILE__, __LINE__)

/* Shows the context's message when the status is another. */
#define assert_status(context, call, expected)                                                     \
    check_status(context, call, expected, #call, __FILE__, __LINE__)
#define assert_ok(context, call) assert_status(context, call, SW_OK)

void check_close(double actual, double expected, double tolerance, const char *text,
                 const char *file, int line);
void check_between(double actual, double low, double high, const char *text, const char *file,
                   int line);
void check_status(const sw_context *context, sw_status actual, sw_status expected, const char *text,
                  const char *file, int line);

/* A test whose *state is a fresh one-process context. */
#define context_test(test) cmocka_unit_test_setup_teardown(test, open_context, close_context)
int open_context(void **state);
int close_context(void **state);

#endif
