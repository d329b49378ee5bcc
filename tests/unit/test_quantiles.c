/* The sketch against sorting, and the quantiles of `expect` against exact laws. */
#include "stats/sketch.h"
#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { VALUES = 60000, SHAPES = 5 };

/* Of u in (0, 1): across zero, narrow, over 260 decades, with an atom, and discrete. */
static double shape(int which, double u)
{
    const double logistic = log(u / (1.0 - u));
    const double values[SHAPES] = {logistic, 1e6 + 1e-3 * logistic, exp(-600.0 * u),
                                   fmax(logistic, 0.0), floor(10.0 * u)};
    return values[which];
}

static int compare(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

static void merge(sw_sketch *into, sw_sketch *other)
{
    sw_sketch_compact(into);
    sw_sketch_compact(other);
    memcpy(sw_sketch_room(into), other->bins, other->state.sorted * sizeof *other->bins);
    sw_sketch_merge(into, other->state);
}

static void a_sketch_is_free_of_order_and_close_to_sorting(void **state)
{
    (void)state;
    static double values[VALUES];
    static sw_sketch sketches[3];
    for (int which = 0; which < SHAPES; which++) {
        memset(sketches, 0, sizeof sketches);
        for (int i = 0; i < VALUES; i++) {
            values[i] = shape(which, fmod(0.1 + i * M_SQRT2, 1.0));
            sw_sketch_add(&sketches[0], values[i]);
        }
        sw_sketch_compact(&sketches[0]);
        qsort(values, VALUES, sizeof *values, compare);
        for (int i = 0; i < VALUES; i++)
            sw_sketch_add(&sketches[1 + (i % 11 == 0)], values[i]);
        merge(&sketches[2], &sketches[1]);
        assert_memory_equal(&sketches[0].state, &sketches[2].state, sizeof(sw_sketch_state));
        assert_memory_equal(sketches[0].bins, sketches[2].bins,
                            sketches[0].state.sorted * sizeof(sw_sketch_bin));

        for (int rank = 2; rank + 2 < VALUES; rank += 97)
            assert_between(sw_sketch_quantile(&sketches[0], rank / (VALUES - 1.0)),
                           values[rank - 2], values[rank + 2]);
        assert_true(sw_sketch_quantile(&sketches[0], 0.0) == values[0]);
        assert_true(sw_sketch_quantile(&sketches[0], 1.0) == values[VALUES - 1]);
    }
}

static void few_values_give_the_quantiles_of_r_and_numpy(void **state)
{
    (void)state;
    static sw_sketch sketch;
    assert_true(isnan(sw_sketch_quantile(&sketch, 0.5)));
    for (int i = 0; i < 4; i++)
        sw_sketch_add(&sketch, (const double[]){7.0, -1.0, 2.0, 2.0}[i]);
    sw_sketch_compact(&sketch);
    assert_close(sw_sketch_quantile(&sketch, 0.25), 1.25, 1e-15);
    assert_close(sw_sketch_quantile(&sketch, 0.9), 5.5, 1e-14);
}

/* A uniform qubit state has a Bloch vector whose length r has the law r^3. Its eigenvalues are
 * (1 + r) / 2 and (1 - r) / 2. */
static void quantiles_and_their_errors_match_an_exact_law(void **state)
{
    enum { SEEDS = 60, FUNCTIONS = 2, LEVELS = 3 };
    static const double levels[LEVELS] = {0.025, 0.5, 0.9};
    sw_lmi *lmi;
    sw_body *body;
    sw_function *functions[FUNCTIONS];
    assert_ok(*state, sw_lmi_generate(*state, SW_FAMILY_COMPLEX_STATES, 0, 2, 0, NULL, &lmi));
    assert_ok(*state, sw_body_create(*state, lmi, NULL, &body));
    assert_ok(*state, sw_function_from_matrix_expression(*state, lmi, "eigmax", &functions[0]));
    assert_ok(*state, sw_function_from_matrix_expression(*state, lmi, "purity", &functions[1]));
    sw_lmi_destroy(lmi);
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    options.count = 3000;
    options.quantiles = levels;
    options.quantile_count = LEVELS;
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);

    double sums[FUNCTIONS * LEVELS][3] = {{0}}; /* Of the errors, their squares, and of se^2. */
    for (run.seed = 1; run.seed <= SEEDS; run.seed++) {
        sw_expect_result *result;
        assert_ok(*state,
                  sw_expect(*state, body, &run, NULL, FUNCTIONS, functions, &options, &result));
        for (int k = 0; k < FUNCTIONS * LEVELS; k++) {
            const sw_estimate *const found = result->estimates[k / LEVELS];
            const double r = cbrt(levels[k % LEVELS]);
            const double error =
                found->quantiles[k % LEVELS] - (1.0 + (k < LEVELS ? r : r * r)) / 2.0;
            sums[k][0] += error;
            sums[k][1] += error * error;
            sums[k][2] += found->quantile_se[k % LEVELS] * found->quantile_se[k % LEVELS];
        }
        assert_close(result->estimates[0]->sd, sqrt(3.0 / 80.0) / 2.0, 0.01);
        sw_expect_result_destroy(result);
    }
    for (int k = 0; k < FUNCTIONS * LEVELS; k++) {
        assert_between(sums[k][0] / sqrt(sums[k][1]), -3.5, 3.5);
        assert_between(sqrt(sums[k][1] / sums[k][2]), 0.6, 1.35);
    }
    for (int f = 0; f < FUNCTIONS; f++)
        sw_function_destroy(functions[f]);
    sw_body_destroy(body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sketch_is_free_of_order_and_close_to_sorting),
        cmocka_unit_test(few_values_give_the_quantiles_of_r_and_numpy),
        context_test(quantiles_and_their_errors_match_an_exact_law)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
