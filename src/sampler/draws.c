/* After its dropped steps, a chain keeps every `walk_length`-th point, and its point number t lies
 * in slot t mod `ring` of its lane. On the boundary the points are reflections, thinned to be
 * uniform by area (surface.h). */
#include "sampler/draws.h"

#include "prepare/oracles.h"
#include "sampler/surface.h"
#include "walk/nudge.h"

#include <cblas.h>
#include <math.h>

/* The first reflections after an arbitrary moment favour the walls that are seen from afar. */
enum { FIRST_HITS_DROPPED = 8 };

/* A ring's length, in draws. A long one seldom makes a lane rest, and is kept to 4 MB a batch. */
enum { LONG_RING = 128, SHORT_RING = 32, LONG_RING_DIMENSION = 256 };

/* A point on a wall is pulled towards y = 0 by this factor: about a thousand roundoff errors. */
static const double INSET = 1.0 - 0x1p-42;

struct sw_draws {
    sw_ensemble *ensemble;
    sw_ensemble_shape shape;
    const sw_sampler_options *options;
    uint64_t ring; /* In draws. */
    double *points;
    bool prepared; /* The next two wait for the rounding map to be frozen. */
    sw_surface surface;
    sw_oracle *checker; /* In doubles. NULL where the walk has confirmed its points in doubles. */
    struct {
        uint64_t dropped; /* Each chain's first steps. */
        uint64_t ready;
        double passes; /* To ask of the ensemble next. */
    } state;
};
SW_ASSERT_STORED(((sw_draws *)NULL)->state, 24);

static size_t draw_doubles(const sw_draws *draws)
{
    return sw_at(draws->shape.dimension, 0);
}

sw_draws *sw_draws_new(sw_ensemble *ensemble, const sw_sampler_options *options)
{
    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    sw_draws draws = {.ensemble = ensemble,
                      .shape = shape,
                      .options = options,
                      .ring = shape.dimension <= LONG_RING_DIMENSION ? LONG_RING : SHORT_RING,
                      .state.passes = SHORT_RING};
    draws.points =
        SW_NEW(pool, double, ((size_t)shape.batches * draws.ring * draw_doubles(&draws)));
    return sw_pool_copy(pool, &draws, 1, sizeof draws);
}

void sw_draws_begin(sw_draws *draws)
{
    const int64_t left =
        draws->options->burn_in - (int64_t)sw_ensemble_least_steps(draws->ensemble);
    draws->state.dropped =
        (left > 0 ? (uint64_t)left : 0) + (draws->options->boundary ? FIRST_HITS_DROPPED : 0);
    sw_ensemble_reset_steps(draws->ensemble);
}

void sw_draws_restart(sw_draws *draws)
{
    draws->state.dropped = 0;
    draws->state.ready = 0;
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
            sw_copy_lane(draws->shape.dimension, lane, batch->y, slot(draws, batch->index, draw));
    }
    return SW_OK;
}

/* On the boundary, the reflections that are kept count as a chain's steps, in place of its own. */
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
    const sw_tuning *const tuning = &sw_ensemble_setting(draws->ensemble)->tuning;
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
    sw_run *const run = sw_ensemble_run(ensemble);
    draws->prepared = true;
    if (draws->options->boundary) {
        draws->checker = sw_ensemble_setting(ensemble)->oracle;
        SW_TRY(sw_surface_create(run->context, &run->pool, &run->body->to_user,
                                 sw_ensemble_setting(ensemble)->to_pencil, &draws->surface));
    }
    if (sw_ensemble_setting(ensemble)->single) {
        sw_oracle_plan plan = {.kernel = SW_KERNEL_LANES, .simd = run->options.simd, .degree = 1};
        SW_TRY(sw_body_plan_oracle(run->context, run->body, &plan, NULL));
        SW_TRY(sw_body_create_oracle(run->context, &run->pool, run->body, &plan, &draws->checker));
        sw_oracle_set_map(draws->checker, sw_ensemble_setting(ensemble)->to_pencil);
    }
    return SW_OK;
}

/* Pulls inside any point of these draws that roundoff has left outside. One on the boundary is
 * tested a hair inside its wall, and then moved by another, which outweighs the roundoff on the way
 * to x. */
static sw_status check_draws(const sw_draws *draws, uint64_t from, uint64_t to)
{
    const sw_ensemble *const ensemble = draws->ensemble;
    const double inset = draws->options->boundary ? INSET : 1.0;
    sw_walk_setting setting = *sw_ensemble_setting(ensemble);
    setting.oracle = draws->checker;
    sw_walk_counts unreported = {0};
    SW_EACH_BATCH (batch, ensemble)
        for (uint64_t draw = from; draw < to; draw++) {
            sw_batch points = {.first = batch->first, .y = slot(draws, batch->index, draw)};
            cblas_dscal((int)draw_doubles(draws), inset, points.y, 1);
            SW_TRY(
                sw_factor_or_nudge(&setting, &points, sw_first_lanes(batch->count), &unreported));
            cblas_dscal((int)draw_doubles(draws), inset, points.y, 1);
        }
    return SW_OK;
}

/* Each call aims at half a ring of draws, and leaves the rest for the lanes that are ahead. */
sw_status sw_draws_advance(sw_draws *draws)
{
    sw_ensemble *const ensemble = draws->ensemble;
    const bool boundary = draws->options->boundary;
    sw_context *const context = sw_ensemble_run(ensemble)->context;
    const uint64_t before = draws->state.ready;
    if (draws->shape.dimension == 0) { /* The body is one point. */
        draws->state.ready += draws->ring;
        return SW_OK;
    }
    if (!draws->prepared)
        SW_TRY(sw_world_agree(context, prepare(draws)));
    const sw_advance_request request = {
        .passes = (int)fmax(fmin(draws->state.passes, draws->shape.round_passes), 1.0),
        .steps = draws->state.dropped + (before + draws->ring) * draws->options->walk_length,
        .data = draws,
        .point = boundary ? uncount_steps : keep_points,
        .wall = boundary ? keep_hits : NULL};
    SW_TRY(sw_ensemble_advance(ensemble, &request));
    draws->state.ready = draws_after(draws, sw_ensemble_least_steps(ensemble));
    const double gained = (double)(draws->state.ready - before);
    draws->state.passes = request.passes * sqrt(0.5 * (double)draws->ring / (gained + 1.0));
    if (!draws->checker)
        return SW_OK;
    return sw_world_agree(context, check_draws(draws, before, draws->state.ready));
}

void sw_draws_archive(sw_draws *draws, sw_archive *archive)
{
    sw_archive_shared(archive, "draws", &draws->state, sizeof draws->state);
    sw_ensemble_archive_batches(draws->ensemble, archive, "rings", draws->points,
                                draws->ring * draw_doubles(draws) * sizeof *draws->points);
}
