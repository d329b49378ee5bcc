/* The oracle query and the annealing, on blocks that are spread over a group. */
#include "core/random.h"
#include "support/planted.h"
#include "support/ranks.h"

#include <math.h>

enum { N = 4, TILE = 3, DEGREE = 9 /* Beyond the fast search. */ };

static sw_oracle_result *ask(sw_context *context, const sw_oracle_options *options)
{
    sw_lmi *lmi = NULL;
    sw_oracle_result *result = NULL;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, N, 10, 1, NULL, &lmi));
    assert_ok(context, sw_oracle_query(context, lmi, options, &result));
    sw_lmi_destroy(lmi);
    return result;
}

/* Each curve starts where the last one has hit. */
static void check_queries(sw_context *context)
{
    sw_context *alone = NULL;
    assert_int_equal(sw_context_create(&alone), SW_OK);
    sw_random random = sw_random_start(1, 0, 0);
    double point[N] = {0};
    double curve[DEGREE * N];
    sw_random_normals(&random, DEGREE * N, curve, 1);
    for (int degree = 1; degree <= DEGREE; degree += 2) {
        sw_oracle_options options;
        sw_oracle_options_init(&options, sizeof options);
        options.point = point;
        options.degree = degree;
        options.curve = curve;
        options.kernel = SW_KERNEL_LAPACK;
        sw_oracle_result *exact = ask(alone, &options);
        options.kernel = SW_KERNEL_SCALAPACK;
        sw_oracle_result *spread = ask(context, &options);
        assert_int_equal(spread->kernel, degree < DEGREE ? SW_KERNEL_SCALAPACK : SW_KERNEL_LAPACK);
        assert_int_equal(spread->location,
                         degree == 1 ? SW_LOCATION_INTERIOR : SW_LOCATION_BOUNDARY);
        assert_close(spread->min_eigenvalue, exact->min_eigenvalue, 1e-10);
        assert_close(spread->t_minus, exact->t_minus, 1e-9);
        assert_close(spread->t_plus, exact->t_plus, 1e-9);
        for (int i = 0; i < N; i++) {
            assert_close(spread->normal[i], exact->normal[i], 1e-7);
            point[i] = spread->hit[i];
            curve[i] = spread->reflected[i];
        }
        sw_oracle_result_destroy(exact);
        sw_oracle_result_destroy(spread);
    }
    sw_context_destroy(alone);
}

static void check_annealing(sw_context *context)
{
    planted problem = plant(context, 0, PLANTED_HERMITIAN);
    sw_body *body = NULL;
    assert_ok(context, sw_body_create(context, problem.lmi, NULL, &body));
    sw_run_options run;
    sw_run_options_init(&run, sizeof run);
    run.chains = 1;
    run.kernel = SW_KERNEL_SCALAPACK;
    sw_optimize_options options;
    sw_optimize_options_init(&options, sizeof options);
    options.objective = problem.objective;
    options.error = 0.01;
    sw_optimize_result *result = NULL;
    assert_ok(context, sw_optimize(context, body, &run, &options, &result));
    const double gap = options.error * fabs(problem.optimum);
    assert_between(result->objective, problem.optimum, problem.optimum + gap);
    assert_between(result->bound, problem.optimum - gap, problem.optimum);
    assert_same_on_ranks(context->world, result->point, sizeof *result->point);
    sw_optimize_result_destroy(result);
    sw_body_destroy(body);
    sw_lmi_destroy(problem.lmi);
}

static void answers_queries(void **state)
{
    on_every_grid(*state, TILE, check_queries);
}

static void anneals(void **state)
{
    on_every_grid(*state, TILE, check_annealing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {ranks_test(answers_queries), ranks_test(anneals)};
    return run_on_ranks(tests);
}
