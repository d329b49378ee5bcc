#include "walk/trajectory.h"

#include "walk/metropolis.h"

#include <cblas.h>
#include <math.h>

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

bool sw_trajectory_end(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                       int lane, double energy, const double *v, sw_walk_counts *counts)
{
    const double rise = energy + kinetic_energy(setting->dimension, lane, v) - steps->total[lane];
    const bool accepted = sw_metropolis_accepts(&batch->chains->random[lane], rise, counts);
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

/* Away from walls, a quarter of a Gaussian's period forgets the start. Among them, a longer step
 * than the billiard's only delays the next change of energy. */
void sw_trajectory_tune(sw_walk_setting *setting, const sw_walk_counts *counts)
{
    sw_tuning *const tuning = &setting->tuning;
    const double quarter_period = 1.6 * tuning->spread;
    if (!counts)
        tuning->free_time = tuning->spread / setting->dimension;
    else if (counts->travel > 0.0)
        tuning->free_time =
            fmin(counts->travel / ((double)counts->reflections + 1.0), quarter_period);
    tuning->step = setting->fixed_step > 0.0 ? setting->fixed_step
                                             : fmin(quarter_period, 12.0 * tuning->free_time);
    tuning->max_reflections = setting->fixed_max_reflections
                                  ? setting->fixed_max_reflections
                                  : 1000 + 100 * (uint64_t)setting->dimension;
}
