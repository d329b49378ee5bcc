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

/* The number of a leapfrog's drifts in that time. */
uint64_t sw_trajectory_drifts(const sw_walk_setting *setting, double time);

/* Kicks each lane for its share of its substep. */
void sw_trajectory_kick(const sw_walk_setting *setting, const double *substep, const double *share,
                        const double *gradient, double *v);

/* Whether the end is accepted, which one of infinite energy never is. If not, the lane's point is
 * back at the start. The caller completes the step. `untuned` is a further rise in the energy that
 * no shorter substep would lessen, so the counts' acceptance leaves it out. */
bool sw_trajectory_end(const sw_walk_setting *setting, sw_batch *batch, sw_trajectories *steps,
                       int lane, double energy, double untuned, const double *v,
                       sw_walk_counts *counts);

/* Takes every running lane back to its start. */
void sw_trajectories_abort(int dimension, sw_batch *batch, const sw_trajectories *steps);

/* Among walls, a step of a walk that the user names lasts this many mean free times. */
#define SW_NAMED_STEP_REFLECTIONS 12.0

/* Sets all of the tuning but `substep`, for steps of at most so many mean free times. */
void sw_trajectory_tune(sw_walk_setting *setting, const sw_walk_counts *counts, double reflections);

/* Then sets a leapfrog's substep, for that share of steps to be accepted. */
void sw_trajectory_tune_substep(sw_walk_setting *setting, const sw_walk_counts *counts,
                                double acceptance);

#endif
