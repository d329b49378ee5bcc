#include "support/dense_lmi.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 4000, N = 3 };

static const char CUBE[] = "begin\n6 4 real\n1 1 0 0\n1 -1 0 0\n1 0 1 0\n1 0 -1 0\n1 0 0 1\n"
                           "1 0 0 -1\nend\n";
static const char TRIANGLE[] = "linearity 1 1\nbegin\n4 4 real\n1 -1 -1 -1\n0 1 0 0\n0 0 1 0\n"
                               "0 0 0 1\nend\n";
static const char OCTANT[] = "begin\n3 4 real\n0 1 0 0\n0 0 1 0\n0 0 0 1\nend\n";
static const char WEDGE[] = "begin\n2 4 real\n0 1 0 0\n0 0 1 0\nend\n"; /* x3 is free. */
static const char POINT[] =
    "linearity 3 1 2 3\nbegin\n3 4 real\n-1 1 0 0\n-2 0 1 0\n-3 0 0 1\nend\n";
static const char NOTHING[] = "begin\n2 4 real\n-1 1 0 0\n0 -1 0 0\nend\n";

typedef struct setting {
    sw_context *context;
    sw_run_options run;
    sw_sampler_options sampler;
    sw_sample_options options;
    sw_sample_result *result;
    uint64_t seen;
    double x[MOST][N];
} setting;

static bool keep(void *data, uint64_t index, int chain, const double *x)
{
    setting *const s = data;
    assert_int_equal(index, s->seen++);
    assert_int_equal(chain, index % (uint64_t)s->run.chains);
    if (index < MOST)
        memcpy(s->x[index], x, sizeof s->x[index]);
    return true;
}

static int set_up(void **state)
{
    setting *const s = calloc(1, sizeof *s);
    *state = s;
    if (!s)
        return 1;
    sw_run_options_init(&s->run, sizeof s->run);
    sw_sampler_options_init(&s->sampler, sizeof s->sampler);
    sw_sample_options_init(&s->options, sizeof s->options);
    s->run.chains = 16;
    s->options.point = keep;
    s->options.point_data = s;
    return sw_context_create(&s->context) != SW_OK;
}

static int tear_down(void **state)
{
    setting *const s = *state;
    sw_sample_result_destroy(s->result);
    sw_context_destroy(s->context);
    free(s);
    return 0;
}

static void sample(setting *s, const char *text, sw_status expected)
{
    sw_lmi *const lmi = lmi_from_text(s->context, text);
    sw_body *body;
    assert_ok(s->context, sw_body_create(s->context, lmi, NULL, &body));
    sw_sample_result_destroy(s->result);
    sw_context_clear_warnings(s->context);
    s->seen = 0;
    assert_status(s->context,
                  sw_sample(s->context, body, &s->run, &s->sampler, &s->options, &s->result),
                  expected);
    sw_body_destroy(body);
    sw_lmi_destroy(lmi);
}

static void refused(setting *s, const char *text, sw_status status, const char *cause)
{
    sample(s, text, status);
    assert_null(s->result);
    assert_message(s->context, cause);
}

static void the_summary_is_that_of_the_points(void **state)
{
    setting *const s = *state;
    const uint64_t counts[] = {2, 21, 22, 1000, 3999};
    s->run.chains = 21;
    for (size_t c = 0; c < sizeof counts / sizeof *counts; c++) {
        s->options.count = counts[c];
        sample(s, TRIANGLE, SW_OK);
        assert_int_equal(s->seen, counts[c]);
        assert_int_equal(s->result->count, counts[c]);
        const double count = (double)counts[c];
        double mean = 0.0;
        double square = 0.0;
        for (uint64_t p = 0; p < counts[c]; p++) {
            assert_close(s->x[p][0] + s->x[p][1] + s->x[p][2], 1.0, 1e-14);
            mean += s->x[p][2] / count;
            square += s->x[p][2] * s->x[p][2];
        }
        assert_close(s->result->mean[2], mean, 1e-13);
        assert_close(s->result->sd[2], sqrt((square - count * mean * mean) / (count - 1)), 1e-12);
    }
}

static void a_larger_count_continues_a_smaller_one(void **state)
{
    setting *const s = *state;
    double first[100][N];
    s->options.count = 100;
    sample(s, CUBE, SW_OK);
    memcpy(first, s->x, sizeof first);
    s->options.count = 3000;
    sample(s, CUBE, SW_OK);
    assert_memory_equal(first, s->x, sizeof first);
}

static void too_few_points_give_no_diagnostic(void **state)
{
    setting *const s = *state;
    s->options.count = 1;
    sample(s, CUBE, SW_OK);
    assert_close(s->result->mean[0], s->x[0][0], 0);
    assert_true(isnan(s->result->sd[0]) && isnan(s->result->min_ess) && isnan(s->result->max_rhat));
    assert_false(s->result->run->converged);
    assert_warned(s->context, "too short");
}

static void poor_mixing_is_reported(void **state)
{
    setting *const s = *state;
    s->sampler.step_length = 0.01;
    s->options.count = 2000;
    sample(s, CUBE, SW_OK);
    assert_false(s->result->run->converged);
    assert_between(s->result->max_rhat, 1.5, 100);
    assert_between(s->result->min_ess, 10, 60);
}

static void an_ess_is_reached_without_much_excess(void **state)
{
    setting *const s = *state;
    s->sampler.walk = SW_WALK_HNR;
    s->options.ess = 3000;
    sample(s, CUBE, SW_OK);
    assert_true(s->result->run->converged);
    assert_between(s->result->min_ess, 3000, 4500);
    assert_int_equal(s->seen, s->result->count);
}

static void a_walk_length_thins_the_chain(void **state)
{
    setting *const s = *state;
    s->sampler.walk = SW_WALK_HNR;
    s->options.count = MOST;
    sample(s, CUBE, SW_OK);
    assert_between(s->result->min_ess, 0.05 * MOST, 0.25 * MOST);
    s->sampler.walk_length = 40;
    sample(s, CUBE, SW_OK);
    assert_between(s->result->min_ess, 0.75 * MOST, 1.25 * MOST);
}

static void a_burn_in_counts_from_the_start(void **state)
{
    setting *const s = *state;
    s->sampler.start = (const double[]){0.9, -0.9, 0.5};
    s->sampler.walk = SW_WALK_CDHR;
    s->options.count = 16;
    sample(s, CUBE, SW_OK);
    assert_between(s->result->sd[0], 0.25, 1.0);
    s->sampler.burn_in = 0;
    sample(s, CUBE, SW_OK);
    assert_between(s->result->sd[0] * s->result->sd[1] * s->result->sd[2], 0.0, 1e-20);
    assert_between((double)s->result->run->points, 16, 1000);
    s->sampler.burn_in = 5000;
    sample(s, CUBE, SW_OK);
    assert_between((double)s->result->run->points, 16 * 5000, 16 * 5200);
    assert_between(s->result->sd[0] * s->result->sd[1] * s->result->sd[2], 0.03, 1.0);
}

static void a_start_must_be_inside(void **state)
{
    setting *const s = *state;
    s->sampler.start = (const double[]){2, 0, 0};
    refused(s, CUBE, SW_ERR_USAGE, "not strictly inside");
    s->sampler.start = (const double[]){1, 0, 0};
    refused(s, CUBE, SW_ERR_USAGE, "not strictly inside");
    s->sampler.start = (const double[]){0.3, 0.3, 0.3};
    refused(s, TRIANGLE, SW_ERR_USAGE, "equalities");
    s->sampler.start = (const double[]){0.333333, 0.333333, 0.333333};
    sample(s, TRIANGLE, SW_OK);
}

static void a_single_point_is_an_ordinary_body(void **state)
{
    setting *const s = *state;
    s->options.ess = 2000;
    for (int gaussian = 0; gaussian < 2; gaussian++) {
        s->sampler.density = gaussian ? SW_DENSITY_GAUSSIAN : SW_DENSITY_UNIFORM;
        sample(s, POINT, SW_OK);
        assert_true(s->result->run->converged);
        assert_close(s->x[1999][2], 3, 1e-14);
        assert_close(s->result->sd[2], 0, 0);
    }
}

static void potential_on(setting *s, const char *body, const char *text, sw_status expected)
{
    sw_function *function;
    assert_ok(s->context, sw_function_from_expression(s->context, N, text, &function));
    s->sampler.density = SW_DENSITY_POTENTIAL;
    s->sampler.potential = function;
    sample(s, body, expected);
    sw_function_destroy(function);
}

static void an_infinite_integral_is_refused(void **state)
{
    setting *const s = *state;
    sample(s, NOTHING, SW_ERR_EMPTY);
    sample(s, OCTANT, SW_ERR_UNBOUNDED);
    s->sampler.density = SW_DENSITY_DETERMINANT;
    sample(s, OCTANT, SW_ERR_UNBOUNDED);
    s->sampler.density = SW_DENSITY_BOLTZMANN;
    const double objectives[][N] = {{1, 1, -1}, {1, 1, 0}, {0, 0, 0}};
    for (size_t i = 0; i < sizeof objectives / sizeof *objectives; i++) {
        s->sampler.objective = objectives[i];
        refused(s, OCTANT, SW_ERR_UNBOUNDED, "infinite integral");
    }
    s->sampler.objective = (const double[]){1, 1, 1};
    sample(s, WEDGE, SW_ERR_UNBOUNDED);
    sample(s, OCTANT, SW_OK);
    potential_on(s, WEDGE, "x1 + x2", SW_ERR_UNBOUNDED);
    potential_on(s, WEDGE, "x1 + x2 + exp(x3)", SW_ERR_UNBOUNDED);
    potential_on(s, OCTANT, "(x1 - x2)^2 + x3", SW_ERR_UNBOUNDED);
    potential_on(s, WEDGE, "x1 + x2 + exp(x3) - x3", SW_OK);
    potential_on(s, WEDGE, "x1 + x2 + abs(x3 - 1e6)", SW_OK);
    assert_close(s->result->mean[2], 1e6, 0.5);
}

/* On x2 >= x1^2 and |x3| <= 1, exp(-a x1 - b x2) gives x1 the law N(-a / 2 b, 1 / 2 b). */
static void a_remote_mode_is_found_along_a_curved_wall(void **state)
{
    static const char trough[] = "3\n2\n2 -2\n0 0 0\n0 1 1 1 -1\n1 1 1 2 1\n2 1 2 2 1\n"
                                 "0 2 1 1 -1\n0 2 2 2 -1\n3 2 1 1 1\n3 2 2 2 -1\n";
    setting *const s = *state;
    s->sampler.density = SW_DENSITY_BOLTZMANN;
    const double objectives[][N] = {{1e5, 1, 0}, {1, 1e-4, 0}, {0, 1e-20, 0}};
    for (size_t i = 0; i < sizeof objectives / sizeof *objectives; i++) {
        const double *const c = s->sampler.objective = objectives[i];
        sample(s, trough, SW_OK);
        assert_close(s->result->mean[0], -0.5 * c[0] / c[1], 0.2 / sqrt(c[1]));
        assert_close(s->result->sd[0] * sqrt(2.0 * c[1]), 1.0, 0.2);
    }
    s->sampler.objective = (const double[]){1, 0, 0};
    sample(s, trough, SW_ERR_UNBOUNDED);
}

static void a_potential_that_is_nan_shows_the_point(void **state)
{
    setting *const s = *state;
    potential_on(s, CUBE, "sqrt(0.9 - x1)", SW_ERR_NUMERIC);
    assert_message(s->context, "is NaN at x = (0.9");
}

static void bad_options_are_refused(void **state)
{
    setting *const s = *state;
    const sw_sampler_options plain = s->sampler;
#define REFUSED(cause, ...)                                                                        \
    do {                                                                                           \
        sw_sampler_options *const o = &s->sampler;                                                 \
        *o = plain;                                                                                \
        __VA_ARGS__;                                                                               \
        refused(s, CUBE, SW_ERR_USAGE, cause);                                                     \
    } while (0)
    REFUSED("only the uniform", o->walk = SW_WALK_BILLIARD, o->density = SW_DENSITY_GAUSSIAN);
    REFUSED("integrator", o->walk = SW_WALK_HNR, o->integrator = SW_INTEGRATOR_LEAPFROG);
    REFUSED("boundary", o->walk = SW_WALK_HNR, o->boundary = true);
    REFUSED("boundary", o->density = SW_DENSITY_GAUSSIAN, o->boundary = true);
    REFUSED("needs an objective", o->density = SW_DENSITY_BOLTZMANN);
    REFUSED("needs `potential`", o->density = SW_DENSITY_POTENTIAL);
    REFUSED("sigma", o->density = SW_DENSITY_GAUSSIAN, o->sigma = 0);
    REFUSED("power", o->density = SW_DENSITY_DETERMINANT, o->power = -0.5);
    REFUSED("degree", o->degree = 9);
    REFUSED("walk length", o->walk_length = 0);
    REFUSED("not both", s->options.count = 10, s->options.ess = 10);
}

#define sample_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {sample_test(the_summary_is_that_of_the_points),
                                       sample_test(a_larger_count_continues_a_smaller_one),
                                       sample_test(too_few_points_give_no_diagnostic),
                                       sample_test(poor_mixing_is_reported),
                                       sample_test(an_ess_is_reached_without_much_excess),
                                       sample_test(a_walk_length_thins_the_chain),
                                       sample_test(a_burn_in_counts_from_the_start),
                                       sample_test(a_start_must_be_inside),
                                       sample_test(a_single_point_is_an_ordinary_body),
                                       sample_test(an_infinite_integral_is_refused),
                                       sample_test(a_remote_mode_is_found_along_a_curved_wall),
                                       sample_test(a_potential_that_is_nan_shows_the_point),
                                       sample_test(bad_options_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
