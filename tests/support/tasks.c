#include "support/tasks.h"

#include "core/hash.h"
#include "support/check.h"

enum { N = 4, POINTS = 400 };

task_problem open_task_problem(sw_context *context, sw_function_fn *callback, void *data)
{
    task_problem problem;
    sw_lmi *lmi;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, N, 6, 1, NULL, &lmi));
    assert_ok(context, sw_body_create(context, lmi, NULL, &problem.body));
    problem.lmis[0] = lmi;
    assert_ok(context, sw_lmi_generate(context, SW_FAMILY_RANDOM, N, 6, 2, NULL, &lmi));
    assert_ok(context, sw_function_from_matrix_expression(context, lmi, "x1 * F(2,1) + sin(eigmin)",
                                                          &problem.functions[0]));
    assert_ok(context, sw_function_from_lmi(context, "other", lmi, &problem.functions[1]));
    assert_ok(context, sw_function_from_callback(context, "callback", callback, data,
                                                 &problem.functions[2]));
    problem.lmis[1] = lmi;
    return problem;
}

void close_task_problem(task_problem *problem)
{
    for (int f = 0; f < 3; f++)
        sw_function_destroy(problem->functions[f]);
    sw_body_destroy(problem->body);
    sw_lmi_destroy(problem->lmis[0]);
    sw_lmi_destroy(problem->lmis[1]);
}

static void digest(task_outcome *outcome, const sw_run_report *run, double value, double error)
{
    const double numbers[] = {value, error, (double)run->segments};
    outcome->digest = sw_hash(outcome->digest, numbers, sizeof numbers);
    outcome->run = *run;
}

static bool digest_point(void *data, uint64_t index, int chain, const double *x)
{
    task_outcome *const outcome = data;
    outcome->digest = sw_hash(outcome->digest + index + (uint64_t)chain, x, N * sizeof *x);
    return true;
}

static void run_sample(sw_context *context, const task_problem *problem, const sw_run_options *run,
                       task_outcome *outcome)
{
    sw_sample_options options;
    sw_sample_options_init(&options, sizeof options);
    options.count = POINTS;
    options.point = digest_point;
    options.point_data = outcome;
    sw_sample_result *result;
    outcome->status = sw_sample(context, problem->body, run, NULL, &options, &result);
    if (result)
        digest(outcome, result->run, result->mean[0], result->sd[1]);
    sw_sample_result_destroy(result);
}

static void run_expect(sw_context *context, const task_problem *problem, const sw_run_options *run,
                       task_outcome *outcome)
{
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.density = SW_DENSITY_POTENTIAL;
    sampler.potential = problem->functions[2];
    sw_expect_options options;
    sw_expect_options_init(&options, sizeof options);
    options.count = POINTS;
    options.quantiles = (const double[]){0.3};
    options.quantile_count = 1;
    sw_expect_result *result;
    outcome->status =
        sw_expect(context, problem->body, run, &sampler, 3, problem->functions, &options, &result);
    for (int f = 0; result && f < 3; f++)
        digest(outcome, result->run,
               result->estimates[f]->mean + result->estimates[f]->quantiles[0],
               result->estimates[f]->se);
    sw_expect_result_destroy(result);
}

static void run_fraction(sw_context *context, const task_problem *problem,
                         const sw_run_options *run, task_outcome *outcome)
{
    sw_fraction_options options;
    sw_fraction_options_init(&options, sizeof options);
    options.method = SW_FRACTION_PRESSURE;
    sw_fraction_result *result;
    outcome->status =
        sw_fraction(context, problem->lmis[0], problem->lmis[1], NULL, run, &options, &result);
    if (result)
        digest(outcome, result->run, result->log_fraction, result->log_fraction_se);
    sw_fraction_result_destroy(result);
}

static void run_integrate(sw_context *context, const task_problem *problem,
                          const sw_run_options *run, task_outcome *outcome)
{
    sw_sampler_options sampler;
    sw_sampler_options_init(&sampler, sizeof sampler);
    sampler.factors = SW_FACTOR(SW_DENSITY_DETERMINANT) | SW_FACTOR(SW_DENSITY_GAUSSIAN);
    sw_integrate_result *result;
    outcome->status = sw_integrate(context, problem->body, run, &sampler, NULL, &result);
    if (result)
        digest(outcome, result->run, result->log_integral, result->log_integral_se);
    sw_integrate_result_destroy(result);
}

task_outcome run_task(sw_context *context, const task_problem *problem, const sw_run_options *run,
                      task_kind kind)
{
    task_outcome outcome = {0};
    if (kind == SAMPLE_TASK) {
        run_sample(context, problem, run, &outcome);
    } else if (kind == EXPECT_TASK) {
        run_expect(context, problem, run, &outcome);
    } else if (kind == INTEGRATE_TASK) {
        run_integrate(context, problem, run, &outcome);
    } else if (kind == FRACTION_TASK) {
        run_fraction(context, problem, run, &outcome);
    } else if (kind == VOLUME_TASK || kind == PRESSURE_TASK) {
        sw_volume_options options;
        sw_volume_options_init(&options, sizeof options);
        options.estimator = kind == PRESSURE_TASK ? SW_ESTIMATOR_PRESSURE : SW_ESTIMATOR_AUTO;
        sw_volume_result *result;
        outcome.status = sw_volume(context, problem->body, run, &options, &result);
        if (result)
            digest(&outcome, result->run, result->log_volume, result->log_volume_se);
        sw_volume_result_destroy(result);
    } else {
        sw_optimize_result *result;
        outcome.status = sw_optimize(context, problem->body, run, NULL, &result);
        if (result)
            digest(&outcome, result->run, result->objective, result->bound);
        sw_optimize_result_destroy(result);
    }
    return outcome;
}
