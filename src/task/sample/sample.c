/* The task `sample`: its quantities are the coordinates, and its points become rows. */
#include "task/result.h"
#include "task/sample/matrices.h"
#include "task/threads.h"

#include <string.h>

enum { DEFAULT_COUNT = 1000 };

/* For a count that is shared out equally. Fewer chains, or shorter ones, make R-hat too noisy. */
enum { FEWEST_CHAINS = 4, FEWEST_DRAWS = 25 };

typedef struct job {
    sw_sample_options options;
    int dimension;
    bool resumable;
    sw_rows rows;
    sw_matrix_rows matrices;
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
    SW_TRY(sw_rows_allocate(&self->rows, ensemble, draws));
    return sw_matrix_rows_allocate(&self->matrices, ensemble, draws);
}

static sw_status measure_pilot(void *data, size_t count, const sw_point *points, double *values)
{
    const job *const self = data;
    memcpy(values, points->x, count * (size_t)self->dimension * sizeof *values);
    return SW_OK;
}

static sw_status measure(void *data, size_t count, const sw_point *points, double *values)
{
    job *const self = data;
    for (size_t k = 0; k < count; k++) {
        sw_rows_add(&self->rows, &points[k]);
        sw_matrix_rows_add(&self->matrices, &points[k]);
    }
    return measure_pilot(data, count, points, values);
}

static sw_status deliver(void *data, uint64_t from, uint64_t to)
{
    job *const self = data;
    SW_TRY(sw_rows_deliver(&self->rows, from, to));
    return sw_rows_deliver(&self->matrices.rows, from, to);
}

static double shortfall(void *data, const sw_outcome *so_far)
{
    const job *const self = data;
    return self->options.ess / so_far->min_ess;
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    job *const self = data;
    SW_TRY(sw_rows_archive(&self->rows, archive));
    return self->matrices.matrix ? sw_rows_archive(&self->matrices.rows, archive) : SW_OK;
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
        .max_rhat = outcome->max_rhat,
        .walk_length = outcome->walk_length};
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
    SW_TRY(sw_rows_commit(&self->matrices.rows, outcome->points));
    return sw_rows_commit(&self->rows, outcome->points);
}

static sw_status run_job(sw_context *context, const sw_body *body, const sw_run_options *run,
                         const sw_sampler_options *sampler, job *self)
{
    sw_sample_options *const options = &self->options;
    SW_TRY(sw_sampler_check_goal(context, options->count, "`ess`", options->ess));
    if (options->auto_thin && options->ess > 0.0)
        return SW_FAIL(context, SW_ERR_USAGE, "give `ess` or `auto_thin`, not both");
    self->dimension = body->info.dimension;
    self->resumable = run && run->checkpoint;
    SW_TRY(sw_rows_open(context, options, self->dimension, 0, self->resumable, &self->rows));
    SW_TRY(sw_matrix_rows_open(context, options, self->resumable, &self->matrices));

    uint64_t destination =
        (self->rows.file ? 1U + self->rows.binary : 0) + 4U * (uint64_t)self->matrices.rows.columns;
    sw_comm_broadcast(context->world, 0, &destination, sizeof destination);
    const sw_client client = {.task = "sample",
                              .settings = destination,
                              .quantities = self->dimension,
                              .distance = true,
                              .count = options->count,
                              .accuracy = options->ess,
                              .chooses_walk_length = options->auto_thin,
                              .data = self,
                              .prepare = prepare,
                              .measure = measure,
                              .measure_pilot = measure_pilot,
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
    sw_sample_options options;
    const sw_own_matrix *matrix; /* NULL unless matrices are wanted. */
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    job self = {.options = given->options, .matrices.matrix = given->matrix};
    sw_status status = run_job(context, given->body, given->run, given->sampler, &self);
    sw_rows_close(&self.rows);
    sw_rows_close(&self.matrices.rows);
    *result = sw_result_seal(context, &self.pool, &self.result, sizeof self.result, &status);
    return status;
}

/* The most chains that divide the count and do not exceed the usual number, or else 0. */
static int equal_chains(const sw_context *context, uint64_t count)
{
    for (int chains = sw_default_chains(context, SW_LANES, 0); chains >= FEWEST_CHAINS; chains--)
        if (count % (uint64_t)chains == 0 && count / (uint64_t)chains >= FEWEST_DRAWS)
            return chains;
    return 0;
}

/* Points given->run at `own`, where the number of chains is for this task to choose. */
static sw_status choose_chains(sw_context *context, arguments *given, sw_run_options *own)
{
    if (!given->options.auto_thin || sw_run_look_ahead(context, given->run).resumes)
        return SW_OK;
    sw_run_options defaults;
    sw_run_options_init(&defaults, sizeof defaults);
    SW_TRY(sw_options_read(context, given->run, &defaults, own));
    if (own->chains == 0)
        own->chains = equal_chains(context, given->options.count);
    given->run = own;
    return SW_OK;
}

sw_status sw_sample(sw_context *context, const sw_body *body, const sw_run_options *run,
                    const sw_sampler_options *sampler, const sw_sample_options *options,
                    sw_sample_result **out)
{
    *out = NULL;
    arguments given = {.body = body, .run = run, .sampler = sampler};
    sw_run_options own_run;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &given.options));
    if (given.options.count == 0 && given.options.ess == 0.0)
        given.options.count = DEFAULT_COUNT;
    SW_TRY(choose_chains(context, &given, &own_run));

    sw_own_matrix matrix = {0};
    void *result = NULL;
    sw_status status = sw_matrix_rows_source(context, &given.options, body, &matrix);
    given.matrix = matrix.size > 0 ? &matrix : NULL;
    if (status == SW_OK)
        status = sw_task_on_threads(context, body, given.run, 0, run_part, &given, &result);
    sw_own_matrix_destroy(&matrix);
    *out = result;
    return status;
}

void sw_sample_result_destroy(sw_sample_result *result)
{
    sw_result_destroy(result);
}
