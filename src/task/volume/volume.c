/* sw_volume(): its options and its result. */
#include <spectrawalk/volume.h>

#include "core/hash.h"
#include "task/result.h"
#include "task/threads.h"
#include "task/volume/estimator.h"

static const sw_volume_options DEFAULTS = {
    .size = sizeof DEFAULTS, .error = 0.1, .confidence = 0.95, .ratio_low = 0.1, .ratio_high = 0.2};

void sw_volume_options_init(sw_volume_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static bool has_own_ratios(const sw_volume_options *options)
{
    return options->ratio_low != DEFAULTS.ratio_low || options->ratio_high != DEFAULTS.ratio_high;
}

static sw_status check_options(sw_context *context, const sw_volume_options *options)
{
    SW_TRY(sw_volume_check_accuracy(context, options->error, options->confidence));
    if (!(0.0 < options->ratio_low && options->ratio_low <= options->ratio_high &&
          options->ratio_high < 1.0))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "0 < `ratio_low` <= `ratio_high` < 1 must hold, but they are %g and %g",
                       options->ratio_low, options->ratio_high);
    if ((unsigned)options->walk > SW_WALK_CDHR)
        return SW_FAIL(context, SW_ERR_USAGE, "`walk` must be billiard, hnr or cdhr for a volume");
    if ((unsigned)options->estimator > SW_ESTIMATOR_RATIOS)
        return SW_FAIL(context, SW_ERR_USAGE, "`estimator` must be auto, pressure or ratios");
    if (options->estimator == SW_ESTIMATOR_PRESSURE && options->walk > SW_WALK_BILLIARD)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`estimator` pressure needs `walk` billiard, whose reflections it measures");
    if (options->estimator == SW_ESTIMATOR_PRESSURE && has_own_ratios(options))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`estimator` pressure has no use for `ratio_low` and `ratio_high`");
    return SW_OK;
}

/* A body of dimension 0 is a point, which has no chains to report or to save. */
static sw_status run_task(sw_run *run, const sw_volume_options *options, void **out)
{
    sw_volume_estimator *estimator;
    SW_TRY(sw_volume_estimator_create(run, run->body, options, 0, &estimator));
    const sw_task task = sw_volume_estimator_task(estimator);
    sw_status status = run->body->info.affine_dimension > 0 ? sw_run_rounds(run, &task) : SW_OK;
    if (status == SW_OK && sw_volume_estimator_doubt(estimator))
        status = SW_FAIL(run->context, SW_UNCONVERGED,
                         run->body->rounding ? "%s" : "%s; try `rounding` on",
                         sw_volume_estimator_doubt(estimator));
    sw_pool pool = {0};
    sw_volume_result result = {0};
    if (sw_has_result(status))
        sw_volume_estimator_result(estimator, &pool, &result);
    sw_volume_estimator_destroy(estimator);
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
    if (has_own_ratios(&read))
        read.estimator = SW_ESTIMATOR_RATIOS;
    void *result;
    const sw_status status =
        sw_task_on_threads(context, body, run, sw_volume_default_chains(body, read.error), run_part,
                           &(arguments){body, run, &read}, &result);
    *out = result;
    return status;
}

void sw_volume_result_destroy(sw_volume_result *result)
{
    sw_result_destroy(result);
}
