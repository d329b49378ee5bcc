/* sw_optimize(): its options, and its result in the user's terms. */
#include <spectrawalk/optimize.h>

#include "core/hash.h"
#include "task/optimize/anneal.h"
#include "task/result.h"
#include "task/threads.h"

#include <cblas.h>
#include <math.h>

static const sw_optimize_options DEFAULTS = {.size = sizeof DEFAULTS, .error = 1e-4, .target = NAN};

static const struct {
    const char *name;
    const char *text;
} STOPS[] = {
    [SW_STOP_PROVED] = {"proved", "the gap to the proved bound is within the error"},
    [SW_STOP_TARGET] = {"target", "the objective is within the error of the target"},
    [SW_STOP_ESTIMATE] = {"estimate",
                          "no bound was proved; the gap to the barrier's estimate of the "
                          "optimum is within the error"},
    [SW_STOP_ITERATIONS] = {"iterations", "the limit on iterations came before the gap had closed"},
    [SW_STOP_STALLED] = {"stalled", "the gap stopped closing before it was within the error"},
    [SW_STOP_INTERRUPTED] = {"interrupted", "the run was stopped before the gap had closed"}};

/* How a run has ended, in the cost's terms. */
typedef struct ending {
    const double *z;
    double bound;
    sw_stop stop;
    int iterations;
    const sw_iteration *history;
} ending;

void sw_optimize_options_init(sw_optimize_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

const char *sw_stop_name(sw_stop stop)
{
    return (unsigned)stop <= SW_STOP_INTERRUPTED ? STOPS[stop].name : "unknown";
}

const char *sw_stop_text(sw_stop stop)
{
    return (unsigned)stop <= SW_STOP_INTERRUPTED ? STOPS[stop].text : "unknown";
}

static sw_status check_options(sw_context *context, sw_optimize_options *options)
{
    if (!(options->error > 0.0 && options->error < 1.0))
        return SW_FAIL(context, SW_ERR_USAGE, "`error` must be between 0 and 1, not %g",
                       options->error);
    if (!(options->abs_error >= 0.0) || isinf(options->abs_error))
        return SW_FAIL(context, SW_ERR_USAGE, "`abs_error` must be finite and not negative, not %g",
                       options->abs_error);
    if (options->maximize && options->minimize)
        return SW_FAIL(context, SW_ERR_USAGE, "`maximize` and `minimize` exclude each other");
    if (options->walk == SW_WALK_AUTO)
        options->walk = SW_WALK_HMC;
    if (options->walk != SW_WALK_HMC && options->walk != SW_WALK_HNR)
        return SW_FAIL(context, SW_ERR_USAGE, "`walk` must be hmc or hnr for annealing");
    if (options->walk_length < 0)
        return SW_FAIL(context, SW_ERR_USAGE, "`walk_length` must not be negative");
    if (options->max_iterations < 0)
        return SW_FAIL(context, SW_ERR_USAGE, "`max_iterations` must not be negative");
    if (isinf(options->target))
        return SW_FAIL(context, SW_ERR_USAGE, "`target` must be finite");
    return SW_OK;
}

static uint64_t hash_settings(const sw_cost *cost, const sw_optimize_options *options)
{
    const double choices[] = {cost->sense, cost->given.constant, options->walk,
                              options->walk_length};
    return sw_hash(sw_hash(0, choices, sizeof choices), cost->given.coefficients,
                   sizeof(double) * (size_t)cost->body->info.dimension);
}

static double users_bound(const sw_cost *cost, double bound)
{
    return isinf(bound) ? (double)NAN : cost->sense * bound + 0.0; /* Never -0. */
}

/* The objective at the user's point may differ from the cost's by roundoff, and takes its place. */
static const sw_iteration *const *users_history(sw_pool *pool, const sw_cost *cost,
                                                const ending *end, double objective)
{
    sw_iteration *const entries = SW_NEW(pool, sw_iteration, end->iterations);
    const sw_iteration **history = SW_NEW(pool, const sw_iteration *, end->iterations);
    for (int k = 0; entries && history && k < end->iterations; k++) {
        const sw_iteration *const own = &end->history[k];
        const bool last = own->best <= fmax(sw_cost_value(cost, end->z), cost->sense * objective);
        entries[k] = (sw_iteration){.temperature = own->temperature,
                                    .best = last ? objective : cost->sense * own->best,
                                    .mean = cost->sense * own->mean,
                                    .bound = users_bound(cost, fmin(own->bound, end->bound))};
        history[k] = &entries[k];
    }
    return history;
}

static sw_status make_result(const sw_run *run, const sw_cost *cost, const ending *end,
                             sw_optimize_result **out)
{
    sw_pool pool = {0};
    double *const point = SW_NEW(&pool, double, run->body->info.dimension);
    double objective = cost->given.constant;
    if (point) {
        sw_affine_map_apply(&run->body->to_user, 1, 1, end->z, point);
        objective += cblas_ddot(run->body->info.dimension, cost->given.coefficients, 1, point, 1);
    }
    const sw_optimize_result result = {
        .run = sw_run_final_report(run, &pool, end->stop <= SW_STOP_ESTIMATE),
        .objective = objective,
        .point = point,
        .bound = users_bound(cost, end->bound),
        .maximize = cost->given.maximize,
        .stop = end->stop,
        .iterations = end->iterations,
        .history = users_history(&pool, cost, end, objective),
        .certified = isfinite(end->bound) != 0};
    sw_status status = SW_OK;
    *out = sw_result_seal(run->context, &pool, &result, sizeof result, &status);
    return status;
}

/* `claimed` says whether the search found one. */
static void explain_missing_bound(sw_context *context, const sw_body *body, bool claimed,
                                  sw_stop stop)
{
    if (!body->provable && body->info.certified)
        sw_warn(context, "no bound could be proved, as the body was made without `prove_bounds`");
    else if (!body->provable)
        sw_warn(context, "no bound could be proved, as the body's affine hull is not certified");
    else if (claimed)
        sw_warn(context, "no bound is proved: the one that the search found could not be certified "
                         "on the LMI as given");
    else if (stop == SW_STOP_ESTIMATE || stop == SW_STOP_STALLED)
        sw_warn(context,
                "no bound could be proved, as happens when the optimal points are "
                "unbounded or there is none; with `sw_lmi_box`, one can be proved within the box");
    else
        sw_warn(context, "no bound had been proved when the run stopped");
}

/* Every point is optimal, with the dual matrix 0 as the proof, so no chain needs to move. */
static sw_status stay_at_centre(sw_run *run, const sw_cost *cost, sw_walk walk,
                                sw_optimize_result **out)
{
    sw_context *const context = run->context;
    sw_oracle_plan plan = {.kernel = run->options.kernel, .simd = run->options.simd, .degree = 1};
    const double *const z = SW_NEW(&run->pool, double, run->body->pencil.variables);
    SW_TRY(sw_world_status(context, &run->pool));
    SW_TRY(sw_oracle_settle(context, &run->body->pencil, &plan));
    run->report.kernel = sw_oracle_main_kernel(&run->body->pencil, &plan);
    run->report.simd = plan.simd;
    run->report.precision = SW_PRECISION_DOUBLE;
    run->report.walk = walk;
    sw_certifier certifier;
    ending end = {.z = z};
    SW_TRY(sw_certifier_create(context, &run->pool, cost, &certifier));
    SW_TRY(sw_certify_bound(context, &certifier, z, 0.0, cost->offset - sw_cost_roundoff(cost, z),
                            &end.bound));
    end.stop = isinf(end.bound) ? SW_STOP_ESTIMATE : SW_STOP_PROVED;
    if (isinf(end.bound))
        explain_missing_bound(context, cost->body, true, end.stop);
    return make_result(run, cost, &end, out);
}

static sw_status anneal(sw_run *run, const sw_cost *cost, const sw_optimize_options *options,
                        sw_optimize_result **out)
{
    sw_context *const context = run->context;
    if (run->options.precision == SW_PRECISION_SINGLE)
        sw_warn(context, "annealing needs double precision, which was used");
    run->options.precision = SW_PRECISION_DOUBLE;

    sw_annealing a;
    const sw_status status = sw_anneal(run, cost, options, &a);
    if (status != SW_OK && status != SW_STOPPED)
        return status;
    const double bound = a.stop == SW_STOP_ESTIMATE ? -HUGE_VAL : a.dual.checked.bound;
    const ending end = {a.chains.best, bound, a.stop, (int)a.now.iterations, a.history};
    SW_TRY(make_result(run, cost, &end, out));
    if (isinf(bound))
        explain_missing_bound(context, cost->body, isfinite(a.dual.found.bound), a.stop);
    /* Without a bound, an objective that is tiny beside its range is the only sign. */
    const double best = sw_cost_value(cost, a.chains.best);
    const bool near_zero =
        isinf(bound) ? fabs(best) <= options->error * a.dual.scale : bound * best <= 0.0;
    if (a.stop == SW_STOP_ITERATIONS || a.stop == SW_STOP_STALLED)
        return SW_FAIL(context, SW_UNCONVERGED,
                       near_zero ? "%s; the optimum may be 0, so try `abs_error`" : "%s",
                       sw_stop_text(a.stop));
    return status;
}

static sw_status optimize(sw_context *context, sw_pool *pool, const sw_body *body,
                          const sw_run_options *run_options, const sw_optimize_options *options,
                          sw_optimize_result **out)
{
    sw_cost cost;
    SW_TRY(sw_world_agree(context, sw_cost_create(context, pool, body, options, &cost)));
    sw_run *run = NULL;
    SW_TRY(
        sw_run_open(context, body, run_options, "optimize", hash_settings(&cost, options), &run));
    const sw_status status = cost.constant ? stay_at_centre(run, &cost, options->walk, out)
                                           : anneal(run, &cost, options, out);
    sw_run_close(run);
    return status;
}

typedef struct arguments {
    const sw_body *body;
    const sw_run_options *run;
    const sw_optimize_options *options;
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    sw_pool pool = {0};
    sw_optimize_result *made = NULL;
    const sw_status status =
        optimize(context, &pool, given->body, given->run, given->options, &made);
    sw_pool_release(&pool);
    *result = made;
    return status;
}

/* An optimum over a projection is one over the body above it, for the same objective. */
static sw_status lift_objective(sw_context *context, sw_pool *pool, const sw_body *body,
                                sw_optimize_options *options)
{
    if (!options->objective && body->objective_is_hidden)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the file's objective reads hidden variables, so it is no function on the "
                       "projection: give `objective`, or optimize without projecting");
    if (!options->objective)
        return SW_OK;
    double *const padded = SW_NEW(pool, double, body->above->info.dimension);
    SW_TRY(sw_world_status(context, pool));
    cblas_dcopy(body->info.dimension, options->objective, 1, padded, 1);
    options->objective = padded;
    return SW_OK;
}

sw_status sw_optimize(sw_context *context, const sw_body *body, const sw_run_options *run,
                      const sw_optimize_options *options, sw_optimize_result **out)
{
    *out = NULL;
    sw_optimize_options settled;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &settled));
    SW_TRY(check_options(context, &settled));
    SW_TRY(sw_body_require(context, body, true, true));
    sw_pool pool = {0};
    sw_status status = body->above ? lift_objective(context, &pool, body, &settled) : SW_OK;
    body = body->above ? body->above : body;
    void *result = NULL;
    if (status == SW_OK)
        status = sw_task_on_threads(context, body, run, 0, run_part,
                                    &(arguments){body, run, &settled}, &result);
    sw_pool_release(&pool);
    *out = result;
    return status;
}

void sw_optimize_result_destroy(sw_optimize_result *result)
{
    sw_result_destroy(result);
}
