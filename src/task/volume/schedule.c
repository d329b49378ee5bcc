/* The volume by a sequence of balls (Chalkis, Emiris and Fisikopoulos). For the body S and balls
 * B1 > B2 > ... > Bk about its centre, with B0 the whole space,
 *
 *     vol(S) = vol(Bk) * [vol(S & Bk) / vol(Bk)] / prod_i [vol(S & Bi) / vol(S & B(i-1))].
 *
 * Phase i runs chains in S & B(i-1), and measures the share of their path in Bi. A short pilot
 * chooses each radius so that this ratio is in the range asked for. The balls end once lines from
 * the centre can measure the first bracket (inner_ball.h). Then all the factors are measured in
 * turns, as budget.h plans. */
#include "task/volume/schedule.h"

#include "core/memory.h"
#include "ensemble/warmup.h"

#include <math.h>

/* A bound on a loop, far above what any run that mixes has needed. */
enum { MAX_PHASES = 20000 };

enum { INNER_BALL_STREAM = 1, FIRST_PHASE_STREAM = 2 };

/* Half a mixing time for each stage of a pilot hits this range of ratios with this many chains. */
static const double USUAL_CHAINS = 32.0;
static const double USUAL_RATIO_RANGE = 2.0;

/* A ratio that misses a very narrow range costs only time, so aiming may not cost more. */
static const double MOST_AIMING_EFFORT = 30.0;

/* Another phase costs about what the last did, and would cut the inner ball's deviation by over
 * half. So it pays once the inner ball costs this many phases. */
static const double INNER_BALL_PHASES = 4.0;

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
    sw_run *run;
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    const sw_volume_options *options;
    sw_warmup *warmup;
    sw_inner_ball *inner;
    phase *phases;
    sw_ratio_estimate *factors; /* One for each phase, then the inner ball's. */
    sw_spending spending;
    struct {
        uint64_t stage;
        uint64_t left;  /* The passes that remain in a stage of the pilot. */
        uint64_t pilot; /* The passes of such a stage. */
        uint64_t phase_count;
        double expected; /* Passes in all, for the progress. */
        sw_radial_cdf cdf;
    } state;
};
SW_ASSERT_STORED(((sw_schedule *)NULL)->state, 256);

/* The passes of each stage of a pilot. A smaller error can afford a longer one, and needs it; so do
 * more chains, which see a smaller bias. A narrow range of ratios takes a longer pilot to hit. */
static uint64_t pilot_passes(const sw_schedule *self, double effort)
{
    const sw_volume_options *const options = self->options;
    const double crowd = self->shape.chains / USUAL_CHAINS;
    const double aim =
        pow(log(USUAL_RATIO_RANGE) / log(options->ratio_high / options->ratio_low), 2) / crowd;
    const double length =
        fmax(sw_crowded_effort(effort, self->shape.chains), fmin(aim, MOST_AIMING_EFFORT));
    return (uint64_t)(0.5 * length * self->shape.mixing_passes);
}

sw_status sw_schedule_create(sw_ensemble *ensemble, const sw_volume_options *options,
                             sw_schedule **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    sw_schedule made = {.run = run,
                        .ensemble = ensemble,
                        .shape = sw_ensemble_get_shape(ensemble),
                        .options = options,
                        .phases = SW_NEW(&run->pool, phase, MAX_PHASES),
                        .factors = SW_NEW(&run->pool, sw_ratio_estimate, MAX_PHASES + 1)};
    const double effort = sw_effort(options->error);
    made.state.pilot = pilot_passes(&made, effort);
    SW_TRY(sw_warmup_create(ensemble, effort, &made.warmup));
    sw_warmup_expect_pilot(made.warmup);
    SW_TRY(sw_inner_ball_create(ensemble, INNER_BALL_STREAM, &made.inner));
    *out = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    return sw_world_status(run->context, &run->pool);
}

static int phase_count(const sw_schedule *self)
{
    return (int)self->state.phase_count;
}

static sw_status allocate_phase(sw_schedule *self, int i)
{
    sw_pool *const pool = &self->run->pool;
    sw_context *const context = self->run->context;
    const size_t bytes = (size_t)self->shape.batches * sw_ensemble_batch_bytes(self->ensemble);
    SW_TRY(sw_world_agree(context,
                          sw_memory_require(context, (double)bytes, "another phase's chains")));
    self->phases[i].memory = SW_NEW(pool, char, bytes);
    self->phases[i].sums = SW_NEW(pool, sw_path_sums, self->shape.batches);
    return sw_world_status(context, pool);
}

static void save_phase(sw_schedule *self, int i)
{
    self->phases[i].tuning = sw_ensemble_setting(self->ensemble)->tuning;
    sw_ensemble_save(self->ensemble, self->phases[i].memory);
}

static void restore_phase(sw_schedule *self, int i)
{
    sw_ensemble_restore(self->ensemble, self->phases[i].memory, self->phases[i].tuning,
                        i > 0 ? self->factors[i - 1].radius : HUGE_VAL);
}

static void begin(sw_schedule *self, stage next, uint64_t passes)
{
    self->state.stage = next;
    self->state.left = passes;
}

static sw_status add_phase(sw_schedule *self)
{
    const int i = phase_count(self);
    const double outer = sw_ensemble_setting(self->ensemble)->radius;
    const double ratio = sqrt(self->options->ratio_low * self->options->ratio_high);
    const double radius = sw_radial_cdf_quantile(&self->state.cdf, outer, ratio);
    if (!(radius > 0.0 && radius <= outer) || i == MAX_PHASES)
        return SW_FAIL(self->run->context, SW_ERR_NUMERIC,
                       "no smaller ball was found after %d phases", i);
    SW_TRY(allocate_phase(self, i));
    self->factors[i] = (sw_ratio_estimate){.radius = radius};
    self->state.phase_count++;
    begin(self, PILOT_RATIO, self->state.pilot);
    return SW_OK;
}

/* Ends the balls here, or moves the chains into the next. */
static void close_phase(sw_schedule *self)
{
    const int i = phase_count(self) - 1;
    const sw_ratio_estimate *const last = &self->factors[i];
    save_phase(self, i);
    const sw_ratio_estimate guess = sw_inner_ball_guess(self->inner, last->radius);
    const double inner_cost = guess.variance * (double)guess.passes;
    if (guess.ratio >= LEAST_INNER_RATIO &&
        inner_cost <= INNER_BALL_PHASES * last->variance * (double)last->passes) {
        self->factors[i + 1] =
            (sw_ratio_estimate){.radius = last->radius, .planned = 2 * guess.passes};
        begin(self, MEASURE, 0);
        return;
    }
    sw_ensemble_bound(self->ensemble, last->radius);
    sw_ensemble_set_stream(self->ensemble, (uint32_t)(FIRST_PHASE_STREAM + i));
    self->state.cdf = (sw_radial_cdf){0};
    begin(self, PILOT_MOMENTS, self->state.pilot);
}

static sw_status pilot_round(sw_schedule *self)
{
    sw_ensemble *const ensemble = self->ensemble;
    const int last = phase_count(self) - 1;
    const int passes = sw_phase_round(self->ensemble, self->state.left);
    if (self->state.stage == PILOT_MOMENTS)
        SW_TRY(sw_radial_cdf_add_moments(ensemble, passes, &self->state.cdf));
    else if (self->state.stage == PILOT_CDF)
        SW_TRY(sw_radial_cdf_add_lengths(ensemble, passes, &self->state.cdf));
    else
        SW_TRY(sw_phase_measure(ensemble, passes, self->phases[last].sums, &self->factors[last]));
    if (self->state.stage != PILOT_RATIO &&
        2 * passes >= sw_phase_round(self->ensemble, self->state.pilot))
        sw_phase_tune(self->ensemble);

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
    return (sw_budget){.factors = self->factors,
                       .count = phase_count(self) + 1,
                       .chains = self->shape.chains,
                       .confidence = self->options->confidence,
                       .half_width = log1p(self->options->error),
                       .mixing_passes = self->shape.mixing_passes,
                       .ends_with_lines = true};
}

static sw_status measure_round(sw_schedule *self, sw_progress *progress, bool *done)
{
    const sw_budget budget = budget_of(self);
    const int i = sw_budget_next(&budget, &self->spending, &self->state.expected, progress);
    *done = i < 0;
    if (*done)
        return SW_OK;
    sw_ratio_estimate *const factor = &self->factors[i];
    const int passes = sw_phase_round(self->ensemble, factor->planned - factor->passes);
    if (i == phase_count(self)) {
        SW_TRY(sw_inner_ball_measure(self->inner, passes, factor));
    } else {
        restore_phase(self, i);
        SW_TRY(sw_phase_measure(self->ensemble, passes, self->phases[i].sums, factor));
        save_phase(self, i);
    }
    return SW_OK;
}

sw_status sw_schedule_round(sw_schedule *schedule, sw_progress *progress, bool *done)
{
    sw_schedule *const self = schedule;
    bool finished = false;
    progress->stage = "choosing balls";
    switch (self->state.stage) {
    case WARM_UP:
        SW_TRY(sw_warmup_round(self->warmup, progress, &finished));
        if (finished) {
            sw_phase_tune(self->ensemble);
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

sw_status sw_schedule_archive(sw_schedule *schedule, sw_archive *archive)
{
    sw_schedule *const self = schedule;
    sw_ensemble *const ensemble = self->ensemble;
    SW_TRY(sw_ensemble_archive(ensemble, archive));
    sw_warmup_archive(self->warmup, archive);
    sw_inner_ball_archive(self->inner, archive);
    sw_archive_shared(archive, "volume", &self->state, sizeof self->state);
    SW_TRY(sw_archive_status(archive));
    if (self->state.phase_count > MAX_PHASES || self->state.stage > MEASURE)
        return SW_FAIL(self->run->context, SW_ERR_INPUT, "the checkpoint's phases make no sense");
    sw_archive_shared(archive, "factors", self->factors,
                      (self->state.phase_count + 1) * sizeof *self->factors);
    for (int i = 0; i < phase_count(self); i++) {
        phase *const each = &self->phases[i];
        if (sw_archive_reading(archive))
            SW_TRY(allocate_phase(self, i));
        sw_archive_shared(archive, "shell tuning", &each->tuning, sizeof each->tuning);
        sw_ensemble_archive_batches(ensemble, archive, "shell chains", each->memory,
                                    sw_ensemble_batch_bytes(ensemble));
        sw_ensemble_archive_batches(ensemble, archive, "shell sums", each->sums,
                                    sizeof *each->sums);
    }
    return sw_archive_status(archive);
}

sw_survey sw_schedule_survey(const sw_schedule *schedule)
{
    const bool ended = phase_count(schedule) == 1 && schedule->state.stage == PILOT_RATIO;
    return (sw_survey){schedule->inner, ended ? &schedule->state.cdf : NULL};
}

sw_budget sw_schedule_budget(const sw_schedule *schedule)
{
    sw_budget budget = budget_of(schedule);
    budget.count = schedule->state.stage == MEASURE ? budget.count : 0;
    return sw_budget_if_whole(budget);
}

const char *sw_schedule_doubt(const sw_schedule *schedule)
{
    if (schedule->spending.stuck)
        return SW_STUCK_MESSAGE;
    return sw_warmup_doubt(schedule->warmup);
}
