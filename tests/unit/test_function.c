#include "function/gradient.h"
#include "support/dense_lmi.h"

#include <math.h>
#include <string.h>

static double evaluate(sw_context *context, const char *text, const double x[3])
{
    sw_function *function;
    assert_ok(context, sw_function_from_expression(context, 3, text, &function));
    const double value = sw_function_value(function, 3, x);
    sw_function_destroy(function);
    return value;
}

static void expressions_have_their_usual_meaning(void **state)
{
    const double x[3] = {0.5, -2, 3};
    assert_close(evaluate(*state, "x1^2 + (x2 > 0 ? sin(x3) : -1)", x), -0.75, 0);
    assert_close(evaluate(*state, "x1 <= 0.5 && x2 != 0 && x3 >= 3 && x3 == 3", x), 1, 0);
    assert_close(evaluate(*state, "(x1 < 1) < max(x2 < 0, x3 > 0) + (x1 > 0) * (x3 >= 3)", x), 1,
                 0);
    assert_close(evaluate(*state, "-x2^2 + 2^3^2", x), 508, 0);
    assert_close(evaluate(*state, "max(x1, x2, x3) * log(exp(2))", x), 6, 1e-15);
    assert_close(evaluate(*state, "pi + _pi", x), 2 * M_PI, 0);
    assert_true(isnan(evaluate(*state, "sqrt(x2)", x)));
    assert_close(evaluate(*state, "\u00a0x1\u202f+\u2009x3\u200b", x), 3.5, 0);
}

static void every_function_of_the_manual_can_be_called(void **state)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"sin(x1) + 2*cos(x1) + 3*tan(x1)", sin(0.5) + 2 * cos(0.5) + 3 * tan(0.5)},
        {"asin(x1) + 2*acos(x1) + 3*atan(x1)", asin(0.5) + 2 * acos(0.5) + 3 * atan(0.5)},
        {"sinh(x1) + 2*cosh(x1) + 3*tanh(x1)", sinh(0.5) + 2 * cosh(0.5) + 3 * tanh(0.5)},
        {"asinh(x1) + 2*acosh(x3) + 3*atanh(x1)", asinh(0.5) + 2 * acosh(3) + 3 * atanh(0.5)},
        {"ln(x3) + 2*log2(x3) + 3*log10(x3)", log(3) + 2 * log2(3) + 3 * log10(3)},
        {"atan2(x2, x3)", atan2(-2, 3)},
        {"sign(x2) + 10*abs(x2) + 100*rint(x3 + 0.3)", 319},
        {"sum(x1, x2, x3) + 10*avg(x2, x3) + 100*min(x1, x2)", -193.5}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_close(evaluate(*state, cases[i].text, (const double[]){0.5, -2, 3}), cases[i].value,
                     1e-14);
}

static void bad_expressions_are_refused_with_the_cause(void **state)
{
    const char *const cases[][2] = {{"x4", "x4 is neither"},
                                    {"x0 + 1", "x0 is neither"},
                                    {"x01", "x01 is neither"},
                                    {"sine(x1)", "sine is"},
                                    {"x1 = 0", "write =="},
                                    {"0,5 * x1", "comma"},
                                    {"(x1", "parenthesis"},
                                    {"x1 +", "end of expression"},
                                    {"", "empty"},
                                    {"x1!", "unexpected text, near character 3"},
                                    {"2(x1 + 1)", "a product needs a *"},
                                    {"sin (x1)", "sin needs a parenthesis"},
                                    {"atan2(x1)", "too few arguments"},
                                    {"x1 > 0 ? 1", "has no :"},
                                    {"x1 + rnd()", "rnd is not a known function"},
                                    {"x1 < 0 != x2 < 0", "do not chain"},
                                    {"0 < x1 < 1", "do not chain"},
                                    {"2 * (0 <= max(x1, x2) <= 1)", "do not chain"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_function *function;
        assert_status(*state, sw_function_from_expression(*state, 3, cases[i][0], &function),
                      SW_ERR_USAGE);
        assert_null(function);
        assert_message(*state, cases[i][1]);
    }
}

/* `middle` between two sums of `terms` times x1, each of which takes 3 bytes a term. */
static const char *long_sum(int terms, const char *middle)
{
    static char text[32000];
    char *end = text;
    for (int i = 0; i < terms; i++)
        end = stpcpy(end, "x1+");
    end = stpcpy(end, middle);
    for (int i = 0; i < terms; i++)
        end = stpcpy(end, "+x1");
    return text;
}

static void a_mistake_in_a_long_expression_is_found(void **state)
{
    char long_name[3000] = "";
    memset(long_name, 'y', sizeof long_name - 1);
    const char *const cases[][2] = {
        {"x2 $ x3", "unexpected text, near character 9004, in \"1+x1+x1+x1+x1+x1+x2 $ x3+x1"},
        {"x2 \u2212 x3", "unexpected text, near character 9004"},
        {"\"x2", "quotation mark"},
        {"(x2", "a parenthesis is not closed"},
        {"x2 = x3", "(write ==), near character 9004"}};
    sw_function *function;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *const text = long_sum(3000, cases[i][0]);
        assert_status(*state, sw_function_from_expression(*state, 3, text, &function),
                      SW_ERR_USAGE);
        assert_message(*state, cases[i][1]);
    }
    assert_status(*state, sw_function_from_expression(*state, 3, long_sum(9, long_name), &function),
                  SW_ERR_USAGE);
    assert_message(*state, "yyy is neither");
    assert_status(*state, sw_function_from_expression(*state, 3, long_sum(4000, "1"), &function),
                  SW_ERR_USAGE);
    assert_message(*state, "fewer than 20,000 characters");
    assert_close(evaluate(*state, long_sum(3000, "x2"), (const double[]){0.5, -2, 3}), 2998, 0);
}

static void differences_go_along_each_step_from_each_point(void **state)
{
    sw_function *function;
    assert_ok(*state, sw_function_from_expression(*state, 2, "x1^2 + 2*sqrt(x2)^2", &function));
    sw_pool pool = {0};
    const double points[] = {3, 1, -1, 0.25};
    const double steps[] = {0.5, 0, 1, 0.5};
    double out[4];
    assert_ok(*state, sw_function_differences(*state, function, sw_differencer_new(&pool, 2, 2), 2,
                                              points, 2, steps, out));
    const double expected[] = {3, 7, -1, 0}; /* The last has a probe where there is no value. */
    for (int i = 0; i < 4; i++)
        assert_close(out[i], expected[i], 1e-14);
    sw_pool_release(&pool);
    sw_function_destroy(function);
}

/* A disc in a block with a row of zeros, and the equality x1 + 2 x2 = 0.3 as two rows. */
static void an_lmi_may_be_singular_where_it_holds(void **state)
{
    sw_lmi *const lmi = lmi_from_text(*state, "2\n2\n3 -2\n0 0\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 1\n"
                                              "1 1 2 2 -1\n2 1 1 2 1\n0 2 1 1 0.3\n0 2 2 2 -0.3\n"
                                              "1 2 1 1 1\n1 2 2 2 -1\n2 2 1 1 2\n2 2 2 2 -2\n");
    sw_function *function;
    assert_ok(*state, sw_function_from_lmi(*state, "chord", lmi, &function));
    sw_lmi_destroy(lmi);
    assert_close(sw_function_value(function, 2, (const double[]){0.1, 0.1}), 1, 0);
    assert_close(sw_function_value(function, 2, (const double[]){0.9, -0.3}), 1, 0);
    assert_close(sw_function_value(function, 2, (const double[]){1.1, -0.4}), 0, 0);
    assert_close(sw_function_value(function, 2, (const double[]){0.1, 0.1 + 1e-9}), 0, 0);
    assert_status(*state, sw_function_check(*state, function, 3), SW_ERR_USAGE);
    sw_function_destroy(function);
}

static void a_plugin_must_be_named_and_found(void **state)
{
    sw_function *function;
    assert_status(*state, sw_function_from_plugin(*state, "lib.so", &function), SW_ERR_USAGE);
    assert_status(*state, sw_function_from_plugin(*state, "lib.so:", &function), SW_ERR_USAGE);
    assert_status(*state, sw_function_from_plugin(*state, "libm.so.6:cos", &function),
                  SW_ERR_INPUT);
    assert_message(*state, "./libm.so.6");
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(expressions_have_their_usual_meaning),
                                       context_test(bad_expressions_are_refused_with_the_cause),
                                       context_test(every_function_of_the_manual_can_be_called),
                                       context_test(a_mistake_in_a_long_expression_is_found),
                                       context_test(differences_go_along_each_step_from_each_point),
                                       context_test(an_lmi_may_be_singular_where_it_holds),
                                       context_test(a_plugin_must_be_named_and_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
