/* The task `sample`: its quantities are the coordinates, and its points become rows. */
#include "task/result.h"
#include "task/sample/rows.h"
#include "task/threads.h"

#include <string.h>

enum { DEFAULT_COUNT = 1000 };

typedef struct job {
    sw_sample_options options;
    int dimension;
    bool resumable;
    sw_rows rows;
    sw_sample_result result;
    sw_pool pool; /* The result's. */
} job;

static const sw_sample_options DEFAULTS = {.size = sizeof DEFAULTS};

void sw_sample_options_init(sw_sample_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static sw_status prepare(void *data, sw_ensemble *ensemble, uint64_t *draws)
{
    job *const self = data;
    return sw_rows_allocate(&self->rows, ensemble, draws);
}

static sw_status measure(void *data, size_t count, const sw_point *points, double *values)
{
    job *const self = data;
    memcpy(values, points->x, count * (size_t)self->dimension * sizeof *values);
    for (size_t k = 0; k < count; k++)
        sw_rows_add(&self->rows, &points[k]);
    return SW_OK;
}

static sw_status deliver(void *data, uint64_t from, uint64_t to)
{
    job *const self = data;
    return sw_rows_deliver(&self->rows, from, to);
}

static double shortfall(void *data, const sw_outcome *so_far)
{
    const job *const self = data;
    return self->options.ess / so_far->min_ess;
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    job *const self = data;
    return sw_rows_archive(&self->rows, archive);
}

static sw_status make_result(job *self, const sw_outcome *outcome)
{
    const int n = self->dimension;
    double *const mean = SW_NEW(&self->pool, double, n);
    double *const sd = SW_NEW(&self->pool, double, n);
    double *const mean_se = SW_NEW(&self->pool, double, n);
    self->result = (sw_sample_result){
        .run = sw_run_final_report(outcome->run, &self->pool, outcome->converged),
        .count = outcome->points,
        .dimension = n,
        .mean = mean,
        .sd = sd,
        .mean_se = mean_se,
        .min_ess = outcome->min_ess,
        .max_rhat = outcome->max_rhat};
    SW_TRY(sw_pool_status(outcome->run->context, &self->pool));
    for (int i = 0; i < n; i++) {
        mean[i] = outcome->summaries[i].mean;
        sd[i] = outcome->summaries[i].sd;
        mean_se[i] = outcome->summaries[i].se;
    }
    return SW_OK;
}

static sw_status conclude(void *data, const sw_outcome *outcome)
{
    job *const self = data;
    if (outcome->wanted > 0 && outcome->points > outcome->wanted)
        return SW_FAIL(outcome->run->context, SW_ERR_USAGE,
                       "the checkpoint has %llu points already, which is more than `count`",
                       (unsigned long long)outcome->points);
    SW_TRY(make_result(self, outcome));
    if (outcome->status == SW_STOPPED && (self->resumable || outcome->points == 0))
        return SW_OK;
    return sw_rows_commit(&self->rows, outcome->points);
}

static sw_status run_job(sw_context *context, const sw_body *body, const sw_run_options *run,
                         const sw_sampler_options *sampler, job *self)
{
    sw_sample_options *const options = &self->options;
    SW_TRY(sw_sampler_check_goal(context, options->count, "`ess`", options->ess));
    if (options->count == 0 && options->ess == 0.0)
        options->count = DEFAULT_COUNT;
    self->dimension = body->info.dimension;
    self->resumable = run && run->checkpoint;
    SW_TRY(sw_rows_open(context, options, self->dimension, self->resumable, &self->rows));

    uint64_t destination = self->rows.file ? 1U + self->rows.binary : 0;
    sw_comm_broadcast(context->world, 0, &destination, sizeof destination);
    const sw_client client = {.task = "sample",
                              .settings = destination,
                              .quantities = self->dimension,
                              .distance = true,
                              .count = options->count,
                              .accuracy = options->ess,
                              .data = self,
                              .prepare = prepare,
                              .measure = measure,
                              .deliver = deliver,
                              .shortfall = shortfall,
                              .archive = archive_state,
                              .conclude = conclude};
    return sw_sampler_run(context, body, run, sampler, &client);
}

typedef struct arguments {
    const sw_body *body;
    const sw_run_options *run;
    const sw_sampler_options *sampler;
    const sw_sample_options *options;
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    job self = {0};
    SW_TRY(sw_options_read(context, given->options, &DEFAULTS, &self.options));
    sw_status status = run_job(context, given->body, given->run, given->sampler, &self);
    sw_rows_close(&self.rows);
    *result = sw_result_seal(context, &self.pool, &self.result, sizeof self.result, &status);
    return status;
}

sw_status sw_sample(sw_context *context, const sw_body *body, const sw_run_options *run,
                    const sw_sampler_options *sampler, const sw_sample_options *options,
                    sw_sample_result **out)
{
    void *result;
    const sw_status status = sw_task_on_threads(context, body, run, 0, run_part,
                                                &(arguments){body, run, sampler, options}, &result);
    *out = result;
    return status;
}

void sw_sample_result_destroy(sw_sample_result *result)
{
    sw_result_destroy(result);
}
