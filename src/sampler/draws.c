#include "sampler/draws.h"

#include "sampler/surface.h"
#include "walk/nudge.h"

#include <cblas.h>
#include <math.h>

/* The first reflections after an arbitrary moment favour the walls that are seen from afar. */
enum { FIRST_HITS_DROPPED = 8 };

struct sw_draws {
    sw_ensemble *ensemble;
    const sw_sampler_options *options;
    uint64_t ring; /* In draws. */
    double *points;
    bool prepared; /* The next two wait for the rounding map to be frozen. */
    sw_surface surface;
    sw_oracle *checker; /* In doubles. NULL where the walk has confirmed its points in doubles. */
    struct {
        uint64_t dropped; /* Each chain's first steps. */
        uint64_t ready;
        double passes; /* Of the next advance. */
    } state;
};

static size_t draw_doubles(const sw_draws *draws)
{
    return sw_at(draws->ensemble->setting.dimension, 0);
}

sw_draws *sw_draws_new(sw_ensemble *ensemble, const sw_sampler_options *options)
{
    sw_pool *const pool = &ensemble->run->pool;
    sw_draws draws = {.ensemble = ensemble,
                      .options = options,
                      .ring = ensemble->setting.dimension <= 256 ? 128 : 32,
                      .state.passes = 32.0};
    draws.points =
        SW_NEW(pool, double, ((size_t)ensemble->batch_count * draws.ring * draw_doubles(&draws)));
    return sw_pool_copy(pool, &draws, 1, sizeof draws);
}

void sw_draws_begin(sw_draws *draws)
{
    const int64_t left = draws->options->burn_in - (int64_t)draws->ensemble->least_steps;
    draws->state.dropped =
        (left > 0 ? (uint64_t)left : 0) + (draws->options->boundary ? FIRST_HITS_DROPPED : 0);
    sw_ensemble_reset_steps(draws->ensemble);
}

uint64_t sw_draws_ready(const sw_draws *draws)
{
    return draws->state.ready;
}

static double *slot(const sw_draws *draws, int batch, uint64_t draw)
{
    return draws->points + ((size_t)batch * draws->ring + draw % draws->ring) * draw_doubles(draws);
}

const double *sw_draws_points(const sw_draws *draws, int batch, uint64_t draw)
{
    return slot(draws, batch, draw);
}

static uint64_t draws_after(const sw_draws *draws, uint64_t steps)
{
    return steps > draws->state.dropped
               ? (steps - draws->state.dropped) / draws->options->walk_length
               : 0;
}

static sw_status keep_points(void *data, const sw_batch *batch, sw_mask lanes)
{
    const sw_draws *const draws = data;
    SW_EACH_LANE_IN (lane, lanes) {
        const uint64_t steps = batch->chains->steps[lane];
        const uint64_t draw = draws_after(draws, steps - 1);
        if (draws_after(draws, steps) > draw)
            sw_copy_lane(draws->ensemble->setting.dimension, lane, batch->y,
                         slot(draws, batch->index, draw));
    }
    return SW_OK;
}

/* On the boundary, the reflections that are kept count as the chain's steps, in place of its own.
 */
static sw_status uncount_steps(void *data, const sw_batch *batch, sw_mask lanes)
{
    (void)data;
    SW_EACH_LANE_IN (lane, lanes)
        batch->chains->steps[lane]--;
    return SW_OK;
}

/* Successive reflections lie close together, so at most about one is kept in a step. */
static sw_status keep_hits(void *data, const sw_batch *batch, sw_mask lanes, const double *normal,
                           const double *v)
{
    (void)v;
    const sw_draws *const draws = data;
    const sw_tuning *const tuning = &draws->ensemble->setting.tuning;
    const double share = fmin(tuning->free_time / tuning->step, 1.0);
    sw_mask kept = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double level = sw_random_uniform(&batch->chains->random[lane]) / share;
        if (level < 1.0 && level < sw_surface_chance(&draws->surface, normal, lane)) {
            batch->chains->steps[lane]++;
            kept |= sw_lane_bit(lane);
        }
    }
    return keep_points(data, batch, kept);
}

static sw_status prepare(sw_draws *draws)
{
    const sw_ensemble *const ensemble = draws->ensemble;
    sw_run *const run = ensemble->run;
    draws->prepared = true;
    if (draws->options->boundary) {
        draws->checker = ensemble->setting.oracle;
        SW_TRY(sw_surface_create(run->context, &run->pool, &run->body->to_user,
                                 &ensemble->to_pencil, &draws->surface));
    }
    if (ensemble->setting.single) {
        sw_oracle_plan plan = {.kernel = SW_KERNEL_LANES, .simd = run->options.simd, .degree = 1};
        SW_TRY(sw_oracle_settle(run->context, ensemble->pencil, &plan));
        SW_TRY(
            sw_oracle_create(run->context, &run->pool, ensemble->pencil, &plan, &draws->checker));
        sw_oracle_set_map(draws->checker, &ensemble->to_pencil);
    }
    return SW_OK;
}

/* Draws in any point of these draws that rounding has left outside. One on the boundary is tested
 * a hair inside its wall, and then moved by another, which outweighs the rounding on the way to x.
 */
static sw_status check_draws(const sw_draws *draws, uint64_t from, uint64_t to)
{
    const sw_ensemble *const ensemble = draws->ensemble;
    const double inset = draws->options->boundary ? 1.0 - 0x1p-42 : 1.0;
    sw_walk_setting setting = ensemble->setting;
    setting.oracle = draws->checker;
    sw_walk_counts unreported = {0};
    for (int b = 0; b < ensemble->batch_count; b++)
        for (uint64_t draw = from; draw < to; draw++) {
            sw_batch points = {.first = ensemble->batches[b].first, .y = slot(draws, b, draw)};
            cblas_dscal((int)draw_doubles(draws), inset, points.y, 1);
            SW_TRY(sw_factor_or_nudge(&setting, &points, sw_first_lanes(ensemble->batches[b].count),
                                      &unreported));
            cblas_dscal((int)draw_doubles(draws), inset, points.y, 1);
        }
    return SW_OK;
}

/* Advances aim at half a ring, which leaves the other half for the lanes that are ahead. */
sw_status sw_draws_advance(sw_draws *draws)
{
    sw_ensemble *const ensemble = draws->ensemble;
    const bool boundary = draws->options->boundary;
    sw_context *const context = ensemble->run->context;
    const uint64_t before = draws->state.ready;
    if (ensemble->setting.dimension == 0) { /* The body is one point. */
        draws->state.ready += draws->ring;
        return SW_OK;
    }
    if (!draws->prepared)
        SW_TRY(sw_world_agree(context, prepare(draws)));
    const sw_advance_request request = {
        .passes = (int)fmax(fmin(draws->state.passes, ensemble->round_passes), 1.0),
        .steps = draws->state.dropped + (before + draws->ring) * draws->options->walk_length,
        .data = draws,
        .point = boundary ? uncount_steps : keep_points,
        .wall = boundary ? keep_hits : NULL};
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    draws->state.ready = draws_after(draws, ensemble->least_steps);
    const double gained = (double)(draws->state.ready - before);
    draws->state.passes = request.passes * sqrt(0.5 * (double)draws->ring / (gained + 1.0));
    if (!draws->checker)
        return SW_OK;
    return sw_world_agree(context, check_draws(draws, before, draws->state.ready));
}

void sw_draws_archive(sw_draws *draws, sw_archive *archive)
{
    sw_archive_shared(archive, "draws", &draws->state, sizeof draws->state);
    sw_archive_batches(archive, "rings", draws->ensemble->total_batches, draws->points,
                       draws->ring * draw_doubles(draws) * sizeof *draws->points);
}
