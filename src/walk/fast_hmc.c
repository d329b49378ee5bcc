/* The walk for a density when the user names none. Like leapfrog.c it is Hamiltonian Monte Carlo by
 * kicks between billiard flights, made exact by a Metropolis test. It differs in three ways.
 *
 * - A drift that is likely to meet no wall first tries its end. If a factor shows that to be
 * inside, so is the whole drift, and no eigenproblem is solved.
 * - A low power of det F exerts no force, but is a lift (det_lift.h). If there is no other term, a
 * step is a single flight.
 * - Among walls a step lasts long enough to cross the body. */
#include "walk/arcs.h"
#include "walk/choice.h"
#include "walk/det_lift.h"
#include "walk/energy.h"
#include "walk/metropolis.h"
#include "walk/nudge.h"
#include "walk/trajectory.h"

#include <math.h>

/* A drift of up to so many mean free times tries its end first. At least a fifth of those succeed,
 * and a factor costs less than a fifth of a segment. */
static const double HOPEFUL = 1.5;

/* The most mean free times in a step. Longer ones only delay the next change of energy. */
static const double LONGEST_STEP = 48.0;

/* The share of steps that should pass the test of the integrator's error. */
static const double TARGET_ACCEPTANCE = 0.75;

/* A batch's state is this, then its trajectories, its arcs, and any offsets. */
typedef struct schedule {
    double substep[SW_LANES];
    uint64_t drifts[SW_LANES];  /* Left to finish. */
    double remainder[SW_LANES]; /* The lift's energy at the start of the step. */
} schedule;
SW_ASSERT_STORED(schedule, 384);

typedef struct walker {
    const sw_walk_setting *setting;
    sw_walk_setting forces; /* The same, with the density less what is lifted. */
    sw_density density;
    sw_energy *energy;
    sw_det_lift *lift; /* NULL if the density never has one. */
    sw_arc_flyer *flyer;
    double *gradient;

    bool lifted; /* The rest is for one advance. */
    sw_batch *batch;
    schedule *plan;
    sw_trajectories *steps;
    sw_arcs *arcs;
    double *velocity;
    double *offsets;
    const sw_advance_request *request;
    sw_walk_counts *counts;
} walker;

static bool is_lifted(const sw_density *density)
{
    return density->lifts && sw_density_power(density) < SW_SOFT_POWER;
}

static bool has_force(const sw_density *density)
{
    return sw_density_has_other_terms(density) || (density->power > 0.0 && !is_lifted(density));
}

static sw_status create(sw_pool *pool, const sw_walk_setting *setting, void **out,
                        size_t *state_bytes)
{
    const int dimension = setting->dimension;
    const bool lifts = setting->density->lifts;
    walker *const walk = *out = SW_NEW(pool, walker, 1);
    SW_TRY(sw_pool_status(setting->context, pool));
    walk->setting = setting;
    walk->forces = *setting;
    walk->energy = sw_energy_new(pool, &walk->forces);
    walk->lift = lifts ? sw_det_lift_new(pool, setting) : NULL;
    walk->flyer = sw_arc_flyer_new(pool, setting, 1, false);
    walk->gradient = SW_NEW(pool, double, sw_at(dimension, 0));
    *state_bytes = sizeof(schedule) + sw_trajectories_bytes(dimension) +
                   sw_arcs_bytes(dimension, 1) + (lifts ? sw_det_lift_bytes(setting->density) : 0);
    return sw_pool_status(setting->context, pool);
}

static void take_up(walker *walk, sw_batch *batch)
{
    const size_t length = sw_at(walk->setting->dimension, 0);
    walk->batch = batch;
    walk->plan = batch->state;
    walk->steps = (void *)(walk->plan + 1);
    walk->arcs = (void *)(walk->steps->start + length);
    walk->velocity = walk->arcs->terms;
    walk->offsets = walk->velocity + length;
}

/* The energies at a batch's points: of the forces, and of the lift's remainder. */
typedef struct energies {
    double smooth[SW_LANES];
    double remainder[SW_LANES];
} energies;

static void kick(const walker *walk, const double *share)
{
    if (has_force(walk->setting->density))
        sw_trajectory_kick(walk->setting, walk->plan->substep, share, walk->gradient,
                           walk->velocity);
}

/* Without `at`, every step is rejected. Takes the rejected lanes out of *standing. */
static sw_status end_steps(const walker *walk, sw_mask lanes, const energies *at, sw_mask *standing)
{
    SW_EACH_LANE_IN (lane, lanes) {
        const double untuned = at ? at->remainder[lane] - walk->plan->remainder[lane] : 0.0;
        if (!sw_trajectory_end(walk->setting, walk->batch, walk->steps, lane,
                               at ? at->smooth[lane] : HUGE_VAL, untuned, walk->velocity,
                               walk->counts)) {
            sw_arcs_jump(walk->flyer, lane, walk->steps->start);
            *standing &= ~sw_lane_bit(lane);
        }
    }
    if (walk->lifted)
        sw_det_lift_clear(walk->lift, lanes);
    return sw_walk_complete(walk->batch, lanes, walk->request, walk->counts);
}

static void begin_steps(const walker *walk, sw_mask lanes, const energies *at)
{
    const bool forced = has_force(walk->setting->density);
    double share[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes) {
        const double time = sw_trajectory_begin(walk->setting, walk->batch, walk->steps, lane,
                                                at->smooth[lane], walk->velocity);
        const uint64_t drifts = forced ? sw_trajectory_drifts(walk->setting, time) : 1;
        walk->plan->drifts[lane] = drifts;
        walk->plan->substep[lane] = time / (double)drifts;
        walk->plan->remainder[lane] = at->remainder[lane];
        walk->arcs->reflections[lane] = 0;
        share[lane] = 0.5;
    }
    kick(walk, share);
    if (walk->lifted)
        sw_det_lift_draw(walk->lift, walk->batch, lanes);
}

/* For lanes at a confirmed point between two drifts, or two steps. Adds to *lost those between
 * steps that the lift finds to be outside after all. */
static sw_status turn(const walker *walk, sw_mask lanes, sw_mask *lost)
{
    const sw_mask running = lanes & (sw_mask)walk->steps->running;
    double share[SW_LANES] = {0};
    sw_mask last = 0;
    SW_EACH_LANE_IN (lane, running) {
        const bool goes_on = --walk->plan->drifts[lane] > 0;
        share[lane] = goes_on ? 1.0 : 0.5;
        last |= goes_on ? 0 : sw_lane_bit(lane);
    }
    sw_mask between = last | (lanes & ~running);
    energies at = {0};
    if (has_force(walk->setting->density))
        SW_TRY(sw_energy_force(walk->energy, lanes, between, walk->batch->y, at.smooth,
                               walk->gradient));
    kick(walk, share);
    if (walk->lifted && between) {
        const sw_mask inside = sw_det_lift_weigh(walk->lift, walk->batch->y, between, at.remainder);
        *lost |= between & ~inside & ~running;
        between &= inside;
        sw_arcs_displace(walk->flyer);
    }
    SW_TRY(end_steps(walk, last, &at, &between));
    between &= sw_walk_active(walk->batch, walk->request);
    if (between)
        begin_steps(walk, between, &at);
    SW_EACH_LANE_IN (lane, (running & ~last) | between)
        sw_arcs_launch(walk->flyer, lane, walk->plan->substep[lane]);
    return SW_OK;
}

/* Adds the lanes that cannot go on to *lost. */
static sw_status fly(const walker *walk, sw_mask lanes, sw_mask *lost)
{
    sw_mask unconfirmed;
    sw_arc_events events;
    SW_TRY(sw_arcs_fly(walk->flyer, sw_arcs_factor(walk->flyer, lanes, &unconfirmed), &events));
    *lost |= unconfirmed | events.lost;
    SW_EACH_LANE_IN (lane, events.reflected)
        if (walk->arcs->reflections[lane] > walk->setting->tuning.max_reflections)
            *lost |= sw_lane_bit(lane);
    return SW_OK;
}

/* A lane with no time left stands at a point that awaits its confirmation. */
static sw_status pass(const walker *walk, sw_mask lanes)
{
    sw_mask hopeful = 0;
    sw_mask standing = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        const double left = walk->arcs->left[lane];
        hopeful |= left <= HOPEFUL * walk->setting->tuning.free_time ? sw_lane_bit(lane) : 0;
        standing |= left <= 0.0 ? sw_lane_bit(lane) : 0;
    }
    sw_arcs_aim(walk->flyer);
    const sw_mask arrived = hopeful ? sw_arcs_leap(walk->flyer, hopeful) : 0;
    const sw_mask flying = lanes & ~arrived & ~standing;
    sw_mask lost = standing & ~arrived;
    walk->counts->fallbacks += (uint64_t)__builtin_popcount(lost);
    if (arrived)
        SW_TRY(turn(walk, arrived, &lost));
    if (arrived && flying && sw_energy_is_soft(walk->energy))
        sw_arcs_aim(walk->flyer);
    if (flying)
        SW_TRY(fly(walk, flying, &lost));
    if (!lost)
        return SW_OK;

    const sw_mask unfooted = lost & ~(sw_mask)walk->steps->running;
    SW_TRY(end_steps(walk, lost & ~unfooted, NULL, &lanes));
    sw_arcs_displace(walk->flyer);
    return unfooted ? sw_factor_or_nudge(walk->setting, walk->batch, unfooted, walk->counts)
                    : SW_OK;
}

static sw_status advance(void *data, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    walker *const walk = data;
    const sw_walk_setting *const setting = walk->setting;
    take_up(walk, batch);
    walk->request = request;
    walk->counts = counts;
    walk->lifted = is_lifted(setting->density);
    walk->density = *setting->density;
    walk->density.power = walk->lifted ? 0.0 : walk->density.power;
    walk->forces = *setting;
    walk->forces.density = &walk->density;
    sw_energy_enter(walk->energy, setting->tuning.substep);
    sw_arcs_enter(walk->flyer, batch, walk->arcs, request, counts);

    sw_status status = SW_OK;
    if (walk->lifted)
        sw_det_lift_enter(walk->lift, walk->offsets);
    for (int passes = 0;
         passes < request->passes && status == SW_OK && sw_walk_active(batch, request); passes++)
        status = pass(walk, sw_walk_active(batch, request));
    if (walk->lifted)
        sw_det_lift_leave(walk->lift);
    return status;
}

static void abort_step(void *data, sw_batch *batch)
{
    walker *const walk = data;
    take_up(walk, batch);
    sw_trajectories_abort(walk->setting->dimension, batch, walk->steps);
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_trajectory_tune(setting, counts, LONGEST_STEP);
    if (has_force(setting->density) || !counts)
        sw_trajectory_tune_substep(setting, counts, TARGET_ACCEPTANCE);
    else
        setting->tuning.substep = setting->tuning.step;
}

/* As for the leapfrog, and for the billiard. */
static double mixing_passes(int dimension)
{
    return 60.0 + 3.0 * dimension;
}

static double lifted_mixing_passes(int dimension)
{
    return 40.0 + dimension;
}

const sw_walk_type sw_fast_hmc_walk = {.name = SW_WALK_HMC,
                                       .create = create,
                                       .advance = advance,
                                       .abort_step = abort_step,
                                       .tune = tune,
                                       .mixing_passes = mixing_passes};

const sw_walk_type sw_lifted_walk = {.name = SW_WALK_HMC,
                                     .create = create,
                                     .advance = advance,
                                     .abort_step = abort_step,
                                     .tune = tune,
                                     .mixing_passes = lifted_mixing_passes};
