/* A uniform billiard or hit-and-run spends equal path in equal volumes. So the share of a region is
 * estimated by the weighted length of the chords y + t v that lies in it, over their whole length.
 * For a ball about the origin that needs only y.y and y.v of each chord. A pilot gathers the same
 * for a range of radii, which gives the distribution function of |y|. */
#include "task/volume/phases.h"

#include <math.h>

static sw_status advance(sw_ensemble *ensemble, int passes, sw_advance_request request)
{
    request.passes = passes;
    request.steps = UINT64_MAX;
    return sw_ensemble_advance(ensemble, &request);
}

/* Adds the weighted length of each chord that has |y + t v|^2 <= square. */
static void add_inside(const sw_chords *restrict chords, double square, double *restrict sums)
{
    SW_EACH_LANE (lane) {
        const double middle = -chords->yv[lane];
        const double room = middle * middle + (square - chords->yy[lane]);
        const double half = sqrt(room > 0.0 ? room : 0.0);
        const double from = chords->from[lane] > middle - half ? chords->from[lane] : middle - half;
        const double to = chords->to[lane] < middle + half ? chords->to[lane] : middle + half;
        sums[lane] += chords->weight[lane] * (to > from ? to - from : 0.0);
    }
}

/* A pilot's sums: lane by lane within a batch, then exactly over the batches. */
typedef struct pilot {
    int count;
    double squares[SW_CDF_KNOTS];
    double lanes[SW_CDF_KNOTS][SW_LANES];
    sw_sum sums[SW_CDF_KNOTS];
} pilot;

static sw_status finish_pilot(void *data, const sw_batch *batch)
{
    (void)batch;
    pilot *const self = data;
    for (int k = 0; k < self->count; k++)
        SW_EACH_LANE (lane) {
            sw_sum_add(&self->sums[k], self->lanes[k][lane]);
            self->lanes[k][lane] = 0.0;
        }
    return SW_OK;
}

static sw_status run_pilot(sw_ensemble *ensemble, int passes, sw_advance_request request,
                           double *totals)
{
    pilot *const self = request.data;
    request.finish = finish_pilot;
    SW_TRY(advance(ensemble, passes, request));
    sw_ensemble_sum(ensemble, self->sums, (size_t)self->count);
    for (int k = 0; k < self->count; k++)
        totals[k] += sw_sum_value(&self->sums[k]);
    return SW_OK;
}

/* By the two-point Gauss rule on each chord. */
static void see_moments(void *data, const sw_batch *batch, const sw_chords *chords)
{
    (void)batch;
    pilot *const self = data;
    for (int side = -1; side <= 1; side += 2)
        SW_EACH_LANE (lane) {
            const double half = 0.5 * (chords->to[lane] - chords->from[lane]);
            const double t = chords->from[lane] + half * (1.0 + side / sqrt(3.0));
            const double square = chords->yy[lane] + t * (2.0 * chords->yv[lane] + t);
            const double weight = chords->weight[lane] * half;
            self->lanes[0][lane] += weight;
            self->lanes[1][lane] += weight * square;
            self->lanes[2][lane] += weight * square * square;
        }
}

sw_status sw_radial_cdf_add_moments(sw_ensemble *ensemble, int passes, sw_radial_cdf *cdf)
{
    pilot self = {.count = 3};
    return run_pilot(ensemble, passes, (sw_advance_request){.data = &self, .chords = see_moments},
                     cdf->moments);
}

/* The knots are half a standard deviation of log |y|^2 apart, from 8 below its middle to 3 above:
 * the ratios that are asked for are small, and that tail is long. */
static const double KNOT_SPACING = 0.5;
static const double LOWEST_KNOT = -8.0;

/* Keeps the knots apart if the chains have not moved. */
static const double LEAST_RELATIVE_VARIANCE = 1e-12;

static double knot_square(const sw_radial_cdf *cdf, int knot)
{
    const double mean = cdf->moments[1] / cdf->moments[0];
    const double relative = cdf->moments[2] / cdf->moments[0] / (mean * mean) - 1.0;
    if (knot == SW_CDF_KNOTS - 1)
        return INFINITY;
    return mean *
           exp((KNOT_SPACING * knot + LOWEST_KNOT) * sqrt(fmax(relative, LEAST_RELATIVE_VARIANCE)));
}

static void see_knots(void *data, const sw_batch *batch, const sw_chords *chords)
{
    (void)batch;
    pilot *const self = data;
    for (int knot = 0; knot < SW_CDF_KNOTS; knot++)
        add_inside(chords, self->squares[knot], self->lanes[knot]);
}

sw_status sw_radial_cdf_add_lengths(sw_ensemble *ensemble, int passes, sw_radial_cdf *cdf)
{
    pilot self = {.count = SW_CDF_KNOTS};
    for (int knot = 0; knot < SW_CDF_KNOTS; knot++)
        self.squares[knot] = knot_square(cdf, knot);
    return run_pilot(ensemble, passes, (sw_advance_request){.data = &self, .chords = see_knots},
                     cdf->length);
}

/* Interpolates in the eighth root of the length, which is nearly its logarithm but takes a 0. */
double sw_radial_cdf_quantile(const sw_radial_cdf *cdf, double outer, double ratio)
{
    const double wanted = ratio * cdf->length[SW_CDF_KNOTS - 1];
    if (!(wanted > 0.0))
        return NAN;
    int above = 1;
    while (above < SW_CDF_KNOTS - 2 && cdf->length[above] < wanted)
        above++;
    const double low = pow(fmax(cdf->length[above - 1], 0.0), 0.125);
    const double high = pow(fmax(cdf->length[above], 0.0), 0.125);
    const double part =
        high > low ? fmax(0.0, fmin((pow(wanted, 0.125) - low) / (high - low), 1.0)) : 0.0;
    const double small = sqrt(knot_square(cdf, above - 1));
    const double large = fmin(sqrt(knot_square(cdf, above)), outer);
    return small + part * (large - small);
}

typedef struct meter {
    double square;
    sw_path_sums *sums;
} meter;

static void see_path(void *data, const sw_batch *batch, const sw_chords *chords)
{
    const meter *const self = data;
    sw_path_sums *const sums = &self->sums[batch->index];
    SW_EACH_LANE (lane)
        sums->total[lane] += chords->weight[lane] * (chords->to[lane] - chords->from[lane]);
    add_inside(chords, self->square, sums->inside);
}

enum { INSIDE, TOTAL, INSIDE_INSIDE, INSIDE_TOTAL, TOTAL_TOTAL };

void sw_ratio_add_chain(sw_sum sums[SW_RATIO_SUMS], double inside, double total)
{
    const double terms[SW_RATIO_SUMS] = {inside, total, inside * inside, inside * total,
                                         total * total};
    for (int k = 0; k < SW_RATIO_SUMS; k++)
        sw_sum_add(&sums[k], terms[k]);
}

/* The chains are independent, so the spread of inside - ratio * total between them gives the
 * variance of the pooled ratio, whatever each one's autocorrelation. */
sw_pooled sw_ratio_pool(const sw_sum sums[SW_RATIO_SUMS], int chains)
{
    const double total = sw_sum_value(&sums[TOTAL]);
    if (!(total > 0.0))
        return (sw_pooled){0.0, HUGE_VAL};
    const double ratio = sw_sum_value(&sums[INSIDE]) / total;
    const double squares = sw_sum_value(&sums[INSIDE_INSIDE]) -
                           2.0 * ratio * sw_sum_value(&sums[INSIDE_TOTAL]) +
                           ratio * ratio * sw_sum_value(&sums[TOTAL_TOTAL]);
    return (sw_pooled){ratio, fmax(squares, 0.0) / (total * total) * chains / (chains - 1.0)};
}

int sw_phase_round(const sw_ensemble *ensemble, uint64_t passes)
{
    const int most = sw_ensemble_get_shape(ensemble).round_passes;
    return passes < (uint64_t)most ? (int)passes : most;
}

/* The whole path is measured, so steps can be twice as long as for their end points alone, which
 * saves drawing directions; and none may be rejected, which would bias the path. */
void sw_phase_tune(sw_ensemble *ensemble)
{
    sw_ensemble_tune(ensemble, sw_ensemble_counts(ensemble));
    sw_tuning tuning = sw_ensemble_setting(ensemble)->tuning;
    tuning.step *= 2.0;
    tuning.max_reflections = UINT64_MAX;
    sw_ensemble_set_tuning(ensemble, tuning);
}

void sw_phase_summarise(const sw_ensemble *ensemble, int passes, const sw_path_sums *sums,
                        sw_ratio_estimate *estimate)
{
    sw_sum exact[SW_RATIO_SUMS] = {0};
    SW_EACH_BATCH (batch, ensemble)
        for (int lane = 0; lane < batch->count; lane++)
            sw_ratio_add_chain(exact, sums[batch->index].inside[lane],
                               sums[batch->index].total[lane]);
    sw_ensemble_sum(ensemble, exact, SW_RATIO_SUMS);
    const int chains = sw_ensemble_get_shape(ensemble).chains;
    const sw_pooled share = sw_ratio_pool(exact, chains);
    estimate->passes += (uint64_t)passes;
    estimate->freedom = chains - 1.0;
    estimate->ratio = fmax(share.ratio, 0.0);
    estimate->variance =
        share.ratio > 0.0 ? share.variance / (share.ratio * share.ratio) : HUGE_VAL;
}

sw_status sw_phase_measure(sw_ensemble *ensemble, int passes, sw_path_sums *sums,
                           sw_ratio_estimate *estimate)
{
    meter self = {estimate->radius * estimate->radius, sums};
    SW_TRY(advance(ensemble, passes, (sw_advance_request){.data = &self, .chords = see_path}));
    sw_phase_summarise(ensemble, passes, sums, estimate);
    return SW_OK;
}
