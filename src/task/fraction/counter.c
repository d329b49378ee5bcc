/* The billiard's path is uniform in the body. So one random point of each segment, weighted by the
 * segment's length, gives the share of any region, and a point needs only a test of membership.
 * With c the centre, y is in the part enlarged s times if c + (y - c) / s is in the part itself.
 * The least such s is the gauge of y, and is the oracle's theta for the line from c along y - c. */
#include "task/fraction/counter.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The two bodies share walls, and each oracle puts them within this many roundings of their place.
 * The part is enlarged by that much, so that a point which only roundoff puts outside is no miss.
 */
static const double WALL_ROUNDINGS = 16.0;

/* A share near 1 rests on a few visits to the rest of the body, or on none, and their spread then
 * says too little. The variance allows for this many more, each as long as a crossing of the body.
 * At 95% confidence that gives about Poisson's exact limits. */
static const double UNSEEN_VISITS = 4.0;

/* The bins are even in the square root of log s up to this value, which makes them finest where a
 * body of many dimensions needs it. The last takes all larger gauges. */
static const double LARGEST_ROOT = 4.0;

struct sw_counter {
    sw_ensemble *ensemble;
    int dimension;
    sw_affine_map to_part;
    sw_oracle *oracle; /* Of the part, in the ensemble's y. */
    double *centre;
    double *points;
    double *middles;
    sw_gauges *added; /* By one advance. */

    double shrink; /* 1 / s, during an advance. */
    sw_path_sums *sums;
};

sw_status sw_counter_create(sw_ensemble *ensemble, const sw_body *part, sw_counter **out)
{
    sw_run *const run = sw_ensemble_run(ensemble);
    const int n = sw_ensemble_get_shape(ensemble).dimension;
    const sw_counter made = {.ensemble = ensemble,
                             .dimension = n,
                             .centre = SW_NEW(&run->pool, double, n),
                             .middles = SW_NEW(&run->pool, double, sw_at(n, 0)),
                             .added = SW_NEW(&run->pool, sw_gauges, 1),
                             .points = SW_NEW(&run->pool, double, sw_at(n, 0))};
    sw_counter *const self = sw_pool_copy(&run->pool, &made, 1, sizeof made);
    SW_TRY(sw_world_status(run->context, &run->pool));
    SW_TRY(sw_ensemble_map_into(ensemble, part, &self->to_part));
    SW_TRY(sw_ensemble_oracle_of(ensemble, part, &self->oracle));
    sw_oracle_set_map(self->oracle, &self->to_part);
    *out = self;
    return SW_OK;
}

sw_status sw_counter_set_centre(sw_counter *counter, const double *z)
{
    sw_context *const context = sw_ensemble_run(counter->ensemble)->context;
    return sw_world_agree(context,
                          sw_affine_map_invert(context, &counter->to_part, z, counter->centre));
}

static void see_path(void *data, const sw_batch *batch, const sw_chords *chords)
{
    sw_counter *const self = data;
    sw_mask lanes = 0;
    double along[SW_LANES] = {0};
    for (int lane = 0; lane < batch->count; lane++)
        if (chords->weight[lane] != 0.0) {
            const double share = sw_random_uniform(&batch->chains->random[lane]);
            along[lane] = chords->from[lane] + share * (chords->to[lane] - chords->from[lane]);
            lanes |= sw_lane_bit(lane);
        }
    const double shrink = self->shrink;
    const double *restrict const y = chords->y;
    const double *restrict const v = chords->v;
    double *restrict const points = self->points;
    for (int i = 0; i < self->dimension; i++) {
        const double kept = (1.0 - shrink) * self->centre[i];
        SW_EACH_LANE (lane)
            points[sw_at(i, lane)] =
                kept + shrink * (y[sw_at(i, lane)] + along[lane] * v[sw_at(i, lane)]);
    }
    sw_oracle_place(self->oracle, points);
    const sw_mask inside = sw_oracle_factor(self->oracle, lanes, 0, NULL);

    sw_path_sums *const sums = &self->sums[batch->index];
    SW_EACH_LANE_IN (lane, lanes) {
        const double length = chords->weight[lane] * (chords->to[lane] - chords->from[lane]);
        sums->total[lane] += length;
        sums->inside[lane] += sw_has_lane(inside, lane) ? length : 0.0;
    }
}

/* The part's oracle has failures of its own to count. */
static sw_status count_fallbacks(const sw_counter *self)
{
    sw_run *const run = sw_ensemble_run(self->ensemble);
    uint64_t fallbacks = sw_oracle_take_fallbacks(self->oracle);
    sw_comm_sum_counts(sw_comm_peers(run->context), &fallbacks, 1);
    run->report.oracle_fallbacks += fallbacks;
    return sw_world_agree(run->context, sw_oracle_status(self->oracle));
}

static double enlargement(const sw_ensemble *ensemble)
{
    return WALL_ROUNDINGS *
           (sw_ensemble_setting(ensemble)->single ? (double)FLT_EPSILON : DBL_EPSILON);
}

double sw_counter_roundoff(const sw_ensemble *ensemble)
{
    return sw_ensemble_get_shape(ensemble).dimension * enlargement(ensemble);
}

sw_status sw_counter_measure(sw_counter *counter, int passes, sw_path_sums *sums,
                             sw_ratio_estimate *estimate)
{
    sw_ensemble *const ensemble = counter->ensemble;
    const sw_walk_setting *const setting = sw_ensemble_setting(ensemble);
    counter->shrink = (1.0 - enlargement(ensemble)) / estimate->radius;
    counter->sums = sums;
    const sw_advance_request request = {
        .passes = passes, .steps = UINT64_MAX, .data = counter, .chords = see_path};
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    SW_TRY(count_fallbacks(counter));
    sw_phase_summarise(ensemble, passes, sums, estimate);

    const double reach = setting->tuning.spread * sqrt(counter->dimension);
    const double crossings = (double)estimate->passes * sw_ensemble_get_shape(ensemble).chains *
                             fmin(setting->tuning.free_time / reach, 1.0);
    estimate->variance += UNSEEN_VISITS / (crossings * crossings);
    return SW_OK;
}

static int bin_of(double gauge)
{
    const double place = sqrt(log(fmax(gauge, 1.0))) / LARGEST_ROOT * (SW_GAUGE_BINS - 1);
    return (int)fmin(ceil(place), SW_GAUGE_BINS - 1);
}

/* Keeps the middle of each lane's last segment, less the centre. A chain's own point is mostly on a
 * wall, where a polytope's gauges pile up at their largest value. A top at that value would take in
 * the scales at which the pressure falls to 0 all at once, which few chains would ever draw. */
static void see_middles(void *data, const sw_batch *batch, const sw_chords *chords)
{
    (void)batch;
    sw_counter *const self = data;
    for (int i = 0; i < self->dimension; i++)
        SW_EACH_LANE (lane)
            self->middles[sw_at(i, lane)] =
                chords->y[sw_at(i, lane)] - self->centre[i] +
                0.5 * (chords->from[lane] + chords->to[lane]) * chords->v[sw_at(i, lane)];
}

/* A part too small for the oracle to resolve gives no theta, and counts as out of reach. */
static sw_status add_batch(void *data, const sw_batch *batch)
{
    sw_counter *const self = data;
    const sw_mask lanes = sw_first_lanes(batch->count);
    for (int i = 0; i < self->dimension; i++)
        SW_EACH_LANE (lane)
            self->points[sw_at(i, lane)] = self->centre[i];
    sw_oracle_place(self->oracle, self->points);
    const sw_mask inside = sw_oracle_factor(self->oracle, lanes, 0, NULL);
    sw_oracle_aim(self->oracle, 1, self->middles);
    double theta[SW_LANES] = {0};
    const sw_mask solved = sw_oracle_solve(self->oracle, inside, 1, NULL, theta, NULL);
    SW_EACH_LANE_IN (lane, lanes)
        self->added->bins[sw_has_lane(solved, lane) ? bin_of(theta[lane]) : SW_GAUGE_BINS - 1]++;
    memset(self->middles, 0, sw_at(self->dimension, 0) * sizeof *self->middles);
    return SW_OK;
}

sw_status sw_counter_add_gauges(sw_counter *counter, int passes, sw_gauges *gauges)
{
    sw_ensemble *const ensemble = counter->ensemble;
    sw_gauges *const added = counter->added;
    memset(added, 0, sizeof *added);
    const sw_advance_request request = {.passes = passes,
                                        .steps = UINT64_MAX,
                                        .data = counter,
                                        .chords = see_middles,
                                        .finish = add_batch};
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    SW_TRY(count_fallbacks(counter));
    sw_comm_sum_counts(sw_comm_peers(sw_ensemble_run(ensemble)->context), added->bins,
                       SW_GAUGE_BINS);
    for (int bin = 0; bin < SW_GAUGE_BINS; bin++)
        gauges->bins[bin] += added->bins[bin];
    return SW_OK;
}

double sw_gauges_quantile(const sw_gauges *gauges, double share)
{
    double wanted = 0.0;
    for (int bin = 0; bin < SW_GAUGE_BINS; bin++)
        wanted += share * (double)gauges->bins[bin];
    for (int bin = 0; bin < SW_GAUGE_BINS - 1; bin++) {
        wanted -= (double)gauges->bins[bin];
        if (wanted <= 0.0)
            return exp(pow(LARGEST_ROOT * bin / (SW_GAUGE_BINS - 1), 2));
    }
    return INFINITY;
}
