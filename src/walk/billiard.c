/* The billiard walk: fly from the point in a random direction for a random length, reflecting at
 * the boundary. It keeps the uniform density, and so does every point along its path. */
#include "walk/flight.h"

#include <math.h>

/* A step crosses the body, but takes from FEW to MANY mean free paths: a chain needs a few
 * reflections to turn, and a long step in a thin body shows the tuning too little. */
static const double FEW_PATHS = 8.0;
static const double MANY_PATHS = 64.0;

/* A step is rejected only after far more reflections than chance gives, as in a cusp. The last
 * keeps that count within an integer. */
static const double SPARE_REFLECTIONS = 1000.0;
static const double REFLECTION_MARGIN = 100.0;
static const double MOST_EXPECTED = 1e9;

/* Measured: a chain forgets its start in about n passes, and this many more for a few whole steps.
 */
static const double BASE_MIXING = 40.0;

/* Below this dimension, keeping the radial part of a direction would leave little of it new. */
enum { RADIAL_DIMENSION = 4 };

/* A direction whose squared sine to y is smaller has only roundoff across y. */
static const double LEAST_ACROSS = 1e-6;

typedef struct billiard {
    const sw_walk_setting *setting;
    sw_flyer *flyer;
    double *drawn;
} billiard;

/* A batch's state: this, the point where each step began, and the flight. */
typedef struct steps {
    uint64_t started; /* The lanes that have been launched. */
    uint64_t ending;  /* Those whose step is complete once their landing is confirmed. */
    double origin[];
} steps;
SW_ASSERT_STORED(steps, 16);

static size_t steps_bytes(int dimension)
{
    return sizeof(steps) + sw_at(dimension, 0) * sizeof(double);
}

static sw_flight *flight_of(const billiard *self, const sw_batch *batch)
{
    return (sw_flight *)(void *)((char *)batch->state + steps_bytes(self->setting->dimension));
}

static sw_status create(sw_pool *pool, const sw_walk_setting *setting, void **walker,
                        size_t *state_bytes)
{
    billiard *const self = SW_NEW(pool, billiard, 1);
    sw_flyer *const flyer = sw_flyer_new(pool, setting);
    double *const drawn = SW_NEW(pool, double, sw_at(setting->dimension, 0));
    SW_TRY(sw_pool_status(setting->context, pool));
    *self = (billiard){setting, flyer, drawn};
    *walker = self;
    *state_bytes = steps_bytes(setting->dimension) + sw_flight_bytes(setting->dimension);
    return SW_OK;
}

/* A new direction that keeps the part of v along y. That also keeps the uniform density, and leaves
 * y . v whole, whose jumps would be noise in a piston's virial. */
static void redirect(billiard *self, sw_batch *batch, int lane, double *v)
{
    const int n = self->setting->dimension;
    const double *const y = batch->y;
    sw_walk_direction(self->setting, batch, lane, self->drawn);
    double yy = 0.0;
    double along_old = 0.0;
    double along_new = 0.0;
    for (int i = 0; i < n; i++) {
        const size_t at = sw_at(i, lane);
        yy += y[at] * y[at];
        along_old += y[at] * v[at];
        along_new += y[at] * self->drawn[at];
    }
    const double across_new = yy - along_new * along_new;
    if (!(across_new > LEAST_ACROSS * yy))
        return;
    const double stretch = sqrt(fmax(yy - along_old * along_old, 0.0) / across_new);
    const double of_y = (along_old - stretch * along_new) / yy;
    for (int i = 0; i < n; i++)
        v[sw_at(i, lane)] = stretch * self->drawn[sw_at(i, lane)] + of_y * y[sw_at(i, lane)];
}

/* The paper draws the length from an exponential law. Any law will do, and this one wastes no step
 * on a tiny move. */
static void launch(billiard *self, sw_batch *batch, sw_mask lanes, bool keeps_radial)
{
    double *const v = sw_flight_velocity(flight_of(self, batch));
    SW_EACH_LANE_IN (lane, lanes) {
        if (keeps_radial)
            redirect(self, batch, lane, v);
        else
            sw_walk_direction(self->setting, batch, lane, v);
        const double share = 0.5 + sw_random_uniform(&batch->chains->random[lane]);
        sw_flight_launch(self->flyer, lane, share * self->setting->tuning.step);
    }
}

/* Sends the lanes that have reflected too often back to where their step began. */
static sw_mask reject(billiard *self, sw_batch *batch, sw_mask lanes, sw_walk_counts *counts)
{
    const steps *const state = batch->state;
    sw_mask rejected = 0;
    SW_EACH_LANE_IN (lane, lanes) {
        if (flight_of(self, batch)->reflections[lane] <= self->setting->tuning.max_reflections)
            continue;
        sw_copy_lane(self->setting->dimension, lane, state->origin, batch->y);
        sw_flight_jump(self->flyer, lane);
        rejected |= sw_lane_bit(lane);
        counts->rejected_steps++;
    }
    return rejected;
}

static sw_status advance(void *walker, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    billiard *const self = walker;
    steps *const state = batch->state;
    sw_flight *const flight = flight_of(self, batch);
    sw_flight_enter(self->flyer, batch, flight, request, counts);
    const sw_mask fresh = sw_first_lanes(batch->count) & ~(sw_mask)state->started;
    SW_EACH_LANE_IN (lane, fresh)
        sw_flight_jump(self->flyer, lane);
    launch(self, batch, fresh, false);
    state->started |= fresh;

    sw_mask active = sw_walk_active(batch, request);
    for (int pass = 0; pass < request->passes && active; pass++) {
        sw_mask inside;
        SW_TRY(sw_flight_confirm(self->flyer, active, &inside));
        const sw_mask arrived = inside & (sw_mask)flight->landed;
        SW_EACH_LANE_IN (lane, arrived) {
            sw_copy_lane(self->setting->dimension, lane, batch->y, state->origin);
            flight->reflections[lane] = 0;
        }
        SW_TRY(sw_walk_complete(batch, arrived & (sw_mask)state->ending, request, counts));
        state->ending &= ~(uint64_t)arrived;
        active = sw_walk_active(batch, request);
        if (!(inside & active))
            continue;

        sw_mask ended;
        SW_TRY(sw_flight_fly(self->flyer, inside & active, &ended));
        ended |= reject(self, batch, inside & active, counts);
        launch(self, batch, ended,
               request->pistons && self->setting->dimension >= RADIAL_DIMENSION);
        state->ending |= ended;
    }
    return SW_OK;
}

static void abort_step(void *walker, sw_batch *batch)
{
    const billiard *const self = walker;
    sw_flight_abort(self->setting->dimension, batch, flight_of(self, batch));
}

/* A step should cross the body, and outlast the few reflections that it takes to turn. */
static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_tuning *const tuning = &setting->tuning;
    if (!counts)
        tuning->free_time = tuning->spread;
    else if (counts->reflections > 0)
        tuning->free_time = counts->travel / (double)counts->reflections;
    else
        tuning->free_time = fmax(tuning->free_time, counts->travel);
    const double reach = fmin(tuning->spread * sqrt(setting->dimension), setting->radius);
    tuning->step = fmin(fmax(FEW_PATHS * tuning->free_time, reach), MANY_PATHS * tuning->free_time);
    if (setting->fixed_step > 0.0)
        tuning->step = setting->fixed_step;
    const double expected = fmin(tuning->step / tuning->free_time, MOST_EXPECTED);
    tuning->max_reflections = setting->fixed_max_reflections
                                  ? setting->fixed_max_reflections
                                  : (uint64_t)(SPARE_REFLECTIONS + REFLECTION_MARGIN * expected);
}

static double mixing_passes(int dimension)
{
    return BASE_MIXING + dimension;
}

const sw_walk_type sw_billiard_walk = {.name = SW_WALK_BILLIARD,
                                       .create = create,
                                       .advance = advance,
                                       .abort_step = abort_step,
                                       .tune = tune,
                                       .mixing_passes = mixing_passes};
