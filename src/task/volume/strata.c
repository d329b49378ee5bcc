/* Let V(s) be the volume of the body within the piston at scale s, in n dimensions. A billiard
 * there that flies for a time T, and adds up the virial W of its reflections on the piston, has
 *
 *     d log V / d log s = n p(s),   where p = E[W] / E[T] lies between 0 and 1.
 *
 * So the logarithm of a ratio of volumes is n times an integral of p over log s. No quadrature rule
 * is used, since p may have kinks. Each chain instead draws its log s uniformly within its stratum,
 * and again for every epoch, so that the spread between a stratum's chains holds that error too.
 *
 * The epochs before give smooth curves c for p, and f for the time that a pass takes. A chain at s
 * adds (W - (c(s) - the mean of c over the stratum) T) / f(s) to its virial, and T / f(s) to its
 * time. The first takes the slope of p out of the spread, and the second gives every s the same
 * weight. A stratum's chains are pooled before dividing, as a short chain's own W / T is biased.
 *
 * V^(1/n) is concave in s (Brunn and Minkowski), so p can rise only slowly, but it falls all at
 * once where a wall of the piston passes through a parallel one. A fall in mid-range makes the run
 * long. One just above the lowest scale hides a spike, which few chains draw and so no spread
 * shows. A probe of the pressure at that end reveals it. */
#include "task/volume/strata.h"

#include "task/volume/budget.h"
#include "task/volume/phases.h"
#include "task/volume/trend.h"
#include "walk/piston.h"

#include <float.h>
#include <math.h>

/* A stratum needs several chains for their spread. More strata shorten a chain's moves between
 * epochs, but each costs a degree of freedom. So they are NARROW in n log s where there are at most
 * USUAL_STRATA, and never wider than WIDE, whose ratio is still far from underflow. */
enum { STRATUM_CHAINS = 4, USUAL_STRATA = 8, MAX_STRATA = 64 };
static const double NARROW = 4.0;
static const double WIDE = 100.0;

/* An epoch measures for this many times as long as its chains took to settle. The first ones are
 * shorter while the curves are rough, and each PILOT_POINTS more points bring the next length. */
static const double EPOCH_SETTLINGS[] = {4.0, 12.0, 24.0};
enum { LAST_LENGTH = sizeof EPOCH_SETTLINGS / sizeof *EPOCH_SETTLINGS - 1 };

/* Pilots go on until the curves have this many points. Theirs are noisy, so the curves start as
 * cubics, and gain a term with each epoch. With too few points for each term, a curve would swing
 * wildly between them. */
enum { FIRST_TERMS = 4, POINTS_PER_TERM = 8, PILOT_POINTS = FIRST_TERMS * POINTS_PER_TERM };

/* A step in units of the chains' distance from the origin, and at least in mean free paths. A new
 * direction adds noise, but a flight keeps a symmetric body's angular momenta. On elliptopes,
 * simplices, cubes and random bodies, the variance is within a tenth of its least here. */
static const double STEP_REACHES = 3.0;
static const double LEAST_STEP = 8.0;

/* A chain has not settled in fewer steps than this, however quick a round body would be. */
static const double SETTLING_STEPS = 2.0;

/* The pressure is rough if the probe's is this far above the curve, or if the pilot's points stray
 * from the curve by this much beyond their noise. A lower spike is drawn often enough, or else
 * holds about half a standard error at most. */
static const double ROUGH = 0.1;

/* The variance allows for this many more draws of a spike, which at 95% confidence gives about
 * Poisson's exact limits. */
static const double UNSEEN_DRAWS = 4.0;

enum { PRESSURE, LOG_PASS_TIME };

/* The values are stored in checkpoints. */
typedef enum stage { PROBE, SETTLE, PILOT, MEASURE } stage;

/* What a batch keeps beside its pistons. */
typedef struct record {
    double place[SW_LANES];  /* log s, mapped from the whole range onto [-1, 1]. */
    double offset[SW_LANES]; /* c(s), less its mean over the stratum. */
    double weight[SW_LANES]; /* 1 / f(s) */
    sw_path_sums closed;     /* The times and virials of the epochs before. */
} record;
SW_ASSERT_STORED(record, 640);

struct sw_strata {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    sw_piston *pistons;
    record *records;
    sw_sum *sums;
    struct {
        uint64_t count;
        uint64_t stage;
        uint64_t length; /* The passes of this stage, */
        uint64_t left;   /* and those that remain. */
        uint64_t points; /* Behind the curves. */
        uint64_t epochs;
        sw_pooled probe; /* Its ratio is NAN if there was none. */
        uint64_t rough;
        double spike; /* How far the probe was above the curve, if that was rough; or 0. */
        sw_trend trend;
        sw_stratum list[MAX_STRATA];
    } state;
};
SW_ASSERT_STORED(((sw_strata *)NULL)->state, 3408);

sw_status sw_strata_create(sw_ensemble *ensemble, sw_strata **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    const sw_strata made = {.ensemble = ensemble,
                            .shape = shape,
                            .pistons = SW_NEW(&run->pool, sw_piston, shape.batches),
                            .records = SW_NEW(&run->pool, record, shape.batches),
                            .sums = SW_NEW(&run->pool, sw_sum, MAX_STRATA * SW_RATIO_SUMS)};
    *out = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    return sw_world_status(run->context, &run->pool);
}

static int stratum_of(const sw_strata *self, const sw_batch *batch, int lane)
{
    return (batch->first + lane) % (int)self->state.count;
}

static double log_span(const sw_strata *self)
{
    return log(self->state.list[0].top / self->state.list[self->state.count - 1].low);
}

static double place_of(const sw_strata *self, double scale)
{
    return 1.0 + 2.0 * log(scale / self->state.list[0].top) / log_span(self);
}

double sw_strata_range(const sw_strata *strata)
{
    return strata->shape.dimension * log_span(strata);
}

static void begin_stage(sw_strata *self, stage next, double passes)
{
    self->state.stage = next;
    self->state.length = self->state.left = (uint64_t)ceil(passes);
    for (int b = 0; b < self->shape.batches; b++)
        SW_EACH_LANE (lane)
            self->pistons[b].time[lane] = self->pistons[b].virial[lane] = 0.0;
}

static double settling_passes(const sw_strata *self, double effort)
{
    const sw_tuning *const tuning = &sw_ensemble_setting(self->ensemble)->tuning;
    return effort *
           fmax(self->shape.mixing_passes, SETTLING_STEPS * tuning->step / tuning->free_time);
}

/* Many chains must settle for longer, but their curves are good the sooner. */
static double pilot_passes(const sw_strata *self, double effort)
{
    return settling_passes(self, effort / sw_crowded_effort(1.0, self->shape.chains));
}

/* Gives each chain a new scale. One whose piston shrinks is drawn in with it, which keeps it in the
 * body too, and for a ball only as far as the depth at which most of its volume lies. */
static void move_pistons(sw_strata *self)
{
    sw_ensemble *const ensemble = self->ensemble;
    const sw_walk_setting *const setting = sw_ensemble_setting(ensemble);
    const int n = self->shape.dimension;
    const sw_algebra *const algebra = sw_oracle_algebra(setting->oracle);
    sw_ensemble_abort_steps(ensemble);
    sw_sum squares = {0};
    SW_EACH_BATCH (batch, ensemble) {
        double *const scale = self->pistons[batch->index].scale;
        const sw_dots of = algebra->dots(n, batch->y, batch->y);
        double kept[SW_LANES] = {0};
        for (int lane = 0; lane < batch->count; lane++) {
            const sw_stratum *const own = &self->state.list[stratum_of(self, batch, lane)];
            const double held = setting->second ? scale[lane] : sqrt(of.aa[lane]) * (n + 1.0) / n;
            scale[lane] = own->low *
                          pow(own->top / own->low, sw_random_uniform(&batch->chains->random[lane]));
            self->records[batch->index].place[lane] = place_of(self, scale[lane]);
            kept[lane] = held > scale[lane] ? scale[lane] / held : 1.0;
            sw_sum_add(&squares, kept[lane] * kept[lane] * of.aa[lane]);
        }
        algebra->scale(n, kept, batch->y, batch->y);
    }
    sw_ensemble_sum(ensemble, &squares, 1);

    sw_tuning tuning = setting->tuning;
    tuning.step = fmax(STEP_REACHES * sqrt(sw_sum_value(&squares) / self->shape.chains),
                       LEAST_STEP * tuning.free_time);
    tuning.max_reflections = UINT64_MAX; /* A rejection would bias the path. */
    sw_ensemble_set_tuning(ensemble, tuning);
}

static void cut_strata(sw_strata *self, double low, double top, double taper)
{
    const double range = self->shape.dimension * log(top / low);
    const int chains = self->shape.chains;
    const int most = chains / STRATUM_CHAINS;
    const double wanted = fmax(fmin(ceil(range / NARROW), USUAL_STRATA), ceil(range / WIDE));
    const int count = (int)fmax(1.0, fmin(wanted, fmin(most, MAX_STRATA)));
    const double growth = count > 1 ? pow(taper, -1.0 / (count - 1)) : 1.0;
    double widths = 0.0;
    for (int k = 0; k < count; k++)
        widths += pow(growth, k);
    double outer = top;
    for (int k = 0; k < count; k++) {
        const double inner = k < count - 1 ? outer * pow(low / top, pow(growth, k) / widths) : low;
        self->state.list[k] = (sw_stratum){
            .low = inner, .top = outer, .chains = (uint64_t)((chains - k + count - 1) / count)};
        outer = inner;
    }
    self->state.count = (uint64_t)count;
}

static void begin_settling(sw_strata *self, double effort)
{
    move_pistons(self);
    begin_stage(self, SETTLE, settling_passes(self, effort));
}

void sw_strata_begin(sw_strata *strata, sw_strata_plan plan, double effort)
{
    cut_strata(strata, plan.low, plan.top, plan.taper);
    strata->state.probe.ratio = NAN;
    for (int b = 0; b < strata->shape.batches; b++)
        SW_EACH_LANE (lane)
            strata->pistons[b].scale[lane] = plan.probe > 0.0 ? plan.probe : 1.0;
    if (plan.probe > 0.0) {
        sw_ensemble_abort_steps(strata->ensemble);
        begin_stage(strata, PROBE, pilot_passes(strata, effort));
    } else {
        begin_settling(strata, effort);
    }
}

/* Pools the stage that has just ended over all chains, with a curve taken off their pressures. */
static sw_pooled pool_stage(const sw_strata *self, const sw_trend *trend)
{
    sw_sum sums[SW_RATIO_SUMS] = {0};
    SW_EACH_BATCH (batch, self->ensemble) {
        const sw_piston *const piston = &self->pistons[batch->index];
        for (int lane = 0; lane < batch->count; lane++) {
            const double curve =
                sw_trend_value(trend, PRESSURE, self->records[batch->index].place[lane]);
            sw_ratio_add_chain(sums, piston->virial[lane] - curve * piston->time[lane],
                               piston->time[lane]);
        }
    }
    sw_ensemble_sum(self->ensemble, sums, SW_RATIO_SUMS);
    return sw_ratio_pool(sums, self->shape.chains);
}

/* After the last pilot, which was as long as the probe, and so about as noisy. */
static void judge_curve(sw_strata *self)
{
    const sw_pooled probe = self->state.probe;
    const double spike = probe.ratio - sw_trend_value(&self->state.trend, PRESSURE, -1.0);
    const double misfit =
        (pool_stage(self, &self->state.trend).variance - probe.variance) * self->shape.chains;
    self->state.spike = spike > ROUGH ? spike : 0.0;
    self->state.rough = spike > ROUGH || misfit > ROUGH * ROUGH;
}

bool sw_strata_are_rough(const sw_strata *strata)
{
    return strata->state.rough != 0;
}

/* Adds the stage that has just ended to the curves, and its mean free time to the tuning. */
static void learn(sw_strata *self)
{
    const double passes = (double)self->state.length;
    sw_sum sums[SW_TREND_SUMS] = {0};
    SW_EACH_BATCH (batch, self->ensemble) {
        const sw_piston *const piston = &self->pistons[batch->index];
        for (int lane = 0; lane < batch->count; lane++) {
            const double time = piston->time[lane];
            if (time > 0.0)
                sw_trend_add(sums, self->records[batch->index].place[lane],
                             (double[]){piston->virial[lane] / time, log(time / passes)}, passes);
        }
    }
    sw_ensemble_sum(self->ensemble, sums, SW_TREND_SUMS);
    self->state.points += (uint64_t)self->shape.chains;
    const double terms = fmin(FIRST_TERMS + (double)self->state.epochs,
                              (double)self->state.points / POINTS_PER_TERM);
    sw_trend_fit(&self->state.trend, sums, (int)fmax(1.0, fmin(terms, SW_TREND_TERMS)));
    sw_tuning tuning = sw_ensemble_setting(self->ensemble)->tuning;
    tuning.free_time = exp(sw_trend_mean(&self->state.trend, LOG_PASS_TIME, -1.0, 1.0));
    sw_ensemble_set_tuning(self->ensemble, tuning);
}

static void open_epoch(sw_strata *self, double effort)
{
    const sw_trend *const trend = &self->state.trend;
    SW_EACH_BATCH (batch, self->ensemble) {
        record *const own = &self->records[batch->index];
        for (int lane = 0; lane < batch->count; lane++) {
            const sw_stratum *const stratum = &self->state.list[stratum_of(self, batch, lane)];
            own->offset[lane] = sw_trend_value(trend, PRESSURE, own->place[lane]) -
                                sw_trend_mean(trend, PRESSURE, place_of(self, stratum->low),
                                              place_of(self, stratum->top));
            own->weight[lane] = exp(-sw_trend_value(trend, LOG_PASS_TIME, own->place[lane]));
        }
    }
    const uint64_t learnt = self->state.points / PILOT_POINTS - 1;
    const uint64_t length = learnt < LAST_LENGTH ? learnt : LAST_LENGTH;
    begin_stage(self, MEASURE, EPOCH_SETTLINGS[length] * settling_passes(self, effort));
}

/* A batch's times and virials, with those of the open epoch. */
static sw_path_sums sums_of(const sw_strata *self, int index)
{
    const record *const own = &self->records[index];
    const sw_piston *const piston = &self->pistons[index];
    sw_path_sums sums = own->closed;
    SW_EACH_LANE (lane) {
        sums.total[lane] += own->weight[lane] * piston->time[lane];
        sums.inside[lane] +=
            own->weight[lane] * (piston->virial[lane] - own->offset[lane] * piston->time[lane]);
    }
    return sums;
}

/* The degrees of freedom are Welch's, in the form that allows for the noise of small samples'
 * variances. */
static void summarise(sw_strata *self, sw_ratio_estimate *whole)
{
    const size_t count = self->state.count;
    for (size_t i = 0; i < count * SW_RATIO_SUMS; i++)
        self->sums[i] = (sw_sum){0};
    SW_EACH_BATCH (batch, self->ensemble) {
        const sw_path_sums sums = sums_of(self, batch->index);
        for (int lane = 0; lane < batch->count; lane++)
            sw_ratio_add_chain(&self->sums[(size_t)stratum_of(self, batch, lane) * SW_RATIO_SUMS],
                               sums.inside[lane], sums.total[lane]);
    }
    sw_ensemble_sum(self->ensemble, self->sums, count * SW_RATIO_SUMS);

    double log_ratio = 0.0;
    double squares = 0.0;
    whole->variance = 0.0;
    for (size_t k = 0; k < count; k++) {
        sw_stratum *const each = &self->state.list[k];
        const double width = self->shape.dimension * log(each->top / each->low);
        const sw_pooled pressure = sw_ratio_pool(&self->sums[k * SW_RATIO_SUMS], (int)each->chains);
        each->log_ratio = -width * pressure.ratio;
        const double draws = (double)each->chains * (double)(self->state.epochs + 1);
        const double unseen = k == count - 1 ? self->state.spike / draws : 0.0;
        each->variance = width * width * (pressure.variance + UNSEEN_DRAWS * unseen * unseen);
        log_ratio += each->log_ratio;
        whole->variance += each->variance;
        squares += each->variance * each->variance / ((double)each->chains + 1.0);
    }
    const double most = (double)self->shape.chains - (double)count;
    whole->ratio = fmax(exp(log_ratio), DBL_MIN);
    whole->freedom = fmax(1.0, fmin(whole->variance * whole->variance / squares - 2.0, most));
}

static void end_stage(sw_strata *self, double effort)
{
    const bool piloted = self->state.points >= PILOT_POINTS;
    if (self->state.stage == PROBE) {
        self->state.probe = pool_stage(self, &(sw_trend){0});
        begin_settling(self, effort);
        return;
    }
    if (self->state.stage == SETTLE && piloted) {
        open_epoch(self, effort);
        return;
    }
    if (self->state.stage == SETTLE) {
        begin_stage(self, PILOT, pilot_passes(self, effort));
        return;
    }
    if (self->state.stage == MEASURE) {
        for (int b = 0; b < self->shape.batches; b++)
            self->records[b].closed = sums_of(self, b);
        self->state.epochs++;
    }
    learn(self);
    const bool last_pilot = !piloted && self->state.points >= PILOT_POINTS;
    const bool probed = !isnan(self->state.probe.ratio);
    if (last_pilot && probed)
        judge_curve(self);
    /* The pilot's chains have settled already. But where the pressure may have steps, the curve
     * could fit them at the pilot's scales alone. */
    if (last_pilot && !probed)
        open_epoch(self, effort);
    else
        begin_settling(self, effort);
}

sw_status sw_strata_measure(sw_strata *strata, double effort, sw_ratio_estimate *whole)
{
    const bool counts = strata->state.stage == MEASURE;
    uint64_t wanted = strata->state.left;
    if (counts && whole->planned - whole->passes < wanted)
        wanted = whole->planned - whole->passes;
    const sw_advance_request request = {.passes = sw_phase_round(strata->ensemble, wanted),
                                        .steps = UINT64_MAX,
                                        .pistons = strata->pistons};
    SW_TRY(sw_ensemble_advance(strata->ensemble, &request));
    if (counts) {
        whole->passes += (uint64_t)request.passes;
        summarise(strata, whole);
    }
    strata->state.left -= (uint64_t)request.passes;
    if (strata->state.left == 0)
        end_stage(strata, effort);
    return SW_OK;
}

const sw_stratum *sw_strata_list(const sw_strata *strata, int *count)
{
    *count = (int)strata->state.count;
    return strata->state.list;
}

sw_status sw_strata_archive(sw_strata *strata, sw_archive *archive)
{
    sw_archive_shared(archive, "strata", &strata->state, sizeof strata->state);
    sw_ensemble_archive_batches(strata->ensemble, archive, "pistons", strata->pistons,
                                sizeof *strata->pistons);
    sw_ensemble_archive_batches(strata->ensemble, archive, "strata sums", strata->records,
                                sizeof *strata->records);
    SW_TRY(sw_archive_status(archive));
    if (strata->state.count < 1 || strata->state.count > MAX_STRATA ||
        strata->state.stage > MEASURE)
        return SW_FAIL(sw_ensemble_run(strata->ensemble)->context, SW_ERR_INPUT,
                       "the checkpoint's strata make no sense");
    return SW_OK;
}
