/* Hamiltonian Monte Carlo along polynomial arcs, which is the paper's method. Each arc lasts as
 * long as it follows the force within a tolerance, or until it meets a wall. The arcs cannot be
 * reversed exactly, so the Metropolis test at the end removes most of their error, but not all. */
#include "walk/arc_fit.h"
#include "walk/choice.h"
#include "walk/nudge.h"
#include "walk/trajectory.h"

#include <math.h>

static const double TOLERANCE = 0.02; /* In the velocity, each of whose parts is about 1. */
static const double SHORTEST = 1e-4;  /* An arc of this share of a substep is taken as it is. */

/* The next arc's time is this share of what would just meet the tolerance, and within these factors
 * of the last one's, as is usual for an adaptive integrator. */
static const double CAUTION = 0.8;
static const double LEAST_GROWTH = 0.25;
static const double MOST_GROWTH = 2.0;

/* A batch's state is this, then its trajectories, then its arcs. */
typedef struct schedule {
    uint64_t flying;        /* The lanes that are on an arc. */
    double later[SW_LANES]; /* The trajectory's time that no arc covers yet. */
    double trial[SW_LANES]; /* The time to try for the next arc. */
} schedule;
SW_ASSERT_STORED(schedule, 264);

typedef struct walker {
    const sw_walk_setting *setting;
    sw_energy *energy;
    sw_arc_fitter *fitter;
    sw_arc_flyer *flyer;

    sw_batch *batch; /* The rest is for one advance. */
    schedule *plan;
    sw_trajectories *steps;
    sw_arcs *arcs;
    const sw_advance_request *request;
    sw_walk_counts *counts;
} walker;

static int degree(const sw_walk_setting *setting)
{
    return setting->density->degree;
}

static sw_status create(sw_pool *pool, const sw_walk_setting *setting, void **out,
                        size_t *state_bytes)
{
    sw_energy *const energy = sw_energy_new(pool, setting);
    const walker made = {.setting = setting,
                         .energy = energy,
                         .fitter = sw_arc_fitter_new(pool, setting, energy, degree(setting)),
                         .flyer = sw_arc_flyer_new(pool, setting, degree(setting), false)};
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    *state_bytes = sizeof(schedule) + sw_trajectories_bytes(setting->dimension) +
                   sw_arcs_bytes(setting->dimension, degree(setting));
    return sw_pool_status(setting->context, pool);
}

static void take_up(walker *walk, sw_batch *batch)
{
    walk->batch = batch;
    walk->plan = batch->state;
    walk->steps = (void *)(walk->plan + 1);
    walk->arcs = (void *)(walk->steps->start + sw_at(walk->setting->dimension, 0));
}

/* Tries an arc in each lane, and launches those that are good. The others try a shorter one next.
 */
static void launch_arcs(const walker *walk, sw_mask lanes)
{
    schedule *const plan = walk->plan;
    const double shortest = SHORTEST * walk->setting->tuning.substep;
    double time[SW_LANES];
    double error[SW_LANES];
    SW_EACH_LANE (lane)
        time[lane] = fmin(plan->trial[lane], plan->later[lane]);
    sw_arc_fit(walk->fitter, lanes, walk->batch->y, time, walk->arcs, error);
    if (sw_energy_needs_inside(walk->energy))
        sw_arcs_enter(walk->flyer, walk->batch, walk->arcs, walk->request, walk->counts);

    SW_EACH_LANE_IN (lane, lanes) {
        const double growth = CAUTION * pow(TOLERANCE / error[lane], 1.0 / degree(walk->setting));
        plan->trial[lane] =
            fmax(time[lane] * fmin(fmax(growth, LEAST_GROWTH), MOST_GROWTH), shortest);
        if (error[lane] <= TOLERANCE || time[lane] <= shortest) {
            plan->later[lane] -= time[lane];
            plan->flying |= sw_lane_bit(lane);
            sw_arcs_launch(walk->flyer, lane, time[lane]);
        }
    }
}

/* Without `energy`, every step is rejected. Takes the rejected lanes out of *standing. */
static sw_status end_steps(const walker *walk, sw_mask lanes, const double *energy,
                           sw_mask *standing)
{
    const double *const v = sw_arcs_term(walk->arcs, walk->setting->dimension, 1);
    SW_EACH_LANE_IN (lane, lanes) {
        walk->plan->later[lane] = 0.0;
        walk->plan->flying &= ~(uint64_t)sw_lane_bit(lane);
        if (!sw_trajectory_end(walk->setting, walk->batch, walk->steps, lane,
                               energy ? energy[lane] : HUGE_VAL, 0.0, v, walk->counts)) {
            sw_arcs_jump(walk->flyer, lane, walk->steps->start);
            *standing &= ~sw_lane_bit(lane);
        }
    }
    return lanes ? sw_walk_complete(walk->batch, lanes, walk->request, walk->counts) : SW_OK;
}

/* For lanes at a confirmed point between two steps. */
static sw_status turn(const walker *walk, sw_mask lanes)
{
    double *const v = sw_arcs_term(walk->arcs, walk->setting->dimension, 1);
    double energy[SW_LANES];
    SW_TRY(sw_energy_inside(walk->energy, lanes, walk->batch->y, energy, NULL));
    SW_TRY(end_steps(walk, lanes & (sw_mask)walk->steps->running, energy, &lanes));
    SW_EACH_LANE_IN (lane, lanes & sw_walk_active(walk->batch, walk->request)) {
        walk->plan->later[lane] =
            sw_trajectory_begin(walk->setting, walk->batch, walk->steps, lane, energy[lane], v);
        walk->plan->trial[lane] = walk->setting->tuning.substep;
        walk->arcs->reflections[lane] = 0;
    }
    return SW_OK;
}

/* An arc is over at its end, or at a wall. Adds the lanes that cannot go on to *lost. */
static sw_status fly(const walker *walk, sw_mask lanes, sw_mask *lost)
{
    sw_arc_events events;
    SW_TRY(sw_arcs_fly(walk->flyer, lanes, &events));
    walk->plan->flying &= ~(uint64_t)(events.ended | events.reflected);
    *lost |= events.lost;
    SW_EACH_LANE_IN (lane, events.reflected) {
        walk->plan->later[lane] += walk->arcs->left[lane];
        if (walk->arcs->reflections[lane] > walk->setting->tuning.max_reflections)
            *lost |= sw_lane_bit(lane);
    }
    return SW_OK;
}

/* The lanes whose trajectory needs a new arc. */
static sw_mask waiting(const walker *walk, sw_mask lanes)
{
    sw_mask found = 0;
    SW_EACH_LANE_IN (lane, lanes & ~(sw_mask)walk->plan->flying)
        if (walk->plan->later[lane] > 0.0)
            found |= sw_lane_bit(lane);
    return found;
}

static sw_status pass(const walker *walk, sw_mask lanes)
{
    if (waiting(walk, lanes))
        launch_arcs(walk, waiting(walk, lanes));
    const sw_mask flying = (sw_mask)walk->plan->flying;
    sw_mask lost;
    const sw_mask inside = sw_arcs_confirm(walk->flyer, lanes & ~waiting(walk, lanes), &lost);
    const sw_mask unfooted = lost & ~(sw_mask)walk->steps->running;
    if (inside & ~flying)
        SW_TRY(turn(walk, inside & ~flying));
    SW_TRY(fly(walk, inside & flying, &lost));
    SW_TRY(end_steps(walk, lost & ~unfooted, NULL, &lanes));
    if (unfooted) {
        SW_TRY(sw_factor_or_nudge(walk->setting, walk->batch, unfooted, walk->counts));
        sw_arcs_enter(walk->flyer, walk->batch, walk->arcs, walk->request, walk->counts);
    }
    return SW_OK;
}

static sw_status advance(void *data, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    walker *const walk = data;
    take_up(walk, batch);
    walk->request = request;
    walk->counts = counts;
    sw_energy_enter(walk->energy, 0.0);
    sw_arcs_enter(walk->flyer, batch, walk->arcs, request, counts);
    for (int passes = 0; passes < request->passes && sw_walk_active(batch, request); passes++)
        SW_TRY(pass(walk, sw_walk_active(batch, request)));
    return sw_energy_status(walk->energy);
}

static void abort_step(void *data, sw_batch *batch)
{
    walker *const walk = data;
    take_up(walk, batch);
    sw_trajectories_abort(walk->setting->dimension, batch, walk->steps);
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_trajectory_tune(setting, counts, SW_NAMED_STEP_REFLECTIONS);
    setting->tuning.substep = fmin(0.5 * setting->tuning.spread, 2.0 * setting->tuning.free_time);
}

static double mixing_passes(int dimension)
{
    return 80.0 + 4.0 * dimension;
}

const sw_walk_type sw_collocation_walk = {.name = SW_WALK_HMC,
                                          .degree = degree,
                                          .create = create,
                                          .advance = advance,
                                          .abort_step = abort_step,
                                          .tune = tune,
                                          .mixing_passes = mixing_passes};
