/* What the integrators of Hamiltonian Monte Carlo share. A step draws a normal velocity, follows
 * the trajectory for a random time, and ends with a Metropolis test of the total energy. */
#ifndef SW_WALK_TRAJECTORY_H
#define SW_WALK_TRAJECTORY_H

#include "walk/walk.h"

/* A batch's steps in progress: plain data of sw_trajectories_bytes(). */
typedef struct sw_trajectories {
    uint64_t running;       /* The lanes that are on one. */
    double total[SW_LANES]; /* The total energy at its start. */
    double start[];         /* A vector of the batch. */
} sw_trajectories;
SW_ASSERT_STORED(sw_trajectories, 136);

size_t sw_trajectories_bytes(int dimension);

/* From a confirmed point of that energy: draws the lane's part of v, and returns the time to go. */
double sw_trajectory_begin(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                           int lane, double energy, double *v);

/* Whether the end is accepted, which one of infinite energy never is. If not, the lane's point is
 * back at the start. The caller completes the step. */
bool sw_trajectory_end(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                       int lane, double energy, const double *v, sw_walk_counts *counts);

/* Takes every running lane back to its start. */
void sw_trajectories_abort(int dimension, sw_batch *batch, const sw_trajectories *steps);

/* Sets all of the tuning but `substep`. */
void sw_trajectory_tune(sw_walk_setting *setting, const sw_walk_counts *counts);

#endif
