/* sw_optimize() against known optima. SEEDS sets how many random programs there are of each kind.
 */
#include "support/dense_lmi.h"
#include "support/planted.h"

#include <math.h>
#include <stdlib.h>

static uint64_t seed_count(void)
{
    const char *text = getenv("SEEDS");
    return text != NULL ? strtoull(text, NULL, 10) : 4;
}

static sw_optimize_options options_for(const double *objective)
{
    sw_optimize_options options;
    sw_optimize_options_init(&options, sizeof options);
    options.objective = objective;
    return options;
}

static void assert_feasible(sw_context *context, const sw_lmi *lmi, const double *point, bool flat)
{
    sw_oracle_options options;
    sw_oracle_options_init(&options, sizeof options);
    options.point = point;
    options.tolerance = flat ? 1e-6 : 1e-15; /* An equality's terms may all be near 0. */
    sw_oracle_result *answer = NULL;
    assert_ok(context, sw_oracle_query(context, lmi, &options, &answer));
    assert_int_equal(answer->location, flat ? SW_LOCATION_BOUNDARY : SW_LOCATION_INTERIOR);
    sw_oracle_result_destroy(answer);
}

static void assert_history(const sw_optimize_result *result)
{
    const double sense = result->maximize ? -1.0 : 1.0;
    for (int k = 1; k < result->iterations; k++) {
        const sw_iteration *before = result->history[k - 1];
        assert_between(result->history[k]->temperature / before->temperature, 0.5, 0.99);
        assert_true(sense * result->history[k]->best <= sense * before->best);
    }
    if (result->iterations > 0)
        assert_close(result->history[result->iterations - 1]->best, result->objective, 0.0);
}

/* Checks all that must hold of any result. */
static sw_status attempt(sw_context *context, const sw_lmi *lmi, const sw_optimize_options *options,
                         sw_optimize_result **out)
{
    sw_body *body = NULL;
    assert_ok(context, sw_body_create(context, lmi, NULL, &body));
    const sw_status status = sw_optimize(context, body, NULL, options, out);
    assert_int_equal(*out != NULL, status == SW_OK || status == SW_UNCONVERGED);
    if (*out != NULL) {
        const sw_body_info *info = sw_body_get_info(body);
        assert_feasible(context, lmi, (*out)->point, info->affine_dimension < info->dimension);
        assert_history(*out);
        assert_int_equal((*out)->run->converged, status == SW_OK);
    }
    sw_body_destroy(body);
    return status;
}

static sw_optimize_result *solve(sw_context *context, const sw_lmi *lmi,
                                 const sw_optimize_options *options, sw_status expected)
{
    sw_optimize_result *result = NULL;
    assert_status(context, attempt(context, lmi, options, &result), expected);
    return result;
}

static void assert_minimum(const sw_optimize_result *result, double optimum, double gap)
{
    assert_between(result->objective, optimum, optimum + gap);
    if (result->stop == SW_STOP_PROVED)
        assert_between(result->bound, result->objective - gap, optimum);
    else
        assert_true(isnan(result->bound));
}

/* Now and then a random body is so long that double precision gives out before the gap has closed.
 * One in 200 may say so, and its bound must still hold. */
static void check_planted(sw_context *context, unsigned traits, sw_walk walk, double error)
{
    uint64_t stalls = 0;
    for (uint64_t seed = 0; seed < seed_count(); seed++) {
        planted problem = plant(context, seed, traits);
        sw_optimize_options options = options_for(problem.objective);
        options.walk = walk;
        options.error = error;
        sw_optimize_result *result = NULL;
        const sw_status status = attempt(context, problem.lmi, &options, &result);
        if (traits & PLANTED_FALLING) {
            assert_status(context, status, SW_ERR_UNBOUNDED);
        } else if (status == SW_UNCONVERGED) {
            assert_int_equal(result->stop, SW_STOP_STALLED);
            assert_between(problem.optimum, result->bound, result->objective);
            stalls++;
        } else {
            assert_ok(context, status);
            assert_int_equal(result->stop,
                             traits & PLANTED_LEVEL ? SW_STOP_ESTIMATE : SW_STOP_PROVED);
            assert_minimum(result, problem.optimum,
                           error * (traits & PLANTED_ZERO ? 1.0 : fabs(problem.optimum)));
        }
        sw_optimize_result_destroy(result);
        sw_lmi_destroy(problem.lmi);
    }
    assert_in_range(stalls, 0, seed_count() / 200);
}

static void proves_planted_optima(void **state)
{
    static const unsigned kinds[] = {0,
                                     PLANTED_LINEAR,
                                     PLANTED_HERMITIAN,
                                     PLANTED_DEGENERATE,
                                     PLANTED_SCALED,
                                     PLANTED_ZERO,
                                     PLANTED_FLAT,
                                     PLANTED_LINE,
                                     PLANTED_LINEAR | PLANTED_DEGENERATE | PLANTED_FLAT,
                                     PLANTED_HERMITIAN | PLANTED_SCALED | PLANTED_LINE};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        check_planted(*state, kinds[k], SW_WALK_AUTO, 1e-4);
}

static void reaches_a_small_error(void **state)
{
    check_planted(*state, 0, SW_WALK_HMC, 1e-7);
}

static void anneals_by_hit_and_run(void **state)
{
    check_planted(*state, PLANTED_SCALED | PLANTED_LINE, SW_WALK_HNR, 1e-4);
}

/* Every dual matrix is then singular, and cannot be shown to be semidefinite. */
static void claims_no_bound_with_a_ray_of_optima(void **state)
{
    check_planted(*state, PLANTED_LEVEL, SW_WALK_AUTO, 1e-4);
    check_planted(*state, PLANTED_LEVEL | PLANTED_LINEAR | PLANTED_SCALED, SW_WALK_AUTO, 1e-4);
}

static void finds_falling_rays(void **state)
{
    check_planted(*state, PLANTED_FALLING, SW_WALK_AUTO, 1e-4);
    check_planted(*state, PLANTED_FALLING | PLANTED_SCALED | PLANTED_FLAT, SW_WALK_AUTO, 1e-4);
}

/* In up to two variables and three rows. */
typedef struct example {
    int n, m;
    double matrices[27];
    double objective[2];
    double optimum;
    const char *ray; /* If the objective is unbounded. */
} example;

static void solves_small_examples(void **state)
{
    static const example examples[] = {
        /* x >= 3; then with a zero objective, and an unbounded one. */
        {1, 1, {-3, 1}, {2}, 6, NULL},
        {1, 1, {-3, 1}, {0}, 0, NULL},
        {1, 1, {-3, 1}, {-2}, 0, "(1)"},
        /* x = 3, a body of one point. */
        {1, 2, {-3, 0, 0, 3, 1, 0, 0, -1}, {2}, 6, NULL},
        /* x1 + x2 >= 1, which holds a line. */
        {2, 1, {-1, 1, 1}, {5, 5}, 5, NULL},
        {2, 1, {-1, 1, 1}, {5, 5.00001}, 0, "(0.707107, -0.707107)"},
        /* x2 >= x1^2: an optimum far from the centre, and a fall along a curve but no ray. */
        {2, 2, {1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1}, {-2e4, 1}, -1e8, NULL},
        {2, 2, {1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1}, {-1, 0}, 0, ", 1)"},
        /* x1 x2 >= 1: an infimum of 0 that is not attained. */
        {2, 2, {0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1}, {1, 0}, 0, NULL},
        /* x >= 0 and x1 <= 1e12: a far wall is no ray. */
        {2, 3, {[8] = 1e12, [9] = 1, [17] = -1, [22] = 1}, {-1, 1}, -1e12, NULL}};
    for (size_t k = 0; k < sizeof examples / sizeof *examples; k++) {
        const example *e = &examples[k];
        sw_lmi *lmi = NULL;
        assert_ok(*state, sw_lmi_from_arrays(*state, e->n, e->m, e->matrices, NULL, &lmi));
        const sw_optimize_options options = options_for(e->objective);
        sw_optimize_result *result =
            solve(*state, lmi, &options, e->ray ? SW_ERR_UNBOUNDED : SW_OK);
        if (e->ray != NULL)
            assert_message(*state, e->ray);
        else
            assert_minimum(result, e->optimum, 1e-4 * fmax(fabs(e->optimum), 0.01));
        sw_optimize_result_destroy(result);
        sw_lmi_destroy(lmi);
    }
}

static const double BALL_OBJECTIVE[9] = {1, 2, 2, 0, 0, 0, 0, 0, 4}; /* Of length 5. */

static sw_lmi *ball(sw_context *context)
{
    sw_lmi *lmi = NULL;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_BALL, 9, 0, 0, NULL, &lmi));
    return lmi;
}

static void takes_the_constant_and_sense_of_the_file(void **state)
{
    sw_lmi *lmi = ball(*state);
    const sw_objective objective = {BALL_OBJECTIVE, 100.0, true};
    assert_ok(*state, sw_lmi_set_objective(*state, lmi, &objective));
    sw_optimize_result *result = solve(*state, lmi, NULL, SW_OK);
    assert_between(result->objective, 105.0 - 0.0105, 105.0);
    assert_between(result->bound, 105.0, 105.0 + 0.0105);
    sw_optimize_result_destroy(result);

    sw_optimize_options options = options_for(NULL);
    options.minimize = true;
    result = solve(*state, lmi, &options, SW_OK);
    assert_minimum(result, 95.0, 0.0095);
    sw_optimize_result_destroy(result);

    options = options_for(BALL_OBJECTIVE);
    result = solve(*state, lmi, &options, SW_OK);
    assert_minimum(result, -5.0, 5e-4);
    sw_optimize_result_destroy(result);
    sw_lmi_destroy(lmi);
}

static void stops_where_it_is_told(void **state)
{
    sw_lmi *lmi = ball(*state);
    sw_optimize_options options = options_for(BALL_OBJECTIVE);
    options.max_iterations = 5;
    options.walk_length = 3;
    sw_optimize_result *result = solve(*state, lmi, &options, SW_UNCONVERGED);
    assert_int_equal(result->stop, SW_STOP_ITERATIONS);
    assert_int_equal(result->run->points, 5 * 3 * result->run->chains);
    assert_close(result->history[4]->temperature / result->history[3]->temperature, 2.0 / 3, 1e-15);
    sw_optimize_result_destroy(result);

    options = options_for(BALL_OBJECTIVE);
    options.target = -4.5;
    result = solve(*state, lmi, &options, SW_OK);
    assert_int_equal(result->stop, SW_STOP_TARGET);
    assert_between(result->objective, -4.99, -4.4995);
    sw_optimize_result_destroy(result);

    options = options_for(BALL_OBJECTIVE);
    options.abs_error = 0.1;
    result = solve(*state, lmi, &options, SW_OK);
    assert_between(result->objective - result->bound, 0.005, 0.1);
    sw_optimize_result_destroy(result);

    options = options_for(BALL_OBJECTIVE);
    options.error = 1e-18;
    result = solve(*state, lmi, &options, SW_UNCONVERGED);
    assert_int_equal(result->stop, SW_STOP_STALLED);
    assert_between(result->bound, -5.0 - 1e-10, -5.0);
    assert_between(result->objective, -5.0, -5.0 + 1e-10);
    sw_optimize_result_destroy(result);
    sw_lmi_destroy(lmi);
}

static void refuses_bad_options(void **state)
{
    enum { CASES = 8 };
    const double not_finite[9] = {[3] = NAN};
    sw_optimize_options cases[CASES];
    for (int k = 0; k < CASES; k++)
        cases[k] = options_for(BALL_OBJECTIVE);
    cases[0].error = 0.0;
    cases[1].abs_error = -1.0;
    cases[2].objective = not_finite;
    cases[3].maximize = cases[3].minimize = true;
    cases[4].walk = SW_WALK_BILLIARD;
    cases[5].walk_length = -1;
    cases[6].target = INFINITY;
    cases[7].max_iterations = -1;
    sw_lmi *lmi = ball(*state);
    for (int k = 0; k < CASES; k++)
        assert_null(solve(*state, lmi, &cases[k], SW_ERR_USAGE));
    sw_lmi_destroy(lmi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(proves_planted_optima),
        context_test(reaches_a_small_error),
        context_test(anneals_by_hit_and_run),
        context_test(claims_no_bound_with_a_ray_of_optima),
        context_test(finds_falling_rays),
        context_test(solves_small_examples),
        context_test(takes_the_constant_and_sense_of_the_file),
        context_test(stops_where_it_is_told),
        context_test(refuses_bad_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
