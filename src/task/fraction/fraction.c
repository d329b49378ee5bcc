/* sw_fraction(): its options, its two bodies, and the cases that need no chain. */
#include <spectrawalk/fraction.h>

#include "core/hash.h"
#include "lmi/lmi.h"
#include "task/fraction/rounds.h"
#include "task/result.h"
#include "task/threads.h"
#include "task/volume/estimator.h"

#include <math.h>

static const sw_fraction_options DEFAULTS = {
    .size = sizeof DEFAULTS, .error = 0.1, .confidence = 0.95};

void sw_fraction_options_init(sw_fraction_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

typedef struct arguments {
    sw_body *body;
    sw_body *part; /* The intersection. */
    const sw_run_options *run;
    sw_fraction_options options;
    double started; /* Before the bodies were prepared. */
} arguments;

static sw_status estimate(sw_run *run, const arguments *given, sw_pool *pool,
                          sw_fraction_result *result)
{
    sw_fraction_rounds *rounds;
    SW_TRY(sw_fraction_rounds_create(run, given->part, &given->options, &rounds));
    const sw_task task = sw_fraction_rounds_task(rounds);
    sw_status status = sw_run_rounds(run, &task);
    if (status == SW_OK && sw_fraction_rounds_doubt(rounds))
        status = SW_FAIL(run->context, SW_UNCONVERGED,
                         run->body->rounding ? "%s" : "%s; try `rounding` on",
                         sw_fraction_rounds_doubt(rounds));
    if (sw_has_result(status))
        sw_fraction_rounds_result(rounds, pool, result);
    sw_fraction_rounds_destroy(rounds);
    return status;
}

/* The intersection lies in the body's affine hull, so it has a volume there only if it has all of
 * the body's dimensions. A body that is a point is then wholly inside. */
static sw_status run_task(sw_run *run, const arguments *given, void **out)
{
    const int dimension = given->body->info.affine_dimension;
    sw_pool pool = {0};
    sw_fraction_result result = {.log_fraction = NAN,
                                 .log_fraction_se = NAN,
                                 .log_fraction_low = NAN,
                                 .log_fraction_high = NAN,
                                 .affine_dimension = dimension,
                                 .certified =
                                     given->body->info.certified && given->part->info.certified,
                                 .log_body_volume = NAN,
                                 .log_intersection_volume = NAN};
    sw_status status = SW_OK;
    if (given->part->info.affine_dimension < dimension) {
        result.log_fraction = -HUGE_VAL;
    } else if (dimension == 0) {
        result.log_fraction = result.log_fraction_se = 0.0;
        result.log_fraction_low = result.log_fraction_high = 0.0;
    } else {
        status = estimate(run, given, &pool, &result);
    }
    result.run = sw_run_final_report(run, &pool, status == SW_OK);
    *out = sw_result_seal(run->context, &pool, &result, sizeof result, &status);
    return status;
}

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    const uint64_t settings[] = {given->part->fingerprint, given->options.method};
    sw_run *run;
    SW_TRY(sw_run_open(context, given->body, given->run, "fraction",
                       sw_hash(0, settings, sizeof settings), &run));
    run->started = given->started;
    const sw_status status = run_task(run, given, result);
    sw_run_close(run);
    return status;
}

static sw_status prepare(sw_context *context, const sw_lmi *lmi, const sw_lmi *inside,
                         const sw_body_options *options, arguments *made)
{
    if (sw_lmi_dimension(inside) != sw_lmi_dimension(lmi))
        return SW_FAIL(context, SW_ERR_USAGE, "`inside` has %d variables, but the body has %d",
                       sw_lmi_dimension(inside), sw_lmi_dimension(lmi));
    SW_TRY(sw_body_create(context, lmi, options, &made->body));
    SW_TRY(sw_body_require(context, made->body, false, true));
    sw_lmi *both;
    SW_TRY(sw_lmi_intersection(context, lmi, inside, &both));
    const sw_status status =
        sw_body_create_named(context, both, options, "intersection", &made->part);
    sw_lmi_destroy(both);
    SW_TRY(status);
    if (made->part->info.status == SW_BODY_UNBOUNDED ||
        made->part->info.affine_dimension > made->body->info.affine_dimension)
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "roundoff makes the intersection seem larger than the body");
    return SW_OK;
}

sw_status sw_fraction(sw_context *context, const sw_lmi *lmi, const sw_lmi *inside,
                      const sw_body_options *body_options, const sw_run_options *run,
                      const sw_fraction_options *options, sw_fraction_result **out)
{
    *out = NULL;
    arguments made = {.run = run, .started = sw_run_clock()};
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &made.options));
    SW_TRY(sw_volume_check_accuracy(context, made.options.error, made.options.confidence));
    if ((unsigned)made.options.method > SW_FRACTION_VOLUMES)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`method` must be auto, counting, pressure or volumes");
    void *result = NULL;
    sw_status status = prepare(context, lmi, inside, body_options, &made);
    if (status == SW_OK)
        status = sw_task_on_threads(context, made.body, run,
                                    sw_fraction_default_chains(made.body, made.options.error),
                                    run_part, &made, &result);
    sw_body_destroy(made.part);
    sw_body_destroy(made.body);
    *out = result;
    return status;
}

void sw_fraction_result_destroy(sw_fraction_result *result)
{
    sw_result_destroy(result);
}
