/* cdd and lrs V-representations. */
#include "support/dense_lmi.h"

#include <math.h>
#include <string.h>

#define V "V-representation\n"
#define TRIANGLE "begin\n3 3 rational\n1 0 0\n1 2 0\n1 0 1/2\nend\n"

static sw_body *body_of(sw_context *context, const char *text)
{
    sw_lmi *const lmi = lmi_from_text(context, text);
    sw_body *body;
    assert_int_equal(sw_lmi_dimension(lmi), 2);
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    sw_lmi_destroy(lmi);
    return body;
}

/* The chord is that through (x, y) along the first axis. */
static void each_kind_of_row_spans_what_it_should(void **state)
{
    static const struct {
        const char *text;
        sw_body_status status;
        double x, y, from, to;
    } cases[] = {
        {V TRIANGLE, SW_BODY_BOUNDED, 0.25, 0.25, -0.25, 0.75},
        {V "begin\n3 3 integer\n5 0 0\n3 6 0\n4 0 2\nend", SW_BODY_BOUNDED, 0.25, 0.25, -0.25,
         0.75},
        {V "begin\n3 3 integer\n1 0 0\n1 0 1\n0 1 0\nend", SW_BODY_UNBOUNDED, 2, 0.5, -2, HUGE_VAL},
        {V "begin\n2 3 integer\n0 1 1\n0 -1 1\nend", SW_BODY_UNBOUNDED, 1, 3, -4, 2},
        {V "linearity 1 3\nbegin\n3 3 integer\n1 0 0\n1 1 0\n0 1 1\nend", SW_BODY_UNBOUNDED, -4.5,
         -5, -0.5, 0.5},
        {V "begin\n2 3 integer\n1 -1 7\n1 3 7\nend", SW_BODY_FLAT, 0, 7, -1, 3},
        {V "begin\n2 3 integer\n1 1 2\n1 1 2\nend", SW_BODY_FLAT, 1, 2, 0, 0},
    };
    sw_context *const context = *state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_body *const body = body_of(context, cases[i].text);
        assert_int_equal(sw_body_get_info(body)->status, cases[i].status);
        assert_true(sw_body_get_info(body)->certified);
        sw_oracle_options options;
        sw_oracle_options_init(&options, sizeof options);
        options.point = (double[]){cases[i].x, cases[i].y};
        options.degree = 1;
        options.curve = (double[]){1, 0};
        sw_oracle_result *chord;
        assert_ok(context, sw_oracle_query_body(context, body, &options, &chord));
        assert_close(chord->t_minus, cases[i].from, 1e-7);
        assert_close(fmin(chord->t_plus, 1e99), fmin(cases[i].to, 1e99), 1e-7);
        sw_oracle_result_destroy(chord);
        sw_body_destroy(body);
    }
    assert_int_equal(sw_context_warning_count(context), 0);
}

static void no_rows_span_nothing(void **state)
{
    sw_body *const body = body_of(*state, V "begin\n0 3 integer\nend\n");
    assert_int_equal(sw_body_get_info(body)->status, SW_BODY_EMPTY);
    sw_body_destroy(body);
}

static void the_objective_is_in_x(void **state)
{
    sw_lmi *const lmi = lmi_from_text(*state, V TRIANGLE "maximize 7 1 -2\n");
    assert_int_equal(sw_lmi_hidden_count(lmi), 3);
    assert_memory_equal(sw_lmi_objective(lmi)->coefficients, ((double[]){1, -2, 0, 0, 0}),
                        5 * sizeof(double));
    sw_lmi_destroy(lmi);
}

static void a_doubtful_keyword_counts_and_draws_a_warning(void **state)
{
    static const struct {
        const char *text, *warning;
    } cases[] = {
        {"cube\nV-representation:\n" TRIANGLE, NULL},
        {V "from an H-representation\n" TRIANGLE "hull\n", NULL},
        {"cube V-representation\n" TRIANGLE, "line 1: the word 'V-representation'"},
        {"H-representation\nof a convex hull\n" TRIANGLE, "line 2: the word 'hull'"},
        {V "nonnegative\n" TRIANGLE, "line 2: 'nonnegative' is ignored"},
    };
    sw_context *const context = *state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sw_context_clear_warnings(context);
        assert_same_texts(context, cases[i].text, V TRIANGLE);
        assert_int_equal(sw_context_warning_count(context), cases[i].warning != NULL);
        if (cases[i].warning)
            assert_non_null(strstr(sw_context_warning(context, 0), cases[i].warning));
    }
}

static void faults_name_their_line_and_cause(void **state)
{
    static const char *const cases[][2] = {
        {V "begin\n2 3 integer\n1 0 0\n-1 1 0\nend\n", "line 5: a row of a V-representation"},
        {V "begin\n2 3 integer\n0 0\n1 0\n1\nend\n", "does not have the 3 numbers"},
        {V "linearity 1 4\n" TRIANGLE, "line 2: equality 4 is out of"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(*state, cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(each_kind_of_row_spans_what_it_should),
        context_test(no_rows_span_nothing),
        context_test(the_objective_is_in_x),
        context_test(a_doubtful_keyword_counts_and_draws_a_warning),
        context_test(faults_name_their_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
