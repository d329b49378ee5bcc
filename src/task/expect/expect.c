/* The task `expect`. Its quantities are the user's functions, and two probes of the point itself.
 * Those show whether the chains mix, and how fast, when a function is too nearly constant to. */
#include <spectrawalk/expect.h>

#include "core/hash.h"
#include "core/memory.h"
#include "function/projected_indicator.h"
#include "sampler/sampler.h"
#include "stats/interval.h"
#include "task/expect/quantiles.h"
#include "task/result.h"
#include "task/threads.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_COUNT = 10000, PROBES = 2 };

/* The visits to a rare event at which its own correlation time is half trusted: see event_ess(). */
static const double TRUSTED_VISITS = 200.0;

typedef struct job {
    sw_context *context;
    sw_expect_options options;
    int dimension;
    int count;
    const sw_ensemble *ensemble;
    sw_function *const *given;
    const sw_function **functions; /* The same, for this thread. */
    double *general;     /* 1 for a function that has been other than 0 or 1, and else 0. */
    double *column;      /* One function's values at the points of a call. */
    sw_sketch *sketches; /* One for each function, or NULL if no quantile is wanted. */
    sw_expect_result result;
    sw_pool pool; /* The result's. */
} job;

static const sw_expect_options DEFAULTS = {.size = sizeof DEFAULTS, .confidence = 0.95};

void sw_expect_options_init(sw_expect_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static sw_status prepare(void *data, sw_ensemble *ensemble, uint64_t *draws)
{
    job *const self = data;
    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    *draws = UINT32_MAX;
    self->ensemble = ensemble;
    self->general = SW_NEW(pool, double, self->count);
    self->column = SW_NEW(pool, double, SW_MOST_MEASURED);
    self->functions = SW_NEW(pool, const sw_function *, self->count);
    const int sketches = self->options.quantile_count > 0 ? self->count : 0;
    sw_status status =
        sw_memory_require(self->context, (double)sketches * sizeof(sw_sketch), "the quantiles");
    if (status == SW_OK && sketches > 0)
        self->sketches = SW_NEW(pool, sw_sketch, sketches);
    if (status == SW_OK)
        status = sw_pool_status(self->context, pool);
    for (int f = 0; f < self->count && status == SW_OK; f++)
        status = sw_function_for_thread(self->context, pool, self->given[f], &self->functions[f]);
    return sw_world_agree(self->context, status);
}

static void set_probes(const sw_point *point, double probes[PROBES])
{
    double sum = 0.0;
    double square = 0.0;
    for (int i = 0; i < point->inner_dimension; i++) {
        sum += point->y[i];
        square += point->y[i] * point->y[i];
    }
    probes[0] = sum;
    probes[1] = square;
}

static sw_status measure(void *data, size_t count, const sw_point *points, double *values)
{
    const job *const self = data;
    const size_t quantities = (size_t)self->count + PROBES;
    for (int f = 0; f < self->count; f++) {
        SW_TRY(sw_function_values(self->context, self->functions[f], self->dimension, count,
                                  points->x, self->column, NULL));
        for (size_t k = 0; k < count; k++) {
            const double value = self->column[k];
            if (!isfinite(value))
                return sw_function_fail(self->context, self->functions[f], self->dimension,
                                        points[k].x, value);
            if (value != 0.0 && value != 1.0)
                self->general[f] = 1.0;
            if (self->sketches)
                sw_sketch_add(&self->sketches[f], value);
            values[k * quantities + (size_t)f] = value;
        }
    }
    for (size_t k = 0; k < count; k++)
        set_probes(&points[k], values + k * quantities + self->count);
    return SW_OK;
}

static sw_status check_scale(const job *self, const sw_function *function)
{
    const sw_walk_setting *const setting = sw_ensemble_setting(self->ensemble);
    sw_pool pool = {0};
    sw_affine_map to_user;
    sw_status status =
        sw_affine_map_compose(self->context, &pool, &sw_ensemble_body(self->ensemble)->to_user,
                              setting->to_pencil, &to_user);
    if (status == SW_OK)
        status =
            sw_indicator_check_scale(self->context, function, &to_user, setting->tuning.spread);
    sw_pool_release(&pool);
    return sw_world_agree(self->context, status);
}

static sw_status deliver(void *data, uint64_t from, uint64_t to)
{
    const job *const self = data;
    (void)to;
    const bool first = from == 0 && sw_ensemble_get_shape(self->ensemble).dimension > 0;
    for (int f = 0; first && f < self->count; f++)
        if (self->functions[f]->centre)
            SW_TRY(check_scale(self, self->functions[f]));
    sw_comm_max(sw_comm_peers(self->context), self->general, (size_t)self->count);
    return SW_OK;
}

/* A rare event's own correlation time rests on its few visits. A run that has met only short ones
 * finds the event both too rare and too well mixed. So the chains' own time, if it is longer,
 * counts as much as TRUSTED_VISITS visits do. */
static double event_ess(double share, double own, double chains)
{
    const double visits = own * fmin(share, 1.0 - share);
    const double doubt = TRUSTED_VISITS / (TRUSTED_VISITS + visits);
    return own / (1.0 + doubt * fmax(own / chains - 1.0, 0.0));
}

/* A function that never varied has no effective sample size of its own, and takes the chains'. */
static sw_estimate estimate(const job *self, const sw_outcome *outcome, int f)
{
    const sw_summary *const summary = &outcome->summaries[f];
    const double confidence = self->options.confidence;
    const bool varied = summary->sd != 0.0;
    const double freedom = varied ? summary->plain.freedom : outcome->min_ess;
    sw_estimate made = {.mean = summary->mean,
                        .se = summary->se,
                        .ess = varied ? summary->plain.ess : outcome->min_ess,
                        .rhat = summary->bulk.rhat,
                        .sd = summary->sd};
    sw_interval interval = sw_student_interval(made.mean, made.se, freedom, confidence);
    if (self->general[f] == 0.0 && outcome->run->body->info.affine_dimension > 0) {
        made.ess = event_ess(made.mean, made.ess, outcome->min_ess);
        interval = sw_wilson_interval(made.mean, made.ess, freedom, confidence);
        made.se = varied
                      ? summary->sd / sqrt(made.ess)
                      : (interval.high - interval.low) / sw_student_quantile(freedom, confidence);
    }
    made.low = isnan(made.se) ? (double)NAN : interval.low;
    made.high = isnan(made.se) ? (double)NAN : interval.high;
    return made;
}

static double shortfall(void *data, const sw_outcome *so_far)
{
    const job *const self = data;
    double worst = 0.0;
    for (int f = 0; f < self->count; f++) {
        const sw_estimate made = estimate(self, so_far, f);
        const double excess =
            fmax(made.high - made.mean, made.mean - made.low) / self->options.abs_error;
        if (isnan(excess))
            return NAN;
        /* The bound on an event that never happened falls as 1 / N, not as its square root. */
        worst = fmax(worst, so_far->summaries[f].sd == 0.0 ? excess : excess * excess);
    }
    return worst;
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    const job *const self = data;
    sw_archive_shared(archive, "general", self->general, (size_t)self->count * sizeof(double));
    return self->sketches ? sw_sketches_archive(self->context, self->sketches, self->count, archive)
                          : sw_archive_status(archive);
}

static void warn_if_constant(const job *self, const sw_outcome *outcome, const sw_estimate *made,
                             int f)
{
    if (outcome->summaries[f].sd == 0.0 && made->se > 0.0)
        sw_warn(self->context,
                "%.200s was %.0f at all %llu points, so if it is an event, its probability is only "
                "known to be %s %.3g; if it has other values than 0 and 1, its mean is not known",
                made->name, made->mean, (unsigned long long)outcome->points,
                made->mean == 0.0 ? "below" : "above 1 -", made->high - made->low);
}

/* A quantile's own effective sample size is that of an indicator, which the trace does not have.
 * The least of those that it has stands for it. */
static void add_quantiles(job *self, const sw_outcome *outcome, int f, sw_estimate *made)
{
    const int count = self->options.quantile_count;
    const double ess =
        outcome->min_ess > (double)outcome->points ? (double)outcome->points : outcome->min_ess;
    double *const values = SW_NEW(&self->pool, double, 2 * (size_t)count);
    if (!values)
        return;
    for (int k = 0; k < count; k++) {
        values[k] = sw_sketch_quantile(&self->sketches[f], self->options.quantiles[k]);
        values[count + k] = sw_quantile_error(&self->sketches[f], self->options.quantiles[k], ess);
    }
    made->quantile_count = count;
    made->quantiles = values;
    made->quantile_se = values + count;
}

static sw_status conclude(void *data, const sw_outcome *outcome)
{
    job *const self = data;
    if (self->sketches)
        sw_sketches_combine(self->context, self->sketches, self->count);
    const sw_estimate **const estimates = SW_NEW(&self->pool, const sw_estimate *, self->count);
    self->result = (sw_expect_result){
        .run = sw_run_final_report(outcome->run, &self->pool, outcome->converged),
        .count = outcome->points,
        .estimate_count = self->count,
        .estimates = estimates};
    SW_TRY(sw_pool_status(self->context, &self->pool));
    for (int f = 0; f < self->count; f++) {
        const char *const name = self->functions[f]->name;
        sw_estimate made = estimate(self, outcome, f);
        if (self->sketches)
            add_quantiles(self, outcome, f, &made);
        made.name = sw_pool_copy(&self->pool, name, strlen(name) + 1, 1);
        estimates[f] = sw_pool_copy(&self->pool, &made, 1, sizeof made);
        SW_TRY(sw_pool_status(self->context, &self->pool));
        warn_if_constant(self, outcome, &made, f);
    }
    return SW_OK;
}

/* A checkpoint depends on whether there are quantiles, but not on which. */
static sw_status check_quantiles(const job *self, uint64_t *settings)
{
    const sw_expect_options *const options = &self->options;
    if (options->quantile_count < 0 || (options->quantile_count > 0 && !options->quantiles))
        return SW_FAIL(self->context, SW_ERR_USAGE,
                       "`quantiles` must hold `quantile_count` values");
    for (int k = 0; k < options->quantile_count; k++)
        if (!(options->quantiles[k] >= 0.0 && options->quantiles[k] <= 1.0))
            return SW_FAIL(self->context, SW_ERR_USAGE,
                           "`quantiles` must be probabilities from 0 to 1, not %g",
                           options->quantiles[k]);
    if (options->quantile_count > 0)
        *settings = sw_hash(*settings, "quantiles", strlen("quantiles"));
    return SW_OK;
}

static sw_status check(job *self, const sw_sampler_options *sampler, uint64_t *settings)
{
    sw_expect_options *const options = &self->options;
    SW_TRY(sw_sampler_check_goal(self->context, options->count, "`abs_error`", options->abs_error));
    if (options->count == 0 && options->abs_error == 0.0)
        options->count = DEFAULT_COUNT;
    if (!(options->confidence > 0.0 && options->confidence < 1.0))
        return SW_FAIL(self->context, SW_ERR_USAGE, "`confidence` must be between 0 and 1, not %g",
                       options->confidence);
    if (self->count < 1 || !self->given)
        return SW_FAIL(self->context, SW_ERR_USAGE, "there is no function to average");
    for (int f = 0; f < self->count; f++) {
        SW_TRY(sw_function_check(self->context, self->given[f], self->dimension));
        if (self->given[f]->takes_logdet && sampler && sampler->boundary)
            return SW_FAIL(self->context, SW_ERR_USAGE,
                           "logdet has no mean with `boundary`, where F is singular");
        *settings = sw_hash(*settings, &self->given[f]->identity, sizeof(uint64_t));
    }
    return check_quantiles(self, settings);
}

typedef struct arguments {
    const sw_body *body;
    const sw_run_options *run;
    const sw_sampler_options *sampler;
    int function_count;
    sw_function *const *functions;
    const sw_expect_options *options;
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    job self = {.context = context,
                .dimension = given->body->info.dimension,
                .count = given->function_count,
                .given = given->functions};
    uint64_t settings = 0;
    SW_TRY(sw_options_read(context, given->options, &DEFAULTS, &self.options));
    SW_TRY(check(&self, given->sampler, &settings));
    for (int f = 0; f < self.count; f++)
        SW_TRY(sw_table_keys_check(context, self.dimension, &given->body->table,
                                   &self.given[f]->table, self.given[f]->name));
    const sw_client client = {.task = "expect",
                              .settings = settings,
                              .quantities = self.count + PROBES,
                              .count = self.options.count,
                              .accuracy = self.options.abs_error,
                              .data = &self,
                              .prepare = prepare,
                              .measure = measure,
                              .deliver = deliver,
                              .shortfall = shortfall,
                              .archive = archive_state,
                              .conclude = conclude};
    sw_status status = sw_sampler_run(context, given->body, given->run, given->sampler, &client);
    *result = sw_result_seal(context, &self.pool, &self.result, sizeof self.result, &status);
    return status;
}

sw_status sw_expect(sw_context *context, const sw_body *body, const sw_run_options *run,
                    const sw_sampler_options *sampler, int function_count,
                    sw_function *const *functions, const sw_expect_options *options,
                    sw_expect_result **out)
{
    const arguments given = {body, run, sampler, function_count, functions, options};
    void *result;
    const sw_status status = sw_task_on_threads(context, body, run, 0, run_part, &given, &result);
    *out = result;
    return status;
}

void sw_expect_result_destroy(sw_expect_result *result)
{
    sw_result_destroy(result);
}
