/* sw_fraction() against exact answers. tests/study/fraction_coverage.c is the long form. */
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/exact_fractions.h"

#include <math.h>

typedef struct setup {
    sw_run_options run;
    sw_fraction_options options;
} setup;

static setup by(sw_fraction_method method, double error)
{
    setup made;
    sw_run_options_init(&made.run, sizeof made.run);
    sw_fraction_options_init(&made.options, sizeof made.options);
    made.run.seed = 1;
    made.options.error = error;
    made.options.method = method;
    return made;
}

static coverage unbiased(sw_context *context, exact_pair pair, const setup *how, int runs)
{
    const coverage found = exact_pair_coverage(context, pair, &how->run, &how->options, runs);
    assert_close(found.bias, 0.0, 3.5 * fmax(found.bias_se, found.mean_se / sqrt(runs)));
    return found;
}

/* Destroys the pair. */
static sw_fraction_result *once(sw_context *context, exact_pair pair, sw_fraction_method method)
{
    const setup how = by(method, 0.1);
    sw_fraction_result *result;
    assert_ok(context,
              sw_fraction(context, pair.body, pair.inside, NULL, &how.run, &how.options, &result));
    exact_pair_destroy(pair);
    return result;
}

/* Of 120 runs, 95% is 114 +- 2.4. */
static void every_method_covers(void **state)
{
    int held = 0;
    for (sw_fraction_method method = SW_FRACTION_COUNTING; method <= SW_FRACTION_VOLUMES;
         method++) {
        const setup how = by(method, 0.1);
        held += unbiased(*state, exact_ppt(*state, 2, 2, false, 29.0 / 64), &how, 20).held;
        held += unbiased(*state, exact_half_space(*state, 8, 0.25), &how, 20).held;
    }
    assert_in_range(held, 106, 120);
}

static void a_small_error_is_met(void **state)
{
    setup how = by(SW_FRACTION_AUTO, 0.02);
    assert_int_equal(unbiased(*state, exact_ppt(*state, 2, 3, true, 0.027), &how, 1).by_pressure,
                     1);
    how.options.error = 0.1;
    how.run.kernel = SW_KERNEL_LAPACK;
    assert_int_equal(unbiased(*state, exact_slabs(*state, 6, 6, 0.5, 0.7), &how, 1).by_pressure, 1);
}

static void auto_follows_the_share_and_the_shape(void **state)
{
    const exact_pair pairs[] = {
        exact_slabs(*state, 10, 1, 0.0, 0.5), exact_ppt(*state, 2, 3, true, 0.027),
        exact_slabs(*state, 10, 1, 0.3, 1e-7), exact_half_space(*state, 10, 0.9995)};
    const sw_fraction_method methods[] = {SW_FRACTION_COUNTING, SW_FRACTION_PRESSURE,
                                          SW_FRACTION_VOLUMES, SW_FRACTION_VOLUMES};
    for (int k = 0; k < 4; k++) {
        sw_fraction_result *const result = once(*state, pairs[k], SW_FRACTION_AUTO);
        assert_int_equal(result->method, methods[k]);
        assert_close(result->log_fraction, pairs[k].log_fraction, 3.5 * result->log_fraction_se);
        double explained = k < 2 ? 0.0 : result->log_intersection_volume - result->log_body_volume;
        for (int i = 0; i < result->phase_count; i++)
            explained += log(result->phases[i]->ratio);
        assert_close(explained, result->log_fraction, 1e-9);
        sw_fraction_result_destroy(result);
    }
}

/* The pressure is 1 until the trimmed walls leave the cube, and falls there at once. Scales that
 * are drawn evenly seldom see a thin margin, though it holds 0.14 of the logarithm here. */
static void a_pressure_that_falls_at_once_is_noticed(void **state)
{
    const setup usual = by(SW_FRACTION_AUTO, 0.1);
    assert_int_equal(unbiased(*state, exact_trimmed(*state, 30, 4, 0.005), &usual, 3).by_pressure,
                     0);
    assert_int_equal(unbiased(*state, exact_trimmed(*state, 30, 4, 0.2), &usual, 3).by_pressure, 0);
    const setup forced = by(SW_FRACTION_PRESSURE, 0.1);
    assert_in_range(unbiased(*state, exact_slabs(*state, 10, 10, 0.0, 0.998), &forced, 12).held, 10,
                    12);
}

/* The counter enlarges the second body by a few roundings, which here is all of the margin. */
static void roundoff_is_within_the_interval(void **state)
{
    setup how = by(SW_FRACTION_COUNTING, 2e-5);
    how.run.precision = SW_PRECISION_SINGLE;
    const exact_pair pair = exact_slabs(*state, 20, 20, 0.0, 1.0 - 1.8e-6);
    assert_int_equal(exact_pair_coverage(*state, pair, &how.run, &how.options, 1).held, 1);
}

static void disjoint_and_touching_bodies_give_zero(void **state)
{
    for (int count = 1; count <= 3; count++)
        for (int gap = 0; gap <= 1; gap++) {
            sw_fraction_result *const result =
                once(*state, exact_slabs(*state, 3, count, 2.0 + gap, 1.0), SW_FRACTION_AUTO);
            assert_true(isinf(result->log_fraction) && result->log_fraction < 0.0);
            assert_true(isnan(result->log_fraction_se) && result->run->converged);
            assert_true(result->certified);
            sw_fraction_result_destroy(result);
        }
}

static void equal_and_enclosing_bodies_give_one(void **state)
{
    for (int k = 0; k < 4; k++) {
        const exact_pair pair =
            k < 2 ? exact_slabs(*state, 5, 5, 0.0, 1.0 + k) : exact_ppt(*state, 4, 1, true, 1.0);
        sw_fraction_result *const result =
            once(*state, pair, k < 3 ? SW_FRACTION_AUTO : SW_FRACTION_PRESSURE);
        assert_close(result->log_fraction, 0.0, 0.0);
        assert_close(result->log_fraction_high, 0.0, 0.0);
        assert_between(result->log_fraction_low, -0.05, -1e-9);
        sw_fraction_result_destroy(result);
    }
}

/* Most of these runs never leave the second body, and their intervals must allow for that. */
static void a_share_near_one_is_covered(void **state)
{
    const setup how = by(SW_FRACTION_AUTO, 0.1);
    assert_in_range(unbiased(*state, exact_half_space(*state, 5, 2e-5), &how, 20).held, 19, 20);
}

/* Slices of the cube at x1 = 1/2, and so within its hull the second body keeps 1 or 1/2 a variable.
 */
static void a_flat_body_is_measured_in_its_hull(void **state)
{
    sw_context *const context = *state;
    const int dimensions[] = {8, 8, 1};
    for (int k = 0; k < 3; k++) {
        const int n = dimensions[k];
        const exact_pair slice = exact_slabs(context, n, 1, 0.5, 0.0);
        const exact_pair pair = exact_slabs(context, n, n, 0.0, 0.5);
        assert_ok(context, sw_lmi_intersect(context, pair.body, slice.inside));
        exact_pair_destroy(slice);
        sw_fraction_result *const result =
            once(context, pair, k == 1 ? SW_FRACTION_VOLUMES : SW_FRACTION_AUTO);
        assert_int_equal(result->affine_dimension, n - 1);
        assert_close(result->log_fraction, (n - 1) * log(0.5), 3.5 * result->log_fraction_se);
        sw_fraction_result_destroy(result);
    }
}

static void what_cannot_be_done_is_refused(void **state)
{
    sw_context *const context = *state;
    const exact_pair pair = exact_half_space(context, 3, 0.99999);
    const exact_pair other = exact_half_space(context, 4, 0.5);
    const struct {
        const sw_lmi *body, *inside;
        setup how;
        sw_status status;
        const char *message;
    } cases[] = {
        {pair.body, other.inside, by(SW_FRACTION_AUTO, 0.1), SW_ERR_USAGE, "4 variables"},
        {pair.inside, pair.body, by(SW_FRACTION_AUTO, 0.1), SW_ERR_UNBOUNDED, "unbounded"},
        {pair.body, pair.inside, by(SW_FRACTION_AUTO, 0.0), SW_ERR_USAGE, "`error`"},
        {pair.body, pair.inside, by((sw_fraction_method)4, 0.1), SW_ERR_USAGE, "`method` must"},
        {pair.body, pair.inside, by(SW_FRACTION_PRESSURE, 0.1), SW_ERR_USAGE, "narrower"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        sw_fraction_result *result;
        assert_status(context,
                      sw_fraction(context, cases[k].body, cases[k].inside, NULL, &cases[k].how.run,
                                  &cases[k].how.options, &result),
                      cases[k].status);
        assert_message(context, cases[k].message);
        assert_null(result);
    }

    setup how = by(SW_FRACTION_COUNTING, 0.1);
    how.run.chains = 8;
    sw_fraction_result *result;
    assert_status(
        context,
        sw_fraction(context, pair.body, pair.inside, NULL, &how.run, &how.options, &result),
        SW_UNCONVERGED);
    assert_message(context, "too few points");
    assert_true(isnan(result->log_fraction));
    sw_fraction_result_destroy(result);
    exact_pair_destroy(pair);
    exact_pair_destroy(other);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(every_method_covers),
                                       context_test(a_small_error_is_met),
                                       context_test(auto_follows_the_share_and_the_shape),
                                       context_test(a_pressure_that_falls_at_once_is_noticed),
                                       context_test(roundoff_is_within_the_interval),
                                       context_test(disjoint_and_touching_bodies_give_zero),
                                       context_test(equal_and_enclosing_bodies_give_one),
                                       context_test(a_share_near_one_is_covered),
                                       context_test(a_flat_body_is_measured_in_its_hull),
                                       context_test(what_cannot_be_done_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
