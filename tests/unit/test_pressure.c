/* sw_volume() by pressure, against exact answers. tests/study/volume_coverage.c is the long form.
 */
#include "support/chains.h"
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/exact_bodies.h"
#include "task/volume/estimator.h"
#include "task/volume/trend.h"

#include <math.h>

typedef struct setup {
    sw_run_options run;
    sw_volume_options options;
} setup;

static setup by(sw_estimator estimator, double error)
{
    setup made;
    sw_run_options_init(&made.run, sizeof made.run);
    sw_volume_options_init(&made.options, sizeof made.options);
    made.run.seed = 1;
    made.options.error = error;
    made.options.estimator = estimator;
    return made;
}

static coverage unbiased(sw_context *context, exact_body body, const setup *how, int runs)
{
    const coverage found = exact_coverage(context, body, &how->run, &how->options, runs);
    assert_close(found.bias, 0.0, 3.5 * fmax(found.bias_se, found.mean_se / sqrt(runs)));
    assert_int_equal(found.by_pressure, runs);
    return found;
}

/* Of 120 runs, 95% is 114 +- 2.4, and the errors over their bars have an rms of 1 +- 0.07. */
static void intervals_hold(void **state)
{
    enum { RUNS = 30 };
    sw_context *const context = *state;
    const setup how = by(SW_ESTIMATOR_PRESSURE, 0.2);
    const exact_body bodies[] = {
        exact_family(context, SW_FAMILY_ELLIPTOPE, 10), exact_ball_by_simplex(context, 6, 30),
        exact_family(context, SW_FAMILY_COMPLEX_STATES, 5),
        exact_skewed(context, exact_family(context, SW_FAMILY_SIMPLEX, 30))};
    int held = 0;
    double square = 0.0;
    for (int k = 0; k < 4; k++) {
        const coverage found = unbiased(context, bodies[k], &how, RUNS);
        held += found.held;
        square += found.spread * found.spread / 4.0;
    }
    assert_in_range(held, 106, 120);
    assert_between(sqrt(square), 0.78, 1.25);
}

/* A virial that is wrong by a share 1 / n, as it would be if scattering's stretch were part of the
 * impulse, moves this by five times the tolerance. */
static void a_small_error_is_met(void **state)
{
    const setup how = by(SW_ESTIMATOR_AUTO, 0.015);
    unbiased(*state, exact_family(*state, SW_FAMILY_SIMPLEX, 25), &how, 1);
}

static void low_dimensions(void **state)
{
    const setup how = by(SW_ESTIMATOR_PRESSURE, 0.01);
    for (int n = 1; n <= 5; n++) {
        unbiased(*state, exact_family(*state, SW_FAMILY_SIMPLEX, n), &how, 3);
        unbiased(*state, exact_family(*state, SW_FAMILY_BALL, n), &how, 1);
    }
}

/* Few chains take several pilots to give a curve. Many are each short, so their sums must be
 * pooled. */
static void few_and_many_chains(void **state)
{
    const int counts[] = {2, 5, 21, 2048};
    for (int k = 0; k < 4; k++) {
        setup how = by(SW_ESTIMATOR_PRESSURE, k < 3 ? 0.2 : 0.1);
        how.run.chains = counts[k];
        unbiased(*state, exact_family(*state, SW_FAMILY_SIMPLEX, 24), &how, k < 3 ? 6 : 1);
    }
}

static void every_kernel_and_precision(void **state)
{
    for (sw_kernel kernel = SW_KERNEL_LANES; kernel <= SW_KERNEL_LAPACK; kernel++) {
        setup how = by(SW_ESTIMATOR_PRESSURE, 0.1);
        how.run.kernel = kernel;
        how.run.precision = SW_PRECISION_DOUBLE;
        unbiased(*state, exact_family(*state, SW_FAMILY_ELLIPTOPE, 5), &how, 1);
    }
}

static void phases_explain_the_volume(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = prepare_body(context, exact_family(context, SW_FAMILY_SIMPLEX, 40).lmi);
    const setup how = by(SW_ESTIMATOR_AUTO, 0.1);
    sw_volume_result *result;
    assert_ok(context, sw_volume(context, body, &how.run, &how.options, &result));
    assert_in_range(result->phase_count, 5, 10);
    const sw_phase *const inner = result->phases[result->phase_count - 1];
    double log_volume =
        20.0 * log(M_PI * inner->radius * inner->radius) - lgamma(21.0) + log(inner->ratio);
    double variance = pow(inner->ratio_se / inner->ratio, 2);
    for (int i = 0; i < result->phase_count - 1; i++) {
        assert_true(i == 0 || result->phases[i]->radius < result->phases[i - 1]->radius);
        log_volume -= log(result->phases[i]->ratio);
        variance += pow(result->phases[i]->ratio_se / result->phases[i]->ratio, 2);
    }
    assert_close(log_volume, result->log_volume, 1e-9);
    assert_close(sqrt(variance), result->log_volume_se, 1e-12);
    assert_between(result->log_volume_high - result->log_volume, 0.06, log(1.1));
    sw_volume_result_destroy(result);
    sw_body_destroy(body);
}

static void auto_keeps_the_ratios_where_it_should(void **state)
{
    setup how[3] = {by(SW_ESTIMATOR_AUTO, 0.5), by(SW_ESTIMATOR_AUTO, 0.5),
                    by(SW_ESTIMATOR_AUTO, 0.5)};
    how[1].options.walk = SW_WALK_CDHR;
    how[2].options.ratio_high = 0.3;
    for (int k = 0; k < 3; k++) {
        const exact_body body = exact_family(*state, SW_FAMILY_CUBE, k == 0 ? 5 : 60);
        assert_int_equal(exact_coverage(*state, body, &how[k].run, &how[k].options, 1).by_pressure,
                         0);
    }
}

static void bad_options_are_named(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = prepare_body(context, exact_family(context, SW_FAMILY_CUBE, 2).lmi);
    const char *const names[] = {"`estimator` must", "`walk`", "`ratio_low`"};
    setup bad[3] = {by((sw_estimator)3, 0.1), by(SW_ESTIMATOR_PRESSURE, 0.1),
                    by(SW_ESTIMATOR_PRESSURE, 0.1)};
    bad[1].options.walk = SW_WALK_HNR;
    bad[2].options.ratio_low = 0.05;
    for (int k = 0; k < 3; k++) {
        sw_volume_result *result;
        assert_status(context, sw_volume(context, body, &bad[k].run, &bad[k].options, &result),
                      SW_ERR_USAGE);
        assert_message(context, names[k]);
    }
    sw_body_destroy(body);
}

static void only_a_long_run_gets_more_chains(void **state)
{
    sw_body *const body = prepare_body(*state, exact_family(*state, SW_FAMILY_ELLIPTOPE, 10).lmi);
    assert_int_equal(sw_volume_default_chains(body, 0.1), 32);
    assert_int_equal(sw_volume_default_chains(body, 0.001), 256);
    sw_body_destroy(body);
}

/* The estimate is unbiased only if a curve's mean is exact. */
static void a_trend_recovers_a_polynomial(void **state)
{
    (void)state;
    sw_sum sums[SW_TREND_SUMS] = {0};
    for (int i = 0; i <= 20; i++) {
        const double x = cos(i);
        sw_trend_add(sums, x, (const double[]){pow(x, 7) - x, 2.0}, 1.0 + i);
    }
    sw_trend trend = {0};
    sw_trend_fit(&trend, sums, SW_TREND_TERMS);
    assert_close(sw_trend_value(&trend, 0, 0.5), 1.0 / 128 - 0.5, 1e-10);
    assert_close(sw_trend_mean(&trend, 0, 0.0, 1.0), 0.125 - 0.5, 1e-10);
    assert_close(sw_trend_mean(&trend, 1, -0.7, 0.2), 2.0, 1e-10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(intervals_hold),
                                       context_test(a_small_error_is_met),
                                       context_test(low_dimensions),
                                       context_test(few_and_many_chains),
                                       context_test(every_kernel_and_precision),
                                       context_test(phases_explain_the_volume),
                                       context_test(auto_keeps_the_ratios_where_it_should),
                                       context_test(bad_options_are_named),
                                       context_test(only_a_long_run_gets_more_chains),
                                       cmocka_unit_test(a_trend_recovers_a_polynomial)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
