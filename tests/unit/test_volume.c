/* sw_volume() by ratios, against exact answers. tests/study/volume_coverage.c is the long form. */
#include "support/chains.h"
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/exact_bodies.h"

#include <math.h>

typedef struct setup {
    sw_run_options run;
    sw_volume_options options;
} setup;

static setup with_error(double error)
{
    setup made;
    sw_run_options_init(&made.run, sizeof made.run);
    sw_volume_options_init(&made.options, sizeof made.options);
    made.run.seed = 1;
    made.options.error = error;
    made.options.estimator = SW_ESTIMATOR_RATIOS;
    return made;
}

static coverage unbiased(sw_context *context, exact_body body, const setup *how, int runs)
{
    const coverage found = exact_coverage(context, body, &how->run, &how->options, runs);
    assert_close(found.bias, 0.0,
                 0.05 * fmin(how->options.error, 0.1) +
                     3.5 * fmax(found.bias_se, found.mean_se / sqrt(runs)));
    return found;
}

/* Of 240 runs, 95% is 228 +- 3.4, and the errors over their bars have an rms of 1 +- 0.05. */
static void intervals_hold(void **state)
{
    enum { RUNS = 30 };
    sw_context *const context = *state;
    setup how = with_error(0.25);
    int held = 0;
    double square = 0.0;
    for (int k = 0; k < 8; k++, how.run.seed += RUNS) {
        const sw_family families[] = {SW_FAMILY_ELLIPTOPE, SW_FAMILY_STATES, SW_FAMILY_SIMPLEX};
        const int sizes[] = {8, 6, 25};
        exact_body body = k % 4 == 3 ? exact_contractions(context, 4, 6)
                                     : exact_family(context, families[k % 4], sizes[k % 4]);
        const coverage found =
            unbiased(context, k < 4 ? body : exact_skewed(context, body), &how, RUNS);
        held += found.held;
        square += found.spread * found.spread / 8.0;
    }
    assert_in_range(held, 217, 238);
    assert_between(sqrt(square), 0.83, 1.17);
}

/* Reflecting a thousandth short of the wall would move this volume by ten times the tolerance. */
static void a_small_error_is_met(void **state)
{
    for (sw_precision precision = SW_PRECISION_DOUBLE; precision <= SW_PRECISION_SINGLE;
         precision++) {
        setup how = with_error(0.012);
        how.run.precision = precision;
        assert_between(
            unbiased(*state, exact_family(*state, SW_FAMILY_ELLIPTOPE, 6), &how, 2).mean_se, 0.002,
            0.0061);
    }
}

/* In a plane an angle of reflection changes most, and corners bring reflections in quick runs. */
static void low_dimensions(void **state)
{
    const setup how = with_error(0.005);
    for (int n = 1; n <= 3; n++) {
        unbiased(*state, exact_family(*state, SW_FAMILY_SIMPLEX, n), &how, 4);
        unbiased(*state, exact_family(*state, SW_FAMILY_BALL, n), &how, 2);
    }
}

/* Every line through an interval gives one answer, so rounding is all of the error. */
static void an_interval_allows_for_rounding(void **state)
{
    setup how = with_error(0.1);
    how.options.walk = SW_WALK_HNR;
    const exact_body body = exact_family(*state, SW_FAMILY_SIMPLEX, 1);
    assert_in_range(exact_coverage(*state, body, &how.run, &how.options, 20).held, 17, 20);
}

static void every_walk_kernel_and_instruction_set(void **state)
{
    for (sw_walk walk = SW_WALK_HNR; walk <= SW_WALK_CDHR; walk++) {
        setup how = with_error(0.1);
        how.options.walk = walk;
        unbiased(*state, exact_family(*state, SW_FAMILY_STATES, 4), &how, 8);
    }
    for (sw_kernel kernel = SW_KERNEL_LANCZOS; kernel <= SW_KERNEL_LAPACK; kernel++) {
        setup how = with_error(0.1);
        how.run.kernel = kernel;
        unbiased(*state, exact_family(*state, SW_FAMILY_COMPLEX_STATES, 3), &how, 1);
    }
    for (sw_simd simd = SW_SIMD_BASELINE; simd <= sw_simd_best(); simd++) {
        setup how = with_error(0.1);
        how.run.simd = simd;
        unbiased(*state, exact_family(*state, SW_FAMILY_ELLIPTOPE, 7), &how, 2);
    }
}

static void few_and_many_chains(void **state)
{
    const int counts[] = {2, 5, 24, 2048};
    for (int k = 0; k < 4; k++) {
        setup how = with_error(0.1);
        how.run.chains = counts[k];
        unbiased(*state, exact_family(*state, SW_FAMILY_SIMPLEX, 12), &how, k < 3 ? 10 : 1);
    }
}

/* The phases are in range, and multiply out to the volume in the user's units. */
static void phases_explain_the_volume(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = prepare_body(
        context, exact_skewed(context, exact_family(context, SW_FAMILY_SIMPLEX, 30)).lmi);
    setup how = with_error(0.05);
    how.options.ratio_low = 0.3;
    how.options.ratio_high = 0.45;
    how.options.confidence = 0.99;
    sw_volume_result *result;
    assert_ok(context, sw_volume(context, body, &how.run, &how.options, &result));
    assert_in_range(result->phase_count, 3, 20);
    const sw_phase *const core = result->phases[result->phase_count - 1];
    double log_volume =
        15.0 * log(M_PI * core->radius * core->radius) - lgamma(16.0) + log(core->ratio);
    for (int i = 0; i < result->phase_count - 1; i++) {
        assert_between(result->phases[i]->ratio, 0.27, 0.48);
        assert_true(i == 0 || result->phases[i]->radius < result->phases[i - 1]->radius);
        log_volume -= log(result->phases[i]->ratio);
    }
    assert_close(log_volume, result->log_volume, 1e-9);
    const double half_width = result->log_volume_high - result->log_volume;
    assert_between(half_width, 0.03, log(1.05));
    assert_between(half_width / result->log_volume_se, 2.576, 2.95);
    sw_volume_result_destroy(result);
    sw_body_destroy(body);
}

static void bad_options_are_named(void **state)
{
    sw_context *const context = *state;
    sw_body *const body = prepare_body(context, exact_family(context, SW_FAMILY_CUBE, 2).lmi);
    const char *const names[] = {"`error`",  "`confidence`", "`ratio_low`",  "`walk`",
                                 "`chains`", "`resume`",     "init function"};
    setup bad[7];
    for (int k = 0; k < 7; k++)
        bad[k] = with_error(0.1);
    bad[0].options.error = NAN;
    bad[1].options.confidence = 1.0;
    bad[2].options.ratio_low = 0.5;
    bad[3].options.walk = SW_WALK_HMC;
    bad[4].run.chains = 1;
    bad[5].run.resume = true;
    bad[6].options.size = 0;
    for (int k = 0; k < 7; k++) {
        sw_volume_result *result;
        assert_status(context, sw_volume(context, body, &bad[k].run, &bad[k].options, &result),
                      SW_ERR_USAGE);
        assert_message(context, names[k]);
        assert_null(result);
    }
    sw_body_destroy(body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(intervals_hold),
                                       context_test(a_small_error_is_met),
                                       context_test(low_dimensions),
                                       context_test(every_walk_kernel_and_instruction_set),
                                       context_test(few_and_many_chains),
                                       context_test(phases_explain_the_volume),
                                       context_test(an_interval_allows_for_rounding),
                                       context_test(bad_options_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
