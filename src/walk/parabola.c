/* The force of a Boltzmann density is constant, so between reflections a chain flies on a parabola.
 * That keeps the energy exactly, and needs no Metropolis test. A step with too many reflections is
 * rejected, which is fair because its reverse has as many.
 *
 * The mass is the dimension. So the speed is about 1, and times are lengths as in the billiard. */
#include "walk/arcs.h"
#include "walk/choice.h"

#include <math.h>

enum { DEGREE = 2 };

/* The mean time of a step, over that in which a coordinate moves by its standard deviation. */
static const double STEP_IN_SPREADS = 1.2;

/* A chain that skims along a wall bounces many times, and holds up its whole batch. So the tuned
 * limit on reflections is only this many times those expected, plus a few. */
static const double REFLECTION_MARGIN = 4.0;
static const double SPARE_REFLECTIONS = 20.0;
static const double MOST_EXPECTED = 1e6;

/* A point outside that is within this share of the spread from y = 0 cannot be brought inside. */
static const double AT_ORIGIN = 1e-9;

/* A batch's state. Its arcs follow it. */
typedef struct steps {
    uint64_t flying;
    uint64_t landed; /* The step is over once the point has been confirmed. */
    double start[];  /* Where each step began. */
} steps;
SW_ASSERT_STORED(steps, 16);

typedef struct parabola {
    const sw_walk_setting *setting;
    sw_arc_flyer *flyer;
    double *slope;
} parabola;

/* One call of `advance`. */
typedef struct visit {
    const parabola *walker;
    int dimension;
    sw_batch *batch;
    steps *steps;
    sw_arcs *arcs;
    const sw_advance_request *request;
    sw_walk_counts *counts;
} visit;

static size_t steps_bytes(int dimension)
{
    return sizeof(steps) + sizeof(double) * sw_at(dimension, 0);
}

static int degree(const sw_walk_setting *setting)
{
    (void)setting;
    return DEGREE;
}

static sw_status create(sw_pool *pool, const sw_walk_setting *setting, void **walker,
                        size_t *state_bytes)
{
    const parabola made = {.setting = setting,
                           .flyer = sw_arc_flyer_new(pool, setting, DEGREE, true),
                           .slope = SW_NEW(pool, double, setting->dimension)};
    *walker = sw_pool_copy(pool, &made, 1, sizeof made);
    *state_bytes = steps_bytes(setting->dimension) + sw_arcs_bytes(setting->dimension, DEGREE);
    return sw_pool_status(setting->context, pool);
}

static void set_force(const visit *v)
{
    const sw_walk_setting *const setting = v->walker->setting;
    sw_density_slope(setting->density, setting->to_pencil, v->walker->slope);
    double *const bend = sw_arcs_term(v->arcs, v->dimension, 2);
    for (int i = 0; i < v->dimension; i++)
        SW_EACH_LANE (lane)
            bend[sw_at(i, lane)] = -0.5 * v->walker->slope[i] / v->dimension;
}

static void launch(const visit *v, int lane)
{
    sw_random *const random = &v->batch->chains->random[lane];
    double *const velocity = sw_arcs_term(v->arcs, v->dimension, 1);
    sw_random_normals(random, v->dimension, velocity + lane, SW_LANES);
    const double scale = 1.0 / sqrt(v->dimension);
    for (int i = 0; i < v->dimension; i++)
        velocity[sw_at(i, lane)] *= scale;
    v->arcs->reflections[lane] = 0;
    /* A time that varies keeps the chain out of step with any period of the body. */
    const double time = v->walker->setting->tuning.step * (0.75 + 0.5 * sw_random_uniform(random));
    sw_arcs_launch(v->walker->flyer, lane, time);
}

static sw_status complete(const visit *v, sw_mask lanes)
{
    v->steps->flying &= ~(uint64_t)lanes;
    v->steps->landed &= ~(uint64_t)lanes;
    return lanes == 0 ? SW_OK : sw_walk_complete(v->batch, lanes, v->request, v->counts);
}

static sw_status reject(const visit *v, sw_mask lanes)
{
    SW_EACH_LANE_IN (lane, lanes) {
        sw_arcs_jump(v->walker->flyer, lane, v->steps->start);
        v->counts->rejected_steps++;
    }
    return complete(v, lanes);
}

/* For a point that the rounding errors of a change of rounding map have left outside. */
static sw_status pull_inside(const visit *v, int lane)
{
    double distance = 0.0;
    for (int i = 0; i < v->dimension; i++) {
        v->steps->start[sw_at(i, lane)] = 0.5 * v->batch->y[sw_at(i, lane)];
        distance += fabs(v->batch->y[sw_at(i, lane)]);
    }
    sw_arcs_jump(v->walker->flyer, lane, v->steps->start);
    if (distance > AT_ORIGIN * v->walker->setting->tuning.spread && isfinite(distance))
        return SW_OK;
    return SW_FAIL(v->walker->setting->context, SW_ERR_NUMERIC,
                   "chain %d cannot be brought back into the body", v->batch->first + lane);
}

/* One factorisation confirms the end of a lane's last step and serves the first arc of its next. */
static sw_status take_off(const visit *v, sw_mask active, sw_mask *inside)
{
    const sw_mask fresh = active & ~(sw_mask)v->steps->flying;
    const sw_mask in_step = (sw_mask)(v->steps->flying | v->steps->landed);
    SW_EACH_LANE_IN (lane, fresh)
        launch(v, lane);
    sw_mask lost = 0;
    *inside = sw_arcs_confirm(v->walker->flyer, active, &lost);
    SW_EACH_LANE_IN (lane, lost & ~in_step)
        SW_TRY(pull_inside(v, lane));
    SW_TRY(reject(v, lost & in_step));
    SW_TRY(complete(v, *inside & (sw_mask)v->steps->landed));

    *inside &= sw_walk_active(v->batch, v->request);
    sw_oracle_algebra(v->walker->setting->oracle)
        ->copy(v->dimension, *inside & fresh, v->batch->y, v->steps->start);
    v->steps->flying |= *inside;
    return SW_OK;
}

static sw_status fly(const visit *v, sw_mask inside)
{
    sw_arc_events events;
    SW_TRY(sw_arcs_fly(v->walker->flyer, inside, &events));
    v->steps->flying &= ~(uint64_t)events.ended;
    v->steps->landed |= events.ended;
    SW_EACH_LANE_IN (lane, events.reflected)
        if (v->arcs->reflections[lane] > v->walker->setting->tuning.max_reflections)
            events.lost |= sw_lane_bit(lane);
    return reject(v, events.lost);
}

static sw_status advance(void *walker, sw_batch *batch, const sw_advance_request *request,
                         sw_walk_counts *counts)
{
    const parabola *const self = walker;
    const int dimension = self->setting->dimension;
    void *const arcs = (char *)batch->state + steps_bytes(dimension);
    const visit v = {self, dimension, batch, batch->state, arcs, request, counts};
    set_force(&v);
    sw_arcs_enter(self->flyer, batch, v.arcs, request, counts);
    for (int pass = 0; pass < request->passes; pass++) {
        const sw_mask active = sw_walk_active(batch, request);
        if (active == 0)
            break;
        sw_mask inside = 0;
        SW_TRY(take_off(&v, active, &inside));
        SW_TRY(fly(&v, inside));
    }
    return SW_OK;
}

static void abort_step(void *walker, sw_batch *batch)
{
    const parabola *const self = walker;
    const steps *const state = batch->state;
    SW_EACH_LANE_IN (lane, (sw_mask)(state->flying | state->landed))
        sw_copy_lane(self->setting->dimension, lane, state->start, batch->y);
}

static void tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_tuning *const tuning = &setting->tuning;
    const double root = sqrt(setting->dimension);
    tuning->step =
        setting->fixed_step > 0.0 ? setting->fixed_step : STEP_IN_SPREADS * root * tuning->spread;
    if (!counts)
        tuning->free_time = tuning->spread / root;
    else if (counts->travel > 0.0)
        tuning->free_time = fmin(tuning->step, counts->travel / (double)(counts->reflections + 1));

    const double expected = fmin(tuning->step / tuning->free_time, MOST_EXPECTED);
    tuning->max_reflections = setting->fixed_max_reflections > 0
                                  ? setting->fixed_max_reflections
                                  : (uint64_t)(REFLECTION_MARGIN * expected + SPARE_REFLECTIONS);
}

/* The energy changes by about its standard deviation in each step. */
static double mixing_passes(int dimension)
{
    return 20.0 + 4.0 * dimension;
}

const sw_walk_type sw_parabola_walk = {.name = SW_WALK_HMC,
                                       .degree = degree,
                                       .create = create,
                                       .advance = advance,
                                       .abort_step = abort_step,
                                       .tune = tune,
                                       .mixing_passes = mixing_passes};
