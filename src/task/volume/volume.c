/* sw_volume(): its options and its result. */
#include <spectrawalk/volume.h>

#include "core/hash.h"
#include "task/result.h"
#include "task/threads.h"
#include "task/volume/schedule.h"
#include "walk/choice.h"

#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* A run goes on until its own estimate of the variance is small enough. With fewer chains than
 * this, that estimate is noisy enough to cost the interval a point of coverage. */
enum { LEAST_CHAINS = 2, FEW_CHAINS = 8, DEFAULT_CHAINS = 32 };

static const sw_volume_options DEFAULTS = {
    .size = sizeof DEFAULTS, .error = 0.1, .confidence = 0.95, .ratio_low = 0.1, .ratio_high = 0.2};

void sw_volume_options_init(sw_volume_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static sw_status check_options(sw_context *context, const sw_volume_options *options)
{
    if (!(options->error >= 1e-6 && isfinite(options->error)))
        return SW_FAIL(context, SW_ERR_USAGE, "`error` must be at least 1e-6, not %g",
                       options->error);
    if (!(options->confidence > 0.0 && options->confidence < 1.0))
        return SW_FAIL(context, SW_ERR_USAGE, "`confidence` must be between 0 and 1, not %g",
                       options->confidence);
    if (!(0.0 < options->ratio_low && options->ratio_low <= options->ratio_high &&
          options->ratio_high < 1.0))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "0 < `ratio_low` <= `ratio_high` < 1 must hold, but they are %g and %g",
                       options->ratio_low, options->ratio_high);
    if ((unsigned)options->walk > SW_WALK_CDHR)
        return SW_FAIL(context, SW_ERR_USAGE, "`walk` must be billiard, hnr or cdhr for a volume");
    return SW_OK;
}

static double log_ball_volume(int n, double radius)
{
    return n * log(radius * sqrt(M_PI)) - gsl_sf_lngamma(0.5 * n + 1.0);
}

static void fill_result(const sw_ensemble *ensemble, const sw_budget *budget, sw_pool *pool,
                        sw_volume_result *result)
{
    sw_phase *const phases = SW_NEW(pool, sw_phase, budget->count);
    const sw_phase **const list = SW_NEW(pool, const sw_phase *, budget->count);
    if (budget->count == 0 || !phases || !list)
        return;
    const int n = sw_ensemble_get_shape(ensemble).dimension;
    const double unit = sw_ensemble_unit(ensemble);
    const sw_ratio_estimate *const inner = &budget->factors[budget->count - 1];
    double log_volume = log_ball_volume(n, inner->radius * unit);
    for (int i = 0; i < budget->count; i++) {
        const sw_ratio_estimate *const factor = &budget->factors[i];
        log_volume += factor == inner ? log(factor->ratio) : -log(factor->ratio);
        phases[i] = (sw_phase){.radius = factor->radius * unit,
                               .ratio = factor->ratio,
                               .ratio_se = factor->ratio * sqrt(factor->variance),
                               .segments = factor->passes * (uint64_t)budget->chains};
        list[i] = &phases[i];
    }
    /* Every line may give the same answer, as in a ball. Then only rounding is left. */
    const double roundoff =
        4.0 * n * (sw_ensemble_setting(ensemble)->single ? (double)FLT_EPSILON : DBL_EPSILON);
    const double half_width = fmax(sw_budget_half_width(budget), roundoff);
    *result = (sw_volume_result){.log_volume = log_volume,
                                 .log_volume_se = sw_budget_standard_error(budget),
                                 .log_volume_low = log_volume - half_width,
                                 .log_volume_high = log_volume + half_width,
                                 .phase_count = budget->count,
                                 .phases = list};
}

static sw_status estimate(sw_run *run, const sw_volume_options *options, sw_pool *pool,
                          sw_volume_result *result)
{
    /* Floats lengthen a segment by at most 5e-6 of itself on average, and the logarithm moves by 2n
     * times that. This keeps the move under a tenth of the standard error. */
    const double least_error = fmax(0.003, 2e-4 * run->body->info.affine_dimension);
    sw_ensemble_plan plan = {.single_suffices = options->error >= least_error,
                             .scatters = true,
                             .min_chains = LEAST_CHAINS,
                             .default_chains = DEFAULT_CHAINS};
    SW_TRY(sw_walk_choose(run->context, options->walk, SW_DENSITY_UNIFORM, SW_INTEGRATOR_AUTO,
                          &plan.walk));
    sw_ensemble *ensemble;
    SW_TRY(sw_ensemble_create(run, &plan, &ensemble));
    if (sw_ensemble_get_shape(ensemble).chains < FEW_CHAINS)
        sw_warn(run->context, "with fewer than %d chains the interval is too often too narrow",
                FEW_CHAINS);
    sw_schedule *schedule = NULL;
    sw_status status = sw_schedule_create(ensemble, options, &schedule);
    if (status == SW_OK) {
        const sw_task task = sw_schedule_task(schedule);
        status = sw_run_rounds(run, &task);
    }
    if (status == SW_OK && sw_schedule_doubt(schedule))
        status = SW_FAIL(run->context, SW_UNCONVERGED,
                         run->body->rounding ? "%s" : "%s; try `rounding` on",
                         sw_schedule_doubt(schedule));
    if (sw_has_result(status)) {
        const sw_budget budget = sw_schedule_budget(schedule);
        *result = (sw_volume_result){
            .log_volume = NAN, .log_volume_se = NAN, .log_volume_low = NAN, .log_volume_high = NAN};
        fill_result(ensemble, &budget, pool, result);
    }
    sw_ensemble_destroy(ensemble);
    return status;
}

/* A body of dimension 0 is a point, whose measure there is 1. */
static sw_status run_task(sw_run *run, const sw_volume_options *options, void **out)
{
    sw_pool pool = {0};
    sw_volume_result result = {0};
    sw_status status = SW_OK;
    if (run->body->info.affine_dimension > 0)
        status = estimate(run, options, &pool, &result);
    result.run = sw_run_final_report(run, &pool, status == SW_OK);
    *out = sw_result_seal(run->context, &pool, &result, sizeof result, &status);
    return status;
}

typedef struct arguments {
    const sw_body *body;
    const sw_run_options *run;
    const sw_volume_options *options;
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    const sw_volume_options *const options = given->options;
    const double settings[] = {options->walk, options->ratio_low, options->ratio_high};
    sw_run *run;
    SW_TRY(sw_run_open(context, given->body, given->run, "volume",
                       sw_hash(0, settings, sizeof settings), &run));
    const sw_status status = run_task(run, options, result);
    sw_run_close(run);
    return status;
}

sw_status sw_volume(sw_context *context, const sw_body *body, const sw_run_options *run,
                    const sw_volume_options *options, sw_volume_result **out)
{
    *out = NULL;
    sw_volume_options read;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &read));
    SW_TRY(check_options(context, &read));
    SW_TRY(sw_body_require(context, body, false, read.relative));
    if (read.walk == SW_WALK_AUTO)
        read.walk = SW_WALK_BILLIARD;
    void *result;
    const sw_status status = sw_task_on_threads(context, body, run, DEFAULT_CHAINS, run_part,
                                                &(arguments){body, run, &read}, &result);
    *out = result;
    return status;
}

void sw_volume_result_destroy(sw_volume_result *result)
{
    sw_result_destroy(result);
}
