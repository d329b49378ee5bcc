/* Hamiltonian Monte Carlo by the leapfrog: kicks by the gradient, between drifts that are exact
 * billiard flights. Both keep volume and can be reversed, whatever the kick is as a function of the
 * point. So the Metropolis test makes the walk exact, even with an inexact or clipped gradient. */
#include "walk/choice.h"
#include "walk/energy.h"
#include "walk/flight.h"
#include "walk/trajectory.h"

#include <math.h>

/* The share of steps that should be accepted. Under a soft determinant some are rejected however
 * short the substep is. */
static const double TARGET_ACCEPTANCE = 0.8;
static const double SOFT_TARGET_ACCEPTANCE = 0.6;

/* A batch's state is this, then its trajectories, then its flight. */
typedef struct schedule {
    double substep[SW_LANES];
    uint64_t drifts[SW_LANES]; /* Left to finish. */
} schedule;
SW_ASSERT_STORED(schedule, 256);

typedef struct walker {
    const sw_walk_setting *setting;
    sw_energy *energy;
    sw_flyer *flyer;
    double *gradient;

    sw_batch *batch; /* The rest is for one advance. */
    schedule *plan;
    sw_trajectories *steps;
    sw_flight *flight;
    const sw_advance_request *request;
    sw_walk_counts *counts;
} walker;

static sw_status create(sw_pool *pool, const sw_walk_setting *setting, void **out,
                        size_t *state_bytes)
{
    const int dimension = setting->dimension;
    const walker made = {.setting = setting,
                         .energy = sw_energy_new(pool, setting),
                         .flyer = sw_flyer_new(pool, setting),
                         .gradient = SW_NEW(pool, double, sw_at(dimension, 0))};
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    *state_bytes = sizeof(schedule) + sw_trajectories_bytes(dimension) + sw_flight_bytes(dimension);
    return sw_pool_status(setting->context, pool);
}

static void take_up(walker *walk, sw_batch *batch)
{
    walk->batch = batch;
    walk->plan = batch->state;
    walk->steps = (void *)(walk->plan + 1);
    walk->flight = (void *)(walk->steps->start + sw_at(walk->setting->dimension, 0));
}

static void kick(const walker *walk, const double *share)
{
    sw_trajectory_kick(walk->setting, walk->plan->substep, share, walk->gradient,
                       sw_flight_velocity(walk->flight));
}

/* Returns the lanes that were rejected. */
static sw_mask end_steps(const walker *walk, sw_mask lanes, const double *energy)
{
    sw_mask rejected = 0;
    SW_EACH_LANE_IN (lane, lanes)
        if (!sw_trajectory_end(walk->setting, walk->batch, walk->steps, lane,
                               energy ? energy[lane] : HUGE_VAL, 0.0,
                               sw_flight_velocity(walk->flight), walk->counts)) {
            sw_flight_jump(walk->flyer, lane);
            rejected |= sw_lane_bit(lane);
        }
    return rejected;
}

static void begin_steps(const walker *walk, sw_mask lanes, const double *energy)
{
    double share[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes) {
        const double time = sw_trajectory_begin(walk->setting, walk->batch, walk->steps, lane,
                                                energy[lane], sw_flight_velocity(walk->flight));
        walk->plan->drifts[lane] = sw_trajectory_drifts(walk->setting, time);
        walk->plan->substep[lane] = time / (double)walk->plan->drifts[lane];
        walk->flight->reflections[lane] = 0;
        share[lane] = 0.5;
    }
    kick(walk, share);
}

/* For lanes at a confirmed point between two drifts, or two steps. Returns in *launched those that
 * have a new drift. */
static sw_status turn(const walker *walk, sw_mask lanes, sw_mask *launched)
{
    double energy[SW_LANES];
    double share[SW_LANES] = {0};
    sw_mask last = 0;
    SW_EACH_LANE_IN (lane, lanes & (sw_mask)walk->steps->running) {
        const bool goes_on = --walk->plan->drifts[lane] > 0;
        share[lane] = goes_on ? 1.0 : 0.5;
        last |= goes_on ? 0 : sw_lane_bit(lane);
    }
    const sw_mask between = last | (lanes & ~(sw_mask)walk->steps->running);
    SW_TRY(sw_energy_force(walk->energy, lanes, between, walk->batch->y, energy, walk->gradient));
    kick(walk, share);
    if (last) {
        lanes &= ~end_steps(walk, last, energy);
        SW_TRY(sw_walk_complete(walk->batch, last, walk->request, walk->counts));
    }
    *launched = lanes & sw_walk_active(walk->batch, walk->request);
    const sw_mask fresh = *launched & ~(sw_mask)walk->steps->running;
    if (fresh)
        begin_steps(walk, fresh, energy);
    SW_EACH_LANE_IN (lane, *launched)
        sw_flight_launch(walk->flyer, lane, walk->plan->substep[lane]);
    return SW_OK;
}

static sw_status pass(const walker *walk, sw_mask lanes)
{
    sw_mask inside;
    sw_mask ended;
    SW_TRY(sw_flight_confirm(walk->flyer, lanes, &inside));
    const sw_mask landed = inside & (sw_mask)walk->flight->landed;
    if (landed) {
        sw_mask launched;
        SW_TRY(turn(walk, landed, &launched));
        inside = sw_flight_aim_again(walk->flyer, (inside & ~landed) | launched);
    }
    SW_TRY(sw_flight_fly(walk->flyer, inside, &ended));

    sw_mask trapped = 0;
    SW_EACH_LANE_IN (lane, inside)
        if (walk->flight->reflections[lane] > walk->setting->tuning.max_reflections)
            trapped |= sw_lane_bit(lane);
    if (!trapped)
        return SW_OK;
    return sw_walk_complete(walk->batch, end_steps(walk, trapped, NULL), walk->request,
                            walk->counts);
}

static sw_status advance(void *data, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    walker *const walk = data;
    take_up(walk, batch);
    walk->request = request;
    walk->counts = counts;
    sw_energy_enter(walk->energy, walk->setting->tuning.substep);
    sw_flight_enter(walk->flyer, batch, walk->flight, request, counts);
    SW_EACH_LANE_IN (lane, sw_first_lanes(batch->count) & ~(sw_mask)walk->steps->running)
        sw_flight_jump(walk->flyer, lane);
    for (int passes = 0; passes < request->passes && sw_walk_active(batch, request); passes++)
        SW_TRY(pass(walk, sw_walk_active(batch, request)));
    return SW_OK;
}

static void abort_step(void *data, sw_batch *batch)
{
    walker *const walk = data;
    take_up(walk, batch);
    sw_trajectories_abort(walk->setting->dimension, batch, walk->steps);
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    const double power = setting->density ? sw_density_power(setting->density) : 0.0;
    const bool soft = power > 0.0 && power < SW_SOFT_POWER;
    sw_trajectory_tune(setting, counts, SW_NAMED_STEP_REFLECTIONS);
    sw_trajectory_tune_substep(setting, counts, soft ? SOFT_TARGET_ACCEPTANCE : TARGET_ACCEPTANCE);
}

static double mixing_passes(int dimension)
{
    return 60.0 + 3.0 * dimension;
}

const sw_walk_type sw_leapfrog_walk = {.name = SW_WALK_HMC,
                                       .create = create,
                                       .advance = advance,
                                       .abort_step = abort_step,
                                       .tune = tune,
                                       .mixing_passes = mixing_passes};
