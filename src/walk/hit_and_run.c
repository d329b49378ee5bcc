/* Hit-and-run: each step draws a line through the point, and the next point from the density on the
 * line's chord. The coordinate walk takes an axis for its line, so it aims in O(m^2). */
#include "walk/choice.h"
#include "walk/nudge.h"
#include "walk/proposer.h"
#include "walk/truncated.h"

#include <math.h>
#include <string.h>

/* Placing again after so many moves keeps their roundoff small. Each shrink of a slice halves it on
 * average, so the second limit is met only where the density is not a number. */
enum { MOVES_PER_PLACING = 32, MAX_SHRINKS = 200 };

static const double WINDOW = 12.0; /* The longest slice, in units of the density's spread. */

static void aim_anywhere(const sw_proposer *walk, sw_batch *batch, sw_mask lanes)
{
    SW_EACH_LANE_IN (lane, lanes)
        sw_walk_direction(walk->setting, batch, lane, walk->v);
    sw_oracle_aim(walk->setting->oracle, 1, walk->v);
}

/* The chains of a batch share the axis. They stay uncorrelated, because each keeps the density
 * whatever the sequence of axes is. */
static void aim_along_axis(const sw_proposer *walk, sw_batch *batch, sw_mask lanes)
{
    const int dimension = walk->setting->dimension;
    const int axis = (int)(sw_random_bits(&batch->chains->random[0]) % (uint64_t)dimension);
    memset(walk->v, 0, sw_at(dimension, 0) * sizeof *walk->v);
    SW_EACH_LANE_IN (lane, lanes)
        walk->v[sw_at(axis, lane)] = 1.0;
    sw_oracle_aim_axis(walk->setting->oracle, axis);
}

/* Returns those of `lanes` whose chord was found. */
static sw_mask find_chords(const sw_proposer *walk, const sw_batch *batch, sw_mask lanes,
                           sw_chords *chords)
{
    const sw_walk_setting *const setting = walk->setting;
    double theta[SW_LANES] = {0};
    double back[SW_LANES] = {0};
    lanes = sw_oracle_solve(setting->oracle, lanes, 1, NULL, theta, back);
    sw_chords_place(setting, batch->y, walk->v, chords);
    SW_EACH_LANE_IN (lane, lanes) {
        const double yv = chords->yv[lane];
        const double room = fmax(setting->radius * setting->radius - chords->yy[lane], 0.0);
        const double half = sqrt(yv * yv + room);
        chords->from[lane] = fmax(-yv - half, back[lane] > 0.0 ? -1.0 / back[lane] : -HUGE_VAL);
        chords->to[lane] = fmin(-yv + half, theta[lane] > 0.0 ? 1.0 / theta[lane] : HUGE_VAL);
    }
    return lanes;
}

/* The energy at y + t v. The ends of a chord are only as exact as the eigensolver, so a factor
 * tests the point first, and the energy stays infinite if that is outside. */
static sw_status energy_along(const sw_proposer *walk, const sw_batch *batch, sw_mask lanes,
                              const double *t, double *value)
{
    const sw_walk_setting *const setting = walk->setting;
    SW_EACH_LANE_IN (lane, lanes)
        value[lane] = HUGE_VAL;
    if (sw_energy_needs_inside(walk->energy))
        lanes = sw_oracle_factor(setting->oracle, lanes, 1, t);
    memcpy(walk->trial, batch->y, sw_at(setting->dimension, 0) * sizeof *walk->trial);
    sw_oracle_algebra(setting->oracle)->add(setting->dimension, t, walk->v, walk->trial);
    return sw_energy_inside(walk->energy, lanes, walk->trial, value, NULL);
}

/* Neal's slice sampler (2003), for densities with no exact draw: pick a level under the density at
 * the point, then draw from a window about it, which shrinks until a draw is above the level. */
static sw_status slice(const sw_proposer *walk, sw_batch *batch, sw_mask lanes,
                       const sw_chords *chords, double *t)
{
    const double window = WINDOW * walk->setting->tuning.spread;
    double level[SW_LANES];
    double from[SW_LANES];
    double to[SW_LANES];
    SW_TRY(sw_energy_inside(walk->energy, lanes, batch->y, level, NULL));
    SW_EACH_LANE_IN (lane, lanes) {
        sw_random *const random = &batch->chains->random[lane];
        const double behind = window * sw_random_uniform(random);
        level[lane] -= log(sw_random_uniform(random));
        from[lane] = fmax(chords->from[lane], -behind);
        to[lane] = fmin(chords->to[lane], window - behind);
    }
    for (int shrinks = 0; lanes && shrinks < MAX_SHRINKS; shrinks++) {
        double value[SW_LANES];
        SW_EACH_LANE_IN (lane, lanes)
            t[lane] = sw_truncated_draw(&batch->chains->random[lane], 0, 0, from[lane], to[lane]);
        SW_TRY(energy_along(walk, batch, lanes, t, value));
        SW_EACH_LANE_IN (lane, lanes)
            if (value[lane] <= level[lane])
                lanes &= ~sw_lane_bit(lane);
            else
                (t[lane] < 0.0 ? from : to)[lane] = t[lane];
    }
    SW_EACH_LANE_IN (lane, lanes)
        t[lane] = NAN;
    return SW_OK;
}

/* Sets t in *lanes, and takes out those where no point could be drawn. */
static sw_status draw(const sw_proposer *walk, sw_batch *batch, const sw_chords *chords,
                      sw_mask *lanes, double *t)
{
    double slope[SW_LANES];
    double curvature[SW_LANES];
    if (sw_energy_on_line(walk->energy, batch->y, walk->v, slope, curvature))
        SW_EACH_LANE_IN (lane, *lanes)
            t[lane] = sw_truncated_draw(&batch->chains->random[lane], slope[lane], curvature[lane],
                                        chords->from[lane], chords->to[lane]);
    else
        SW_TRY(slice(walk, batch, *lanes, chords, t));
    SW_EACH_LANE_IN (lane, *lanes)
        if (!isfinite(t[lane])) {
            *lanes &= ~sw_lane_bit(lane);
            t[lane] = 0.0;
        }
    return SW_OK;
}

/* One step for `lanes`, which are factored and aimed. Those in *moved end up factored again. */
static sw_status step(const sw_proposer *walk, sw_batch *batch, sw_mask lanes,
                      const sw_advance_request *request, sw_walk_counts *counts, sw_mask *moved)
{
    const sw_walk_setting *const setting = walk->setting;
    sw_chords chords = {0};
    double t[SW_LANES] = {0};
    *moved = find_chords(walk, batch, lanes, &chords);
    SW_TRY(draw(walk, batch, &chords, moved, t));
    *moved = sw_oracle_factor(setting->oracle, *moved, 1, t);
    SW_EACH_LANE_IN (lane, lanes) {
        const double length = chords.to[lane] - chords.from[lane];
        counts->segments++;
        if (!sw_has_lane(*moved, lane)) {
            t[lane] = chords.from[lane] = chords.to[lane] = 0.0;
            counts->fallbacks++;
            counts->rejected_steps++;
        } else if (length > 0.0 && isfinite(length)) {
            chords.weight[lane] = 1.0 / length;
            counts->travel += length;
        }
    }
    if (request->chords)
        request->chords(request->data, batch, &chords);
    sw_oracle_algebra(setting->oracle)->add(setting->dimension, t, walk->v, batch->y);
    sw_oracle_move(setting->oracle, 1, t);
    return SW_OK;
}

typedef void aim_fn(const sw_proposer *walk, sw_batch *batch, sw_mask lanes);

static sw_status advance(const sw_proposer *walk, aim_fn *aim, sw_batch *batch,
                         const sw_advance_request *request, sw_walk_counts *counts)
{
    sw_energy_enter(walk->energy, 0.0);
    memset(walk->v, 0, sw_at(walk->setting->dimension, 0) * sizeof *walk->v);
    sw_mask factored = 0;
    for (int pass = 0; pass < request->passes; pass++) {
        const sw_mask lanes = sw_walk_active(batch, request);
        if (!lanes)
            break;
        if (pass % MOVES_PER_PLACING == 0 || (lanes & ~factored))
            SW_TRY(sw_factor_or_nudge(walk->setting, batch, lanes, counts));
        aim(walk, batch, lanes);
        SW_TRY(step(walk, batch, lanes, request, counts, &factored));
        SW_TRY(sw_walk_complete(batch, lanes, request, counts));
    }
    return SW_OK;
}

static sw_status advance_anywhere(void *walk, sw_batch *batch, const sw_advance_request *request,
                                  sw_walk_counts *counts)
{
    return advance(walk, aim_anywhere, batch, request, counts);
}

static sw_status advance_along_axes(void *walk, sw_batch *batch, const sw_advance_request *request,
                                    sw_walk_counts *counts)
{
    return advance(walk, aim_along_axis, batch, request, counts);
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    const bool measured = counts && counts->travel > 0.0;
    setting->tuning.free_time =
        measured ? counts->travel / (double)counts->segments : setting->tuning.spread;
    setting->tuning.step = setting->tuning.free_time;
}

static double mixing_passes(int dimension)
{
    return 4.0 + 4.0 * dimension + 0.25 * dimension * dimension;
}

const sw_walk_type sw_hit_and_run_walk = {.name = SW_WALK_HNR,
                                          .create = sw_proposer_create,
                                          .advance = advance_anywhere,
                                          .tune = tune,
                                          .mixing_passes = mixing_passes};

const sw_walk_type sw_coordinate_walk = {.name = SW_WALK_CDHR,
                                         .create = sw_proposer_create,
                                         .advance = advance_along_axes,
                                         .tune = tune,
                                         .mixing_passes = mixing_passes};
