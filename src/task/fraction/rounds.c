/* The share of a body S that its part B takes up. Let K(s) be S & sB, where sB is B enlarged s
 * times about its own centre. Then K(1) = B, and for any top >= 1,
 *
 *     vol(B) / vol(S) = [vol K(top) / vol(S)] * [vol K(1) / vol K(top)].
 *
 * Chains in S count the first bracket (counter.h). If that is easy at top = 1, it is all. Otherwise
 * the pressure on the walls of sB gives the second (task/volume/strata.h). Those chains walk in the
 * coordinates that make B round. K(s) lies between B and sB, so it is nearly round there too while
 * s is small. Where top would be large, or the pressure is rough, each body gets its own
 * coordinates and its own volume. */
#include "task/fraction/rounds.h"

#include "ensemble/warmup.h"
#include "task/fraction/counter.h"
#include "task/volume/estimator.h"
#include "task/volume/phase_list.h"

#include <math.h>
#include <string.h>

/* Down to this share, counting alone costs less than the pressure (docs/fraction.md). */
static const double COUNTED_SHARE = 0.15;

/* The share of K(top), where one more factor of volume costs alike by counting and by pressure. */
static const double TOP_SHARE = 0.5;

/* K(top) may be this many times longer than it is wide. */
static const double LARGEST_TOP = 4.0;

/* The least n log(top), for a run that is told to use the pressure where it has no need to. */
static const double LEAST_RANGE = 0.5;

/* The chains of the outermost stratum are about as noisy as those of the innermost. */
static const double TAPER = 1.0;

/* The n log s of the probe, in half-widths of the interval. A narrower spike cannot matter. */
static const double PROBE_HALF_WIDTHS = 0.05;

/* A pilot looks at the chains' gauges this many times. */
enum { GAUGE_LOOKS = 32 };

/* A share near 1 reaches a tiny error in a short run, which a volume's long warm-up would swamp.
 * The pilots add to this effort. */
static const double MOST_WARMUP_EFFORT = 2.0;

/* A fraction needs about the segments of a volume with this many times its error. Below
 * SMALL_DIMENSION it is often near 1, and then needs far fewer. */
static const double VOLUME_ERRORS = 3.0;
enum { SMALL_DIMENSION = 20 };

/* The values are stored in checkpoints. */
typedef enum stage { WARM_BODY, PILOT_SHARE, WARM_PART, PILOT_GAUGES, MEASURE } stage;

enum { BODY, PART, BODIES };
enum { COUNT, STRATA, FACTORS };

struct sw_fraction_rounds {
    sw_run *run;
    const sw_body *bodies[BODIES];
    const sw_fraction_options *options;

    /* Each is made when the run first needs it. */
    sw_ensemble *ensembles[BODIES];
    sw_warmup *warmups[BODIES];
    sw_path_sums *sums;
    sw_counter *counter;
    bool centred;
    sw_strata *strata;
    sw_volume_options volume_options;
    sw_volume_estimator *volumes[BODIES];

    sw_spending spending;
    struct {
        uint64_t method; /* An sw_fraction_method. */
        uint64_t stage;
        uint64_t left; /* The passes of the gauges' pilot. */
        double expected;
        sw_ratio_estimate factors[FACTORS];
        sw_gauges gauges;
    } state;
};
SW_ASSERT_STORED(((sw_fraction_rounds *)NULL)->state, 8320);

int sw_fraction_default_chains(const sw_body *body, double error)
{
    return sw_volume_default_chains(
        body, body->info.affine_dimension < SMALL_DIMENSION ? HUGE_VAL : VOLUME_ERRORS * error);
}

sw_status sw_fraction_rounds_create(sw_run *run, const sw_body *part,
                                    const sw_fraction_options *options, sw_fraction_rounds **out)
{
    sw_fraction_rounds *const self = SW_NEW(&run->pool, sw_fraction_rounds, 1);
    SW_TRY(sw_world_status(run->context, &run->pool));
    *self = (sw_fraction_rounds){.run = run, .bodies = {run->body, part}, .options = options};
    self->state.method = options->method;
    sw_volume_options_init(&self->volume_options, sizeof self->volume_options);
    self->volume_options.error = expm1(log1p(options->error) * M_SQRT1_2);
    self->volume_options.confidence = options->confidence;
    *out = self;
    return SW_OK;
}

void sw_fraction_rounds_destroy(sw_fraction_rounds *rounds)
{
    for (int b = 0; b < BODIES; b++) {
        sw_ensemble_destroy(rounds->ensembles[b]);
        sw_volume_estimator_destroy(rounds->volumes[b]);
    }
}

static bool is_by(const sw_fraction_rounds *self, sw_fraction_method method)
{
    return self->state.method == method;
}

static bool has_strata(const sw_fraction_rounds *self)
{
    return is_by(self, SW_FRACTION_PRESSURE) && self->state.stage == MEASURE;
}

/* The bodies that have chains of their own at this stage. */
static int walked_bodies(const sw_fraction_rounds *self)
{
    if (is_by(self, SW_FRACTION_VOLUMES))
        return 0;
    return is_by(self, SW_FRACTION_COUNTING) || self->state.stage < WARM_PART ? 1 : BODIES;
}

static sw_status create_chains(sw_fraction_rounds *self, int b)
{
    const double error = self->options->error;
    sw_ensemble_plan plan = sw_volume_plan(self->bodies[b], error);
    plan.first_stream = (uint32_t)b * SW_VOLUME_STREAMS;
    plan.default_chains = sw_fraction_default_chains(self->bodies[BODY], error);
    SW_TRY(sw_ensemble_create(self->run, &plan, &self->ensembles[b]));
    if (b == BODY)
        self->sums = SW_NEW(&self->run->pool, sw_path_sums,
                            sw_ensemble_get_shape(self->ensembles[b]).batches);
    SW_TRY(sw_warmup_create(self->ensembles[b], fmin(sw_effort(error), MOST_WARMUP_EFFORT),
                            &self->warmups[b]));
    sw_warmup_expect_pilot(self->warmups[b]);
    return SW_OK;
}

/* Makes what the state calls for, and a checkpoint lists. */
static sw_status create_parts(sw_fraction_rounds *self)
{
    for (int b = 0; b < walked_bodies(self); b++)
        if (!self->ensembles[b])
            SW_TRY(create_chains(self, b));
    if (has_strata(self) && !self->strata)
        SW_TRY(sw_strata_create(self->ensembles[PART], &self->strata));
    for (int b = 0; b < BODIES && is_by(self, SW_FRACTION_VOLUMES); b++)
        if (!self->volumes[b])
            SW_TRY(sw_volume_estimator_create(self->run, self->bodies[b], &self->volume_options,
                                              (uint32_t)(BODIES + b) * SW_VOLUME_STREAMS,
                                              &self->volumes[b]));
    return SW_OK;
}

/* And then what follows from the chains' coordinates, once those are frozen. */
static sw_status equip(sw_fraction_rounds *self)
{
    SW_TRY(create_parts(self));
    if (walked_bodies(self) > 0 && self->state.stage > WARM_BODY && !self->counter)
        SW_TRY(sw_counter_create(self->ensembles[BODY], self->bodies[PART], &self->counter));
    if (walked_bodies(self) < BODIES || self->state.stage == WARM_PART)
        return SW_OK;
    const sw_walk_setting *const setting = sw_ensemble_setting(self->ensembles[PART]);
    if (!self->centred)
        SW_TRY(sw_counter_set_centre(self->counter, setting->to_pencil->origin));
    self->centred = true;
    return has_strata(self) && !setting->second
               ? sw_ensemble_enclose(self->ensembles[PART], self->bodies[BODY])
               : SW_OK;
}

static double effort(const sw_fraction_rounds *self)
{
    return sw_crowded_effort(sw_effort(self->options->error), self->run->options.chains);
}

static uint64_t pilot_passes(const sw_fraction_rounds *self)
{
    return (uint64_t)(effort(self) * sw_ensemble_get_shape(self->ensembles[BODY]).mixing_passes);
}

/* Drops the sums so far, which have chosen what is counted next. */
static void begin_count(sw_fraction_rounds *self, stage next, double scale)
{
    const size_t batches = (size_t)sw_ensemble_get_shape(self->ensembles[BODY]).batches;
    memset(self->sums, 0, batches * sizeof *self->sums);
    self->state.stage = next;
    self->state.factors[COUNT] =
        (sw_ratio_estimate){.radius = scale, .planned = pilot_passes(self)};
}

static sw_status warm_up(sw_fraction_rounds *self, int b, sw_progress *progress)
{
    bool warm = false;
    SW_TRY(sw_warmup_round(self->warmups[b], progress, &warm));
    if (!warm)
        return SW_OK;
    sw_phase_tune(self->ensembles[b]);
    if (b == PART) {
        self->state.stage = PILOT_GAUGES;
        self->state.left = pilot_passes(self);
    } else if (is_by(self, SW_FRACTION_PRESSURE)) {
        self->state.stage = WARM_PART;
    } else {
        begin_count(self, is_by(self, SW_FRACTION_AUTO) ? PILOT_SHARE : MEASURE, 1.0);
    }
    return SW_OK;
}

static sw_status count(sw_fraction_rounds *self)
{
    sw_ratio_estimate *const factor = &self->state.factors[COUNT];
    const int passes = sw_phase_round(self->ensembles[BODY], factor->planned - factor->passes);
    return sw_counter_measure(self->counter, passes, self->sums, factor);
}

static sw_status pilot_share(sw_fraction_rounds *self)
{
    const sw_ratio_estimate *const factor = &self->state.factors[COUNT];
    SW_TRY(count(self));
    if (factor->passes < factor->planned)
        return SW_OK;
    self->state.stage = WARM_PART;
    if (factor->ratio >= COUNTED_SHARE) {
        self->state.method = SW_FRACTION_COUNTING;
        begin_count(self, MEASURE, 1.0);
    }
    return SW_OK;
}

static sw_status pilot_gauges(sw_fraction_rounds *self)
{
    const uint64_t between = 1 + pilot_passes(self) / GAUGE_LOOKS;
    const int passes = sw_phase_round(self->ensembles[BODY],
                                      between < self->state.left ? between : self->state.left);
    SW_TRY(sw_counter_add_gauges(self->counter, passes, &self->state.gauges));
    self->state.left -= (uint64_t)passes;
    if (self->state.left > 0)
        return SW_OK;

    const double n = self->bodies[BODY]->info.affine_dimension;
    const double top =
        fmax(sw_gauges_quantile(&self->state.gauges, TOP_SHARE), exp(LEAST_RANGE / n));
    if (is_by(self, SW_FRACTION_AUTO))
        self->state.method = top <= LARGEST_TOP ? SW_FRACTION_PRESSURE : SW_FRACTION_VOLUMES;
    if (is_by(self, SW_FRACTION_VOLUMES))
        return SW_OK;
    if (top > LARGEST_TOP * LARGEST_TOP)
        return SW_FAIL(self->run->context, SW_ERR_USAGE,
                       "the intersection is too much narrower than the body for `method` pressure");
    begin_count(self, MEASURE, top);
    self->state.factors[STRATA] = (sw_ratio_estimate){.radius = 1.0, .planned = pilot_passes(self)};
    SW_TRY(equip(self));
    const double probe = exp(PROBE_HALF_WIDTHS * log1p(self->options->error) / n);
    sw_strata_begin(self->strata, (sw_strata_plan){1.0, top, TAPER, probe}, effort(self));
    return SW_OK;
}

static sw_budget budget_of(sw_fraction_rounds *self)
{
    return (sw_budget){.factors = self->state.factors,
                       .count = has_strata(self) ? FACTORS : 1,
                       .chains = self->run->options.chains,
                       .confidence = self->options->confidence,
                       .half_width = log1p(self->options->error),
                       .mixing_passes = sw_ensemble_get_shape(self->ensembles[BODY]).mixing_passes,
                       .pressure_range = has_strata(self) ? sw_strata_range(self->strata) : 0.0};
}

static sw_status measure_pressure(sw_fraction_rounds *self)
{
    SW_TRY(sw_strata_measure(self->strata, effort(self), &self->state.factors[STRATA]));
    if (self->options->method == SW_FRACTION_AUTO && sw_strata_are_rough(self->strata)) {
        self->state.method = SW_FRACTION_VOLUMES;
        self->state.stage = PILOT_GAUGES;
    }
    return SW_OK;
}

static sw_status measure(sw_fraction_rounds *self, sw_progress *progress, bool *done)
{
    const sw_budget budget = budget_of(self);
    const int next = sw_budget_next(&budget, &self->spending, &self->state.expected, progress);
    *done = next < 0;
    if (next == STRATA)
        return measure_pressure(self);
    return next == COUNT ? count(self) : SW_OK;
}

/* The two take turns, so that a run that stops early has an estimate of each. */
static sw_status measure_volumes(sw_fraction_rounds *self, sw_progress *progress, bool *done)
{
    *done = true;
    for (int b = 0; b < BODIES; b++) {
        const sw_task task = sw_volume_estimator_task(self->volumes[b]);
        sw_progress own = *progress;
        bool finished = false;
        SW_TRY(task.round(task.data, &own, &finished));
        if (*done || (!finished && !(own.fraction > progress->fraction)))
            *progress = own;
        *done = *done && finished;
    }
    return SW_OK;
}

static sw_status one_round(void *data, sw_progress *progress, bool *done)
{
    sw_fraction_rounds *const self = data;
    SW_TRY(equip(self));
    if (is_by(self, SW_FRACTION_VOLUMES))
        return measure_volumes(self, progress, done);
    progress->stage = "choosing a method";
    switch (self->state.stage) {
    case WARM_BODY:
        return warm_up(self, BODY, progress);
    case PILOT_SHARE:
        return pilot_share(self);
    case WARM_PART:
        return warm_up(self, PART, progress);
    case PILOT_GAUGES:
        return pilot_gauges(self);
    default:
        return measure(self, progress, done);
    }
}

static sw_status archive_state(void *data, sw_archive *archive)
{
    sw_fraction_rounds *const self = data;
    sw_archive_shared(archive, "fraction", &self->state, sizeof self->state);
    SW_TRY(sw_archive_status(archive));
    if (self->state.method > SW_FRACTION_VOLUMES || self->state.stage > MEASURE)
        return SW_FAIL(self->run->context, SW_ERR_INPUT, "the checkpoint's stage makes no sense");
    SW_TRY(create_parts(self));
    for (int b = 0; b < walked_bodies(self); b++) {
        SW_TRY(sw_ensemble_archive(self->ensembles[b], archive));
        sw_warmup_archive(self->warmups[b], archive);
    }
    if (walked_bodies(self) > 0)
        sw_ensemble_archive_batches(self->ensembles[BODY], archive, "counted sums", self->sums,
                                    sizeof *self->sums);
    if (has_strata(self))
        SW_TRY(sw_strata_archive(self->strata, archive));
    for (int b = 0; b < BODIES && self->volumes[b]; b++) {
        const sw_task task = sw_volume_estimator_task(self->volumes[b]);
        SW_TRY(task.archive(task.data, archive));
    }
    return sw_archive_status(archive);
}

sw_task sw_fraction_rounds_task(sw_fraction_rounds *rounds)
{
    return (sw_task){.data = rounds, .round = one_round, .archive = archive_state};
}

/* No share is over 1, and cutting an interval there loses none of its coverage. */
static void put_estimate(sw_fraction_result *result, double value, double error, double half_width)
{
    result->log_fraction = fmin(value, 0.0);
    result->log_fraction_se = error;
    result->log_fraction_low = result->log_fraction - half_width;
    result->log_fraction_high = fmin(value + half_width, 0.0);
}

/* Each volume's interval has its own degrees of freedom, so the two combine as Cochran's do: their
 * half-widths add in squares. */
static void divide_volumes(const sw_fraction_rounds *self, sw_pool *pool,
                           sw_fraction_result *result)
{
    sw_volume_result of[BODIES];
    for (int b = 0; b < BODIES; b++)
        sw_volume_estimator_result(self->volumes[b], pool, &of[b]);
    result->log_body_volume = of[BODY].log_volume;
    result->log_intersection_volume = of[PART].log_volume;
    const double difference = of[PART].log_volume - of[BODY].log_volume;
    if (!isnan(difference))
        put_estimate(result, difference, hypot(of[BODY].log_volume_se, of[PART].log_volume_se),
                     hypot(of[BODY].log_volume_high - of[BODY].log_volume,
                           of[PART].log_volume_high - of[PART].log_volume));
}

void sw_fraction_rounds_result(sw_fraction_rounds *rounds, sw_pool *pool,
                               sw_fraction_result *result)
{
    result->method = (sw_fraction_method)rounds->state.method;
    if (rounds->volumes[PART])
        divide_volumes(rounds, pool, result);
    if (rounds->state.stage != MEASURE)
        return;
    const sw_budget budget = sw_budget_if_whole(budget_of(rounds));
    if (budget.count == 0)
        return;
    const sw_phase_list list = sw_list_phases(pool, &budget, rounds->strata, 1.0);
    result->phase_count = list.count;
    result->phases = list.phases;
    put_estimate(result, list.log_chain_ratios, sw_budget_standard_error(&budget),
                 sw_budget_half_width(&budget));
    result->log_fraction_low -= sw_counter_roundoff(rounds->ensembles[BODY]);
}

const char *sw_fraction_rounds_doubt(const sw_fraction_rounds *rounds)
{
    if (rounds->spending.stuck)
        return is_by(rounds, SW_FRACTION_COUNTING) &&
                       rounds->state.factors[COUNT].ratio < COUNTED_SHARE
                   ? "too few points fell inside the second body for counting alone"
                   : SW_STUCK_MESSAGE;
    const char *doubt = NULL;
    for (int b = 0; b < walked_bodies(rounds) && !doubt; b++)
        doubt = sw_warmup_doubt(rounds->warmups[b]);
    for (int b = 0; b < BODIES && rounds->volumes[b] && !doubt; b++)
        doubt = sw_volume_estimator_doubt(rounds->volumes[b]);
    return doubt;
}
