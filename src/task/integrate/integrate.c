/* sw_integrate(): finds the density's mode, warms the chains up there, and has the ladder integrate
 * exp(-U) over y. The user's integral is that times the constants which U leaves out, and times the
 * volume in x of a unit cube of y. */
#include <spectrawalk/integrate.h>

#include "ensemble/warmup.h"
#include "sampler/mode.h"
#include "sampler/target.h"
#include "stats/interval.h"
#include "task/integrate/ladder.h"
#include "task/result.h"
#include "task/threads.h"
#include "task/volume/estimator.h"
#include "walk/choice.h"

#include <float.h>
#include <math.h>

/* The error bar comes from the scatter between chains. A body of few variables has only a phase or
 * two to give it degrees of freedom, and a warm-up that costs little, so it takes more chains. */
enum { DEFAULT_CHAINS = 32, SMALL_BODY_CHAINS = 64, SMALL_DIMENSION = 32 };

/* An interval is no narrower than this many roundoffs of the terms of the logarithm. */
static const double ROUNDOFFS = 16.0;

/* They may take up this much of its half-width, which makes the run four times as long. */
static const double MOST_ROUNDOFF = 0.5;

static const sw_integrate_options DEFAULTS = {
    .size = sizeof DEFAULTS, .error = 0.1, .confidence = 0.95};

void sw_integrate_options_init(sw_integrate_options *options, size_t size)
{
    sw_options_init(options, size, &DEFAULTS);
}

static int default_chains(const sw_body *body)
{
    return body->info.affine_dimension <= SMALL_DIMENSION ? SMALL_BODY_CHAINS : DEFAULT_CHAINS;
}

typedef struct job {
    const sw_integrate_options *options;
    sw_target target;
    sw_run *run;
    sw_gauge *gauge;
    sw_ensemble *ensemble; /* The rest is NULL for a body that is one point. */
    sw_mode_search *search;
    sw_warmup *warmup;
    sw_ladder *ladder;

    double scale;              /* The log of the user's integral over the ladder's; NAN at first. */
    double roundoff;           /* Of that. */
    sw_integrate_options goal; /* The ladder's, whose error leaves room for the roundoff. */
    struct {
        uint64_t warm;
        double first_reach;
    } state;
} job;
SW_ASSERT_STORED(((job *)NULL)->state, 16);

/* The log of the user's determinant over the pencil's, to the density's power. */
static double determinant_scale(const job *self, const sw_body *body)
{
    const sw_density *const density = self->target.density;
    return density->power > 0.0
               ? density->power * body->determinants.log_ratio[density->last_source]
               : 0.0;
}

/* Once the rounding map is frozen. */
static sw_status find_scale(job *self)
{
    const sw_body *const body = self->run->body;
    double at_origin[2] = {0}; /* The energy, and its constant. */
    SW_TRY(sw_world_agree(self->run->context,
                          sw_gauge_take_origin(self->gauge, &at_origin[0], &at_origin[1])));
    sw_comm_broadcast(self->run->context->world, 0, at_origin, sizeof at_origin);
    const double terms[] = {
        -at_origin[0], -at_origin[1], self->target.log_scale, determinant_scale(self, body),
        self->ladder ? body->info.affine_dimension * log(sw_ensemble_unit(self->ensemble)) : 0.0};
    /* The roundoff of log det F counts once for each unit of its power. */
    double size = self->target.density->power * body->info.matrix_size;
    self->scale = 0.0;
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
        self->scale += terms[i];
        size += fabs(terms[i]);
    }
    self->roundoff = ROUNDOFFS * DBL_EPSILON * size;
    return SW_OK;
}

static sw_status set_goal(job *self)
{
    SW_TRY(find_scale(self));
    const double half_width = log1p(self->options->error);
    if (!(self->roundoff <= MOST_ROUNDOFF * half_width))
        return SW_FAIL(self->run->context, SW_ERR_NUMERIC,
                       "the density is so narrow that roundoff alone could move the logarithm of "
                       "its integral by %.2g, which is too much for this `error`",
                       self->roundoff);
    self->goal.error = expm1(half_width - self->roundoff);
    return SW_OK;
}

static sw_status run_round(void *data, sw_progress *progress, bool *done)
{
    job *const self = data;
    if (self->state.warm && isnan(self->scale))
        SW_TRY(set_goal(self));
    if (self->state.warm)
        return sw_ladder_round(self->ladder, progress, done);
    if (sw_mode_is_sought(self->search)) {
        SW_TRY(sw_mode_round(self->search, progress));
        self->state.first_reach = sw_mode_reach(self->ensemble);
        return SW_OK;
    }
    bool warm = false;
    SW_TRY(sw_warmup_round(self->warmup, progress, &warm));
    self->state.warm = warm;
    return sw_mode_check_reach(self->ensemble, self->state.first_reach);
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    job *const self = data;
    SW_TRY(sw_ensemble_archive(self->ensemble, archive));
    sw_archive_shared(archive, "integrate", &self->state, sizeof self->state);
    SW_TRY(sw_mode_archive(self->search, archive));
    sw_warmup_archive(self->warmup, archive);
    return sw_ladder_archive(self->ladder, archive);
}

static sw_status estimate(job *self)
{
    sw_run *const run = self->run;
    sw_target *const target = &self->target;
    SW_TRY(sw_target_choose_method(target, run));
    const sw_ensemble_plan of_volume = sw_volume_plan(run->body, self->options->error);
    /* Only a Boltzmann density has parabolas, and a blend of it has none. */
    const sw_ensemble_plan plan = {
        .walk = target->walk == &sw_parabola_walk ? &sw_leapfrog_walk : target->walk,
        .density = target->density,
        .single_suffices = target->fills_body && of_volume.single_suffices,
        .min_chains = of_volume.min_chains,
        .few_chains = of_volume.few_chains,
        .default_chains = default_chains(run->body),
        .step_length = target->options.step_length,
        .max_reflections = target->options.max_reflections};
    SW_TRY(sw_ensemble_create(run, &plan, &self->ensemble));
    SW_TRY(
        sw_world_agree(run->context, sw_gauge_create(run, target->density,
                                                     sw_ensemble_setting(self->ensemble)->to_pencil,
                                                     &self->gauge)));
    SW_TRY(sw_mode_create(self->ensemble, sw_target_seeks_mode(target), &self->search));
    SW_TRY(sw_warmup_create(self->ensemble, 1.0, &self->warmup));
    SW_TRY(
        sw_ladder_create(self->ensemble, target->density, self->gauge, &self->goal, &self->ladder));
    SW_TRY(
        sw_run_rounds(run, &(sw_task){.data = self, .round = run_round, .archive = archive_state}));
    const char *const doubt = sw_warmup_doubt(self->warmup) ? sw_warmup_doubt(self->warmup)
                                                            : sw_ladder_doubt(self->ladder);
    return doubt ? SW_FAIL(run->context, SW_UNCONVERGED, "%s", doubt) : SW_OK;
}

/* A body of dimension 0 is a point, whose measure there is 1. */
static sw_status fill_result(job *self, sw_integrate_result *result)
{
    const sw_log_ratio found =
        self->ladder ? sw_ladder_estimate(self->ladder) : (sw_log_ratio){.freedom = 1};
    if (!isnan(found.value) && isnan(self->scale))
        SW_TRY(find_scale(self));
    const double sum = found.value + self->scale;
    const double half_width =
        found.se * sw_student_quantile(found.freedom, self->options->confidence) + self->roundoff;
    *result =
        (sw_integrate_result){.log_integral = sum,
                              .log_integral_se = found.se,
                              .log_integral_low = sum - half_width,
                              .log_integral_high = sum + half_width,
                              .phase_count = self->ladder ? sw_ladder_phases(self->ladder) : 0};
    return SW_OK;
}

static sw_status run_task(job *self, void **out)
{
    sw_run *const run = self->run;
    sw_status status =
        run->body->info.affine_dimension > 0
            ? estimate(self)
            : sw_world_agree(run->context, sw_gauge_create(run, self->target.density,
                                                           &run->body->to_pencil, &self->gauge));
    sw_pool pool = {0};
    sw_integrate_result result = {0};
    const sw_status filled = sw_has_result(status) ? fill_result(self, &result) : SW_OK;
    status = filled == SW_OK ? status : filled;
    result.run = sw_run_final_report(run, &pool, status == SW_OK);
    *out = sw_result_seal(run->context, &pool, &result, sizeof result, &status);
    return status;
}

typedef struct arguments {
    const sw_body *body;
    const sw_run_options *run;
    const sw_sampler_options *sampler;
    const sw_integrate_options *options;
} arguments;

static sw_status run_part(sw_context *context, const void *data, void **result)
{
    const arguments *const given = data;
    sw_pool pool = {0};
    job self = {.options = given->options, .scale = NAN, .goal = *given->options};
    sw_status status = sw_world_agree(
        context, sw_target_make(context, &pool, given->body, given->sampler, &self.target));
    if (status == SW_OK)
        status = sw_body_require(context, given->body, true, given->options->relative);
    if (status == SW_OK && isnan(determinant_scale(&self, given->body)))
        status = SW_FAIL(context, SW_ERR_NUMERIC,
                         "the rank of F on the body is not clear, so its determinant has no scale");
    if (status == SW_OK)
        status = sw_run_open(context, given->body, given->run, "integrate", self.target.settings,
                             &self.run);
    if (status == SW_OK)
        status = run_task(&self, result);
    sw_ensemble_destroy(self.ensemble);
    sw_run_close(self.run);
    sw_pool_release(&pool);
    return status;
}

static sw_status integrate_uniform(sw_context *context, const arguments *given, void **out)
{
    sw_volume_options options;
    sw_volume_options_init(&options, sizeof options);
    options.error = given->options->error;
    options.confidence = given->options->confidence;
    options.relative = given->options->relative;
    options.walk = given->sampler->walk;
    sw_volume_result *volume;
    sw_status status = sw_volume(context, given->body, given->run, &options, &volume);
    if (!volume)
        return status;
    sw_pool pool = {0};
    const sw_integrate_result result = {
        .run = sw_pool_copy(&pool, volume->run, 1, sizeof *volume->run),
        .log_integral = volume->log_volume,
        .log_integral_se = volume->log_volume_se,
        .log_integral_low = volume->log_volume_low,
        .log_integral_high = volume->log_volume_high,
        .phase_count = volume->phase_count};
    sw_volume_result_destroy(volume);
    *out = sw_result_seal(context, &pool, &result, sizeof result, &status);
    return status;
}

static sw_status read_sampler(sw_context *context, const sw_sampler_options *given,
                              sw_sampler_options *out)
{
    sw_sampler_options defaults;
    sw_sampler_options_init(&defaults, sizeof defaults);
    SW_TRY(sw_options_read(context, given, &defaults, out));
    if (out->boundary)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "an integral is over the body, and takes no `boundary`");
    if (out->integrator == SW_INTEGRATOR_COLLOCATION)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "an integral needs an exact walk, and collocation is not");
    out->start = defaults.start;
    out->burn_in = defaults.burn_in;
    out->walk_length = defaults.walk_length;
    return SW_OK;
}

sw_status sw_integrate(sw_context *context, const sw_body *body, const sw_run_options *run,
                       const sw_sampler_options *sampler, const sw_integrate_options *options,
                       sw_integrate_result **out)
{
    *out = NULL;
    sw_integrate_options read;
    sw_sampler_options density;
    SW_TRY(sw_options_read(context, options, &DEFAULTS, &read));
    SW_TRY(sw_volume_check_accuracy(context, read.error, read.confidence));
    SW_TRY(read_sampler(context, sampler, &density));
    const bool uniform = density.density == SW_DENSITY_UNIFORM && !density.likelihood &&
                         (density.factors & ~SW_FACTOR(SW_DENSITY_UNIFORM)) == 0;
    const arguments given = {body, run, &density, &read};
    void *result = NULL;
    const sw_status status = uniform ? integrate_uniform(context, &given, &result)
                                     : sw_task_on_threads(context, body, run, default_chains(body),
                                                          run_part, &given, &result);
    *out = result;
    return status;
}

void sw_integrate_result_destroy(sw_integrate_result *result)
{
    sw_result_destroy(result);
}
