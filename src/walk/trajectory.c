/* A chain at y with the velocity v has the total energy U(y) + |v|^2 / 2, which the true trajectory
 * keeps. In y the density is about round, so a mass of 1 along each axis suits it. */
#include "walk/trajectory.h"

#include "walk/metropolis.h"

#include <cblas.h>
#include <math.h>

/* Away from walls, a quarter of a Gaussian's period forgets the start. In units of the spread. */
static const double QUARTER_PERIOD = 1.6;

/* A gradient this many times as long as a Gaussian's typical one is clipped. In a steep tail a full
 * kick would have every step from there rejected. */
static const double STEEP = 3.0;

/* The first substep as a share of the step, and the least as a share of the spread. */
static const double FIRST_SUBSTEP = 0.25;
static const double LEAST_SUBSTEP = 1e-9;

/* A step is shortened to this many substeps on average, so that a round stays short; and one that
 * the user has fixed is cut into at most the second. */
static const double MAX_MEAN_DRIFTS = 128.0;
static const double MAX_DRIFTS = 1e9;

/* The tuned limit on a step's reflections, and for each variable. It only frees a trapped chain. */
enum { REFLECTION_LIMIT = 1000, REFLECTION_LIMIT_A_VARIABLE = 100 };

size_t sw_trajectories_bytes(int dimension)
{
    return sizeof(sw_trajectories) + sw_at(dimension, 0) * sizeof(double);
}

static double kinetic_energy(int dimension, int lane, const double *v)
{
    return 0.5 * cblas_ddot(dimension, v + lane, SW_LANES, v + lane, SW_LANES);
}

double sw_trajectory_begin(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                           int lane, double energy, double *v)
{
    sw_random *const random = &batch->chains->random[lane];
    sw_random_normals(random, setting->dimension, v + lane, SW_LANES);
    sw_copy_lane(setting->dimension, lane, batch->y, steps->start);
    steps->total[lane] = energy + kinetic_energy(setting->dimension, lane, v);
    steps->running |= sw_lane_bit(lane);
    return setting->tuning.step * (0.5 + sw_random_uniform(random));
}

uint64_t sw_trajectory_drifts(const sw_walk_setting *setting, double time)
{
    return (uint64_t)ceil(fmin(time / setting->tuning.substep, MAX_DRIFTS));
}

void sw_trajectory_kick(const sw_walk_setting *setting, const double *substep, const double *share,
                        const double *gradient, double *v)
{
    const sw_algebra *const algebra = sw_oracle_algebra(setting->oracle);
    const double steep = STEEP * sqrt(setting->dimension) / setting->tuning.spread;
    const sw_dots of = algebra->dots(setting->dimension, gradient, gradient);
    double factor[SW_LANES];
    SW_EACH_LANE (lane)
        factor[lane] =
            -share[lane] * fmin(substep[lane], (1.0 + substep[lane] * steep) / sqrt(of.aa[lane]));
    algebra->add(setting->dimension, factor, gradient, v);
}

bool sw_trajectory_end(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                       int lane, double energy, double untuned, const double *v,
                       sw_walk_counts *counts)
{
    const double rise = energy + kinetic_energy(setting->dimension, lane, v) - steps->total[lane];
    const bool accepted =
        sw_metropolis_accepts(&batch->chains->random[lane], rise, untuned, counts);
    if (!accepted)
        sw_copy_lane(setting->dimension, lane, steps->start, batch->y);
    steps->running &= ~(uint64_t)sw_lane_bit(lane);
    return accepted;
}

void sw_trajectories_abort(int dimension, sw_batch *batch, const sw_trajectories *steps)
{
    SW_EACH_LANE_IN (lane, (sw_mask)steps->running)
        sw_copy_lane(dimension, lane, steps->start, batch->y);
}

void sw_trajectory_tune(sw_walk_setting *setting, const sw_walk_counts *counts, double reflections)
{
    sw_tuning *const tuning = &setting->tuning;
    const double quarter_period = QUARTER_PERIOD * tuning->spread;
    if (!counts)
        tuning->free_time = tuning->spread / setting->dimension;
    else if (counts->travel > 0.0)
        tuning->free_time =
            fmin(counts->travel / ((double)counts->reflections + 1.0), quarter_period);
    tuning->step = setting->fixed_step > 0.0
                       ? setting->fixed_step
                       : fmin(quarter_period, reflections * tuning->free_time);
    tuning->max_reflections =
        setting->fixed_max_reflections
            ? setting->fixed_max_reflections
            : REFLECTION_LIMIT + REFLECTION_LIMIT_A_VARIABLE * (uint64_t)setting->dimension;
}

/* The energy's error is of second order in the substep, but of first order at a reflection. */
void sw_trajectory_tune_substep(sw_walk_setting *setting, const sw_walk_counts *counts,
                                double acceptance)
{
    sw_tuning *const tuning = &setting->tuning;
    if (counts)
        tuning->substep *= sw_metropolis_factor(counts, acceptance, 2.0);
    else
        tuning->substep = FIRST_SUBSTEP * tuning->step;
    tuning->substep =
        fmax(fmin(tuning->substep, 2.0 * tuning->step), LEAST_SUBSTEP * tuning->spread);
    if (setting->fixed_step == 0.0)
        tuning->step = fmin(tuning->step, MAX_MEAN_DRIFTS * tuning->substep);
}
