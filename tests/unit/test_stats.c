#include "core/random.h"
#include "stats/interval.h"
#include "stats/mixing.h"
#include "stats/scores.h"
#include "support/check.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

enum { CHAINS = 16, DEPTH = SW_MAX_DEPTH };

/* Chains of a stationary AR(1) process of variance 1, plus an offset and a trend. */
typedef struct process {
    double correlation;
    double offset; /* Of every other chain. */
    double trend;  /* From a chain's first value to its last. */
    uint64_t count;
} process;

static sw_mixing diagnose(process chains, uint64_t seed, double *mean)
{
    static double data[(DEPTH + 1) * CHAINS];
    memset(data, 0, sizeof data);
    const sw_series series = {DEPTH, CHAINS, data};
    sw_random random = sw_random_start(seed, 0, 0);
    double state[CHAINS];
    sw_random_normals(&random, CHAINS, state, 1);
    for (uint64_t t = 0; t < chains.count; t++) {
        double row[CHAINS];
        sw_random_normals(&random, CHAINS, row, 1);
        for (int c = 0; c < CHAINS; c++) {
            state[c] = chains.correlation * state[c] +
                       sqrt(1.0 - chains.correlation * chains.correlation) * row[c];
            row[c] = state[c] + chains.offset * (c % 2) +
                     chains.trend * (double)t / (double)chains.count;
        }
        sw_series_append(&series, t, row);
    }
    sw_mixing_sums sums = {0};
    for (size_t c = 0; c < CHAINS; c++)
        sw_mixing_add(&sums, &series, c, chains.count);
    *mean = sw_sum_value(&sums.values) / (double)(CHAINS * chains.count);
    return sw_mixing_conclude(&sums, CHAINS, DEPTH, chains.count);
}

static void blocks_merge_and_lose_nothing(void **state)
{
    (void)state;
    double data[5] = {0};
    const sw_series series = {4, 1, data};
    for (int t = 0; t < 11; t++)
        sw_series_append(&series, (uint64_t)t, &(double){t});
    double means[4];
    assert_int_equal(sw_series_block_means(&series, 0, 11, means), 2);
    assert_close(means[0], 1.5, 0);
    assert_close(means[1], 5.5, 0);
    assert_close(sw_series_sum(&series, 0), 55, 0);
    assert_close(sw_series_squares(&series, 0), 385, 0);
}

static void the_ess_is_that_of_the_process(void **state)
{
    (void)state;
    const process cases[] = {{0, 0, 0, 200},
                             {0.8, 0, 0, 256},
                             {0.8, 0, 0, 5001},
                             {-0.5, 0, 0, 3000},
                             {0.98, 0, 0, 9000}};
    for (const process *c = cases; c < cases + sizeof cases / sizeof *cases; c++) {
        const double exact =
            CHAINS * (double)c->count * (1 - c->correlation) / (1 + c->correlation);
        double ratio = 0.0;
        for (uint64_t seed = 0; seed < 10; seed++) {
            double mean;
            const sw_mixing mixing = diagnose(*c, seed, &mean);
            ratio += 0.1 * mixing.ess / exact;
            assert_close(mixing.rhat, sqrt(1.0 + 2.0 * CHAINS / exact), 0.01 + 20.0 / exact);
        }
        assert_between(ratio, 0.88, 1.1);
    }
}

static void intervals_cover_at_their_rate(void **state)
{
    (void)state;
    int covered = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        double mean;
        const sw_mixing mixing = diagnose((process){0.7, 0, 0, 300}, seed, &mean);
        const sw_interval found =
            sw_student_interval(mean, 1 / sqrt(mixing.ess), mixing.freedom, 0.9);
        covered += found.low <= 0.0 && 0.0 <= found.high;
    }
    assert_in_range(covered, 342, 380);
}

static void chains_that_disagree_or_drift_are_seen(void **state)
{
    (void)state;
    double mean;
    const sw_mixing apart = diagnose((process){0, 1, 0, 4000}, 1, &mean);
    assert_close(apart.rhat, sqrt(1.0 + 0.25 * 32 / 31), 0.01);
    assert_between(apart.ess, 10, 200);
    assert_between(diagnose((process){0, 0, 2, 4000}, 1, &mean).rhat, 1.08, 1.15);
}

static void too_few_values_give_no_diagnostic(void **state)
{
    (void)state;
    double mean;
    assert_true(isnan(diagnose((process){0, 0, 0, 7}, 1, &mean).ess));
    assert_true((bool)isfinite(diagnose((process){0, 0, 0, 8}, 1, &mean).ess));
}

static void scores_of_a_cauchy_sample_are_normal(void **state)
{
    (void)state;
    double reference[1000];
    for (int i = 0; i < 1000; i++)
        reference[i] = gsl_cdf_cauchy_Pinv((i * 7 % 1000 + 0.5) / 1000, 1.0);
    const sw_scores scores = sw_scores_fit(reference, 1000);
    for (int tenths = -25; tenths <= 25; tenths++) {
        const double value = gsl_cdf_cauchy_Pinv(gsl_cdf_ugaussian_P(0.1 * tenths), 1.0);
        double score;
        sw_scores_apply(&scores, 1, &value, &score);
        assert_close(score, 0.1 * tenths, 0.05);
    }
}

static void an_event_that_the_reference_missed_has_its_own_score(void **state)
{
    (void)state;
    double reference[50] = {0};
    const sw_scores scores = sw_scores_fit(reference, 50);
    double found[3];
    sw_scores_apply(&scores, 3, (const double[]){-1, 0, 1}, found);
    assert_true(found[0] < found[1] && found[1] < found[2]);
}

static void intervals_match_the_tables(void **state)
{
    (void)state;
    assert_close(sw_student_quantile(1, 0.95), 12.7062047, 1e-6);
    assert_close(sw_student_quantile(15, 0.99), 2.9467129, 1e-6);
    assert_close(sw_student_quantile(1e12, 0.95), 1.9599640, 1e-6);
    const sw_interval some = sw_wilson_interval(81.0 / 263, 263, 1e12, 0.95);
    assert_close(some.low, 0.2553, 1e-4);
    assert_close(some.high, 0.3662, 1e-4);
    const sw_interval none = sw_wilson_interval(0, 20, 1e12, 0.95);
    assert_close(none.low, 0, 0);
    assert_close(none.high, 0.1611, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_merge_and_lose_nothing),
        cmocka_unit_test(the_ess_is_that_of_the_process),
        cmocka_unit_test(intervals_cover_at_their_rate),
        cmocka_unit_test(chains_that_disagree_or_drift_are_seen),
        cmocka_unit_test(too_few_values_give_no_diagnostic),
        cmocka_unit_test(scores_of_a_cauchy_sample_are_normal),
        cmocka_unit_test(an_event_that_the_reference_missed_has_its_own_score),
        cmocka_unit_test(intervals_match_the_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
