/* Both estimators begin with the same survey (schedule.h): the warm-up, some lines from the centre,
 * and the distribution of |y|. That tells how far apart the body's bulk and its inner ball are, and
 * so which is faster: a sequence of ratios, as the schedule goes on to, or the pressure. */
#include "task/volume/estimator.h"

#include "task/volume/phase_list.h"
#include "task/volume/pressure.h"
#include "walk/choice.h"

#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* A run goes on until its own estimate of the variance is small enough. With fewer than FEW_CHAINS,
 * that estimate is noisy enough to cost the interval a point of coverage. MANY_CHAINS fill the
 * cores of a desktop. */
enum { LEAST_CHAINS = 2, FEW_CHAINS = 8, USUAL_CHAINS = 32, MANY_CHAINS = 256 };

/* A chain spends about this many mixing times before it measures anything. More chains give more
 * degrees of freedom and so a narrower interval, which pays for START_SHARE of a run. */
static const double START_MIXINGS = 6.0;
static const double START_SHARE = 0.1;

/* One segment's standard deviation in the logarithm, over n, is about this on random bodies. It is
 * over twice that on bodies with corners, such as those that have many variables for each row. */
static const double DEVIATION = 0.09;
static const double CORNERED_DEVIATION = 0.2;

/* Floats lengthen a segment by at most 5e-6 of itself on average, and the logarithm moves by 2 n
 * times that. These least errors keep the move under a tenth of the standard error. */
static const double SINGLE_ERROR = 0.003;
static const double SINGLE_ERROR_PER_DIMENSION = 2e-4;

/* From this n log(top / low) on, the pressure takes less time (docs/volume.md). */
static const double CROSSOVER = 5.0;

/* Every line may give the same answer, as in a ball. Then this many roundings for each dimension
 * are all of the error. */
static const double ROUNDINGS = 4.0;

struct sw_volume_estimator {
    sw_run *run;
    const sw_volume_options *options;
    sw_ensemble *ensemble; /* NULL for a point. */
    sw_schedule *schedule;
    sw_pressure *pressure; /* NULL until it has taken over from the schedule. */
    uint64_t chosen;       /* An sw_estimator, which is AUTO only during the survey. */
};

sw_status sw_volume_check_accuracy(sw_context *context, double error, double confidence)
{
    if (!(error >= 1e-6 && isfinite(error)))
        return SW_FAIL(context, SW_ERR_USAGE, "`error` must be at least 1e-6, not %g", error);
    if (!(confidence > 0.0 && confidence < 1.0))
        return SW_FAIL(context, SW_ERR_USAGE, "`confidence` must be between 0 and 1, not %g",
                       confidence);
    return SW_OK;
}

int sw_volume_default_chains(const sw_body *body, double error)
{
    const int n = body->info.affine_dimension;
    const double deviation = n * (n >= 2 * body->info.matrix_size ? CORNERED_DEVIATION : DEVIATION);
    const double segments = pow(2.0 * deviation / log1p(error), 2);
    int chains = USUAL_CHAINS;
    while (chains < MANY_CHAINS && 2 * chains * START_MIXINGS * sw_billiard_walk.mixing_passes(n) *
                                           sw_crowded_effort(sw_effort(error), 2 * chains) <=
                                       START_SHARE * segments)
        chains *= 2;
    return chains;
}

sw_ensemble_plan sw_volume_plan(const sw_body *body, double error)
{
    const double least =
        fmax(SINGLE_ERROR, SINGLE_ERROR_PER_DIMENSION * body->info.affine_dimension);
    return (sw_ensemble_plan){.body = body,
                              .walk = &sw_billiard_walk,
                              .single_suffices = error >= least,
                              .scatters = true,
                              .min_chains = LEAST_CHAINS,
                              .few_chains = FEW_CHAINS,
                              .default_chains = sw_volume_default_chains(body, error)};
}

static sw_status build(sw_volume_estimator *self, const sw_body *body, uint32_t first_stream)
{
    sw_ensemble_plan plan = sw_volume_plan(body, self->options->error);
    plan.first_stream = first_stream;
    SW_TRY(sw_walk_choose(self->run->context, self->options->walk, SW_DENSITY_UNIFORM,
                          SW_INTEGRATOR_AUTO, &plan.walk));
    if (plan.walk != &sw_billiard_walk)
        self->chosen = SW_ESTIMATOR_RATIOS;
    SW_TRY(sw_ensemble_create(self->run, &plan, &self->ensemble));
    return sw_schedule_create(self->ensemble, self->options, &self->schedule);
}

sw_status sw_volume_estimator_create(sw_run *run, const sw_body *body,
                                     const sw_volume_options *options, uint32_t first_stream,
                                     sw_volume_estimator **out)
{
    *out = NULL;
    sw_volume_estimator *const self = SW_NEW(&run->pool, sw_volume_estimator, 1);
    SW_TRY(sw_world_status(run->context, &run->pool));
    *self = (sw_volume_estimator){.run = run, .options = options, .chosen = options->estimator};
    const sw_status status =
        body->info.affine_dimension > 0 ? build(self, body, first_stream) : SW_OK;
    if (status == SW_OK)
        *out = self;
    else
        sw_volume_estimator_destroy(self);
    return status;
}

void sw_volume_estimator_destroy(sw_volume_estimator *estimator)
{
    if (estimator)
        sw_ensemble_destroy(estimator->ensemble);
}

static sw_status create_pressure(sw_volume_estimator *self)
{
    return sw_pressure_create(self->ensemble, sw_schedule_survey(self->schedule).inner,
                              self->options, &self->pressure);
}

static sw_status choose(sw_volume_estimator *self, const sw_survey *survey)
{
    const sw_pressure_radii radii = sw_pressure_find_radii(self->ensemble, survey);
    const double range =
        sw_ensemble_get_shape(self->ensemble).dimension * log(radii.top / radii.low);
    /* Chains that have not settled end in a failure, which the ratios come to sooner. */
    if (self->chosen == SW_ESTIMATOR_AUTO)
        self->chosen = range >= CROSSOVER && !sw_schedule_doubt(self->schedule)
                           ? SW_ESTIMATOR_PRESSURE
                           : SW_ESTIMATOR_RATIOS;
    if (self->chosen == SW_ESTIMATOR_RATIOS)
        return SW_OK;
    if (!(range > 0.0 && isfinite(range)))
        return SW_FAIL(self->run->context, SW_ERR_NUMERIC, "no ball was found inside the body");
    SW_TRY(create_pressure(self));
    sw_pressure_begin(self->pressure, radii);
    return SW_OK;
}

static sw_status one_round(void *data, sw_progress *progress, bool *done)
{
    sw_volume_estimator *const self = data;
    *done = !self->ensemble;
    if (*done)
        return SW_OK;
    if (self->pressure)
        return sw_pressure_round(self->pressure, progress, done);
    SW_TRY(sw_schedule_round(self->schedule, progress, done));
    const sw_survey survey = sw_schedule_survey(self->schedule);
    return survey.cdf && self->chosen != SW_ESTIMATOR_RATIOS ? choose(self, &survey) : SW_OK;
}

/* Release 0.1 wrote no choice, and had only the ratios. */
static sw_status archive_state(void *data, sw_archive *archive)
{
    sw_volume_estimator *const self = data;
    if (!self->ensemble)
        return SW_OK;
    uint64_t stored = self->chosen;
    if (sw_archive_has(archive, "estimator", true))
        sw_archive_shared(archive, "estimator", &stored, sizeof stored);
    else
        stored = SW_ESTIMATOR_RATIOS;
    SW_TRY(sw_archive_status(archive));
    if (stored > SW_ESTIMATOR_RATIOS ||
        (stored != SW_ESTIMATOR_AUTO && self->chosen != SW_ESTIMATOR_AUTO &&
         stored != self->chosen))
        return SW_FAIL(self->run->context, SW_ERR_INPUT,
                       "checkpoint %s is from a run with another `estimator`; it was left as it is",
                       self->run->options.checkpoint);
    if (stored != SW_ESTIMATOR_AUTO)
        self->chosen = stored;

    SW_TRY(sw_schedule_archive(self->schedule, archive));
    if (!sw_archive_has(archive, "pressure", self->pressure != NULL))
        return sw_archive_status(archive);
    if (!self->pressure)
        SW_TRY(create_pressure(self));
    return sw_pressure_archive(self->pressure, archive);
}

sw_task sw_volume_estimator_task(sw_volume_estimator *estimator)
{
    return (sw_task){.data = estimator, .round = one_round, .archive = archive_state};
}

static sw_budget budget_of(const sw_volume_estimator *self)
{
    return self->pressure ? sw_pressure_budget(self->pressure) : sw_schedule_budget(self->schedule);
}

static double log_ball_volume(int n, double radius)
{
    return n * log(radius * sqrt(M_PI)) - gsl_sf_lngamma(0.5 * n + 1.0);
}

void sw_volume_estimator_result(const sw_volume_estimator *estimator, sw_pool *pool,
                                sw_volume_result *result)
{
    const sw_ensemble *const ensemble = estimator->ensemble;
    *result = (sw_volume_result){.estimator = (sw_estimator)estimator->chosen};
    if (!ensemble) /* A point has the measure 1. */
        return;
    result->log_volume = result->log_volume_se = NAN;
    result->log_volume_low = result->log_volume_high = NAN;
    const sw_budget budget = budget_of(estimator);
    if (budget.count == 0)
        return;

    const int n = sw_ensemble_get_shape(ensemble).dimension;
    const double unit = sw_ensemble_unit(ensemble);
    const sw_strata *const strata =
        estimator->pressure ? sw_pressure_strata(estimator->pressure) : NULL;
    const sw_phase_list list = sw_list_phases(pool, &budget, strata, unit);
    const sw_ratio_estimate *const inner = &budget.factors[budget.count - 1];
    const double epsilon =
        sw_ensemble_setting(ensemble)->single ? (double)FLT_EPSILON : DBL_EPSILON;
    const double half_width = fmax(sw_budget_half_width(&budget), ROUNDINGS * n * epsilon);
    result->log_volume =
        log_ball_volume(n, inner->radius * unit) + log(inner->ratio) - list.log_chain_ratios;
    result->log_volume_se = sw_budget_standard_error(&budget);
    result->log_volume_low = result->log_volume - half_width;
    result->log_volume_high = result->log_volume + half_width;
    result->phase_count = list.count;
    result->phases = list.phases;
}

double sw_volume_estimator_freedom(const sw_volume_estimator *estimator)
{
    if (!estimator->ensemble)
        return 1.0;
    const sw_budget budget = budget_of(estimator);
    return sw_budget_freedom(&budget);
}

const char *sw_volume_estimator_doubt(const sw_volume_estimator *estimator)
{
    if (estimator->pressure && sw_pressure_stuck(estimator->pressure))
        return SW_STUCK_MESSAGE;
    return estimator->ensemble ? sw_schedule_doubt(estimator->schedule) : NULL;
}
