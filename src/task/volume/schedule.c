#include "task/volume/schedule.h"

#include "core/memory.h"
#include "ensemble/warmup.h"
#include "task/volume/inner_ball.h"
#include "task/volume/phases.h"

#include <math.h>
#include <string.h>

enum { MAX_PHASES = 20000, MAX_PLANS = 200, INNER_BALL_STREAM = 1, FIRST_PHASE_STREAM = 2 };

/* Below this share, too few lines carry the inner ball's mean for the pilot lines to judge it. */
static const double LEAST_INNER_RATIO = 0.002;

/* A new phase goes through PILOT_MOMENTS, PILOT_CDF and PILOT_RATIO; the sums of the first two are
 * dropped. The values are stored in checkpoints. */
typedef enum stage { WARM_UP, PILOT_RAYS, PILOT_MOMENTS, PILOT_CDF, PILOT_RATIO, MEASURE } stage;

/* Where a phase's chains rest while another's run. */
typedef struct phase {
    sw_tuning tuning;
    char *memory;
    sw_path_sums *sums;
} phase;

struct sw_schedule {
    sw_ensemble *ensemble;
    const sw_volume_options *options;
    sw_warmup *warmup;
    sw_inner_ball *inner;
    phase *phases;
    sw_ratio_estimate *factors; /* One for each phase, then the inner ball's. */
    int plans;
    bool stuck;
    struct {
        uint64_t stage;
        uint64_t left;  /* The passes that remain in a stage of the pilot. */
        uint64_t pilot; /* The passes of such a stage. */
        uint64_t phase_count;
        double expected; /* Passes in all, for the progress. */
        sw_radial_cdf cdf;
    } state;
};

static sw_context *context_of(const sw_schedule *self)
{
    return self->ensemble->run->context;
}

static sw_status check_pool(const sw_schedule *self)
{
    return sw_world_status(context_of(self), &self->ensemble->run->pool);
}

sw_status sw_schedule_create(sw_ensemble *ensemble, const sw_volume_options *options,
                             sw_schedule **out)
{
    sw_pool *const pool = &ensemble->run->pool;
    sw_schedule made = {.ensemble = ensemble,
                        .options = options,
                        .phases = SW_NEW(pool, phase, MAX_PHASES),
                        .factors = SW_NEW(pool, sw_ratio_estimate, MAX_PHASES + 1)};
    /* A smaller error can afford a longer warm-up, and needs one; so do more chains. A narrow range
     * of ratios takes a longer pilot to hit. */
    const double effort = fmax(1.0, fmin(0.1 / options->error, 8.0));
    const double batches = ensemble->chains / 32.0;
    const double aim = pow(log(2.0) / log(options->ratio_high / options->ratio_low), 2) / batches;
    const double length = fmax(effort * (1.0 + fmax(log2(batches), 0.0) / 4.0), fmin(aim, 30.0));
    made.state.pilot =
        (uint64_t)(0.5 * length * ensemble->walk->mixing_passes(ensemble->setting.dimension));
    SW_TRY(sw_warmup_create(ensemble, effort, &made.warmup));
    SW_TRY(sw_inner_ball_create(ensemble, INNER_BALL_STREAM, &made.inner));
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    return check_pool(&made);
}

static int phase_count(const sw_schedule *self)
{
    return (int)self->state.phase_count;
}

static size_t memory_bytes(const sw_ensemble *ensemble)
{
    return (size_t)ensemble->batch_count * ensemble->batch_bytes;
}

static sw_status allocate_phase(sw_schedule *self, int i)
{
    sw_pool *const pool = &self->ensemble->run->pool;
    sw_context *const context = context_of(self);
    SW_TRY(sw_world_agree(context, sw_memory_require(context, (double)memory_bytes(self->ensemble),
                                                     "another phase's chains")));
    self->phases[i].memory = SW_NEW(pool, char, memory_bytes(self->ensemble));
    self->phases[i].sums = SW_NEW(pool, sw_path_sums, self->ensemble->batch_count);
    return check_pool(self);
}

static void park(sw_schedule *self, int i)
{
    self->phases[i].tuning = self->ensemble->setting.tuning;
    memcpy(self->phases[i].memory, self->ensemble->memory, memory_bytes(self->ensemble));
}

static void unpark(sw_schedule *self, int i)
{
    self->ensemble->setting.tuning = self->phases[i].tuning;
    self->ensemble->setting.radius = i > 0 ? self->factors[i - 1].radius : HUGE_VAL;
    memcpy(self->ensemble->memory, self->phases[i].memory, memory_bytes(self->ensemble));
}

static void begin(sw_schedule *self, stage next, uint64_t passes)
{
    self->state.stage = next;
    self->state.left = passes;
}

static int round_of(const sw_schedule *self, uint64_t passes)
{
    const int most = self->ensemble->round_passes;
    return passes < (uint64_t)most ? (int)passes : most;
}

/* The whole path is measured, so steps can be longer than for their end points alone, which saves
 * drawing directions; and none may be rejected, which would bias the path. */
static void tune(sw_schedule *self)
{
    sw_ensemble_tune(self->ensemble);
    self->ensemble->setting.tuning.step *= 2.0;
    self->ensemble->setting.tuning.max_reflections = UINT64_MAX;
}

static sw_status add_phase(sw_schedule *self)
{
    const int i = phase_count(self);
    const double outer = self->ensemble->setting.radius;
    const double ratio = sqrt(self->options->ratio_low * self->options->ratio_high);
    const double radius = sw_radial_cdf_quantile(&self->state.cdf, outer, ratio);
    if (!(radius > 0.0 && radius <= outer) || i == MAX_PHASES)
        return SW_FAIL(context_of(self), SW_ERR_NUMERIC,
                       "no smaller ball was found after %d phases", i);
    SW_TRY(allocate_phase(self, i));
    self->factors[i] = (sw_ratio_estimate){.radius = radius};
    self->state.phase_count++;
    begin(self, PILOT_RATIO, self->state.pilot);
    return SW_OK;
}

/* Another phase costs about what this one did, and would cut the inner ball's deviation by over
 * half. */
static void close_phase(sw_schedule *self)
{
    const int i = phase_count(self) - 1;
    const sw_ratio_estimate *const last = &self->factors[i];
    park(self, i);
    const sw_ratio_estimate guess = sw_inner_ball_guess(self->inner, last->radius);
    const double inner_cost = guess.variance * (double)guess.passes;
    if (guess.ratio >= LEAST_INNER_RATIO &&
        inner_cost <= 4.0 * last->variance * (double)last->passes) {
        self->factors[i + 1] =
            (sw_ratio_estimate){.radius = last->radius, .planned = 2 * guess.passes};
        begin(self, MEASURE, 0);
        return;
    }
    sw_phase_enter(self->ensemble, last->radius, (uint32_t)(FIRST_PHASE_STREAM + i));
    self->state.cdf = (sw_radial_cdf){0};
    begin(self, PILOT_MOMENTS, self->state.pilot);
}

static sw_status pilot_round(sw_schedule *self)
{
    sw_ensemble *const ensemble = self->ensemble;
    const int last = phase_count(self) - 1;
    const int passes = round_of(self, self->state.left);
    if (self->state.stage == PILOT_MOMENTS)
        SW_TRY(sw_radial_cdf_add_moments(ensemble, passes, &self->state.cdf));
    else if (self->state.stage == PILOT_CDF)
        SW_TRY(sw_radial_cdf_add_lengths(ensemble, passes, &self->state.cdf));
    else
        SW_TRY(sw_phase_measure(ensemble, passes, self->phases[last].sums, &self->factors[last]));
    if (self->state.stage != PILOT_RATIO && 2 * passes >= round_of(self, self->state.pilot))
        tune(self);

    self->state.left -= (uint64_t)passes;
    if (self->state.left > 0)
        return SW_OK;
    if (self->state.stage == PILOT_CDF)
        return add_phase(self);
    if (self->state.stage == PILOT_MOMENTS)
        begin(self, PILOT_CDF, self->state.pilot);
    else
        close_phase(self);
    return SW_OK;
}

static sw_budget budget_of(const sw_schedule *self)
{
    const sw_ensemble *const ensemble = self->ensemble;
    return (sw_budget){.factors = self->factors,
                       .count = phase_count(self) + 1,
                       .chains = ensemble->chains,
                       .confidence = self->options->confidence,
                       .half_width = log1p(self->options->error),
                       .mixing_passes = ensemble->walk->mixing_passes(ensemble->setting.dimension)};
}

/* The factor that is furthest behind its plan, so that a run that stops early has spent evenly. */
static int furthest_behind(const sw_schedule *self)
{
    int furthest = -1;
    double least = 1.0;
    for (int i = 0; i <= phase_count(self); i++) {
        const sw_ratio_estimate *const factor = &self->factors[i];
        if (factor->passes < factor->planned &&
            (double)factor->passes <= least * (double)factor->planned) {
            least = (double)factor->passes / (double)factor->planned;
            furthest = i;
        }
    }
    return furthest;
}

static sw_status measure_round(sw_schedule *self, sw_progress *progress, bool *done)
{
    if (furthest_behind(self) < 0) {
        const sw_budget budget = budget_of(self);
        const sw_verdict verdict = sw_budget_plan(&budget, &self->state.expected);
        self->stuck = verdict == SW_VERDICT_STUCK ||
                      (verdict == SW_VERDICT_PLANNED && ++self->plans > MAX_PLANS);
        *done = verdict == SW_VERDICT_MET || self->stuck;
        progress->fraction = 1.0;
        if (*done)
            return SW_OK;
    }
    const int i = furthest_behind(self);
    sw_ratio_estimate *const factor = &self->factors[i];
    const int passes = round_of(self, factor->planned - factor->passes);
    if (i == phase_count(self)) {
        SW_TRY(sw_inner_ball_measure(self->inner, passes, factor));
    } else {
        unpark(self, i);
        SW_TRY(sw_phase_measure(self->ensemble, passes, self->phases[i].sums, factor));
        park(self, i);
    }
    double spent = 0.0;
    for (int k = 0; k <= phase_count(self); k++)
        spent += (double)self->factors[k].passes;
    progress->fraction =
        self->state.expected > 0.0 ? fmin(spent / self->state.expected, 0.99) : 0.0;
    return SW_OK;
}

static sw_status one_round(void *data, sw_progress *progress, bool *done)
{
    sw_schedule *const self = data;
    bool finished = false;
    progress->stage = self->state.stage == MEASURE ? "measuring" : "choosing balls";
    switch (self->state.stage) {
    case WARM_UP:
        SW_TRY(sw_warmup_round(self->warmup, progress, &finished));
        if (finished) {
            tune(self);
            begin(self, PILOT_RAYS, 0);
        }
        return SW_OK;
    case PILOT_RAYS:
        SW_TRY(sw_inner_ball_pilot(self->inner, &finished));
        if (finished) /* These chains are warm already. */
            begin(self, PILOT_MOMENTS, 1 + self->state.pilot / 4);
        return SW_OK;
    case MEASURE:
        return measure_round(self, progress, done);
    default:
        return pilot_round(self);
    }
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    sw_schedule *const self = data;
    sw_ensemble *const ensemble = self->ensemble;
    SW_TRY(sw_ensemble_archive(ensemble, archive));
    sw_warmup_archive(self->warmup, archive);
    sw_inner_ball_archive(self->inner, archive);
    sw_archive_shared(archive, "volume", &self->state, sizeof self->state);
    SW_TRY(sw_archive_status(archive));
    if (self->state.phase_count > MAX_PHASES || self->state.stage > MEASURE)
        return SW_FAIL(context_of(self), SW_ERR_INPUT, "the checkpoint's phases make no sense");
    sw_archive_shared(archive, "factors", self->factors,
                      (self->state.phase_count + 1) * sizeof *self->factors);
    for (int i = 0; i < phase_count(self); i++) {
        phase *const each = &self->phases[i];
        if (sw_archive_reading(archive))
            SW_TRY(allocate_phase(self, i));
        sw_archive_shared(archive, "shell tuning", &each->tuning, sizeof each->tuning);
        sw_archive_batches(archive, "shell chains", ensemble->total_batches, each->memory,
                           ensemble->batch_bytes);
        sw_archive_batches(archive, "shell sums", ensemble->total_batches, each->sums,
                           sizeof *each->sums);
    }
    return sw_archive_status(archive);
}

sw_task sw_schedule_task(sw_schedule *schedule)
{
    return (sw_task){.data = schedule, .round = one_round, .archive = archive_state};
}

sw_budget sw_schedule_budget(const sw_schedule *schedule)
{
    sw_budget budget = budget_of(schedule);
    bool whole = schedule->state.stage == MEASURE;
    for (int i = 0; i < budget.count; i++)
        whole = whole && budget.factors[i].ratio > 0.0;
    budget.count = whole ? budget.count : 0;
    return budget;
}

const char *sw_schedule_doubt(const sw_schedule *schedule)
{
    if (schedule->stuck)
        return "the chains of some phase did not come to agree";
    return sw_warmup_settled(schedule->warmup)
               ? NULL
               : "the chains had not settled when the warm-up ended";
}
