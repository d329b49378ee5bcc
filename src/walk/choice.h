/* The walks, and which of them serves what. */
#ifndef SW_WALK_CHOICE_H
#define SW_WALK_CHOICE_H

#include "walk/density.h"

/* For every density. Both keep within the setting's radius, and report their chords. */
extern const sw_walk_type sw_hit_and_run_walk;
extern const sw_walk_type sw_coordinate_walk;

/* For every density. */
extern const sw_walk_type sw_ball_walk;
extern const sw_walk_type sw_leapfrog_walk;

/* For every density but the uniform one, when the user names no walk. The second is the first with
 * a shorter warm-up, for a density that is nothing but a lifted determinant. */
extern const sw_walk_type sw_fast_hmc_walk;
extern const sw_walk_type sw_lifted_walk;

/* For a Boltzmann density, whose trajectories are known exactly. */
extern const sw_walk_type sw_parabola_walk;

/* For every density but the uniform one, whose arcs are the leapfrog's straight lines. */
extern const sw_walk_type sw_collocation_walk;

/* The walk that the user's choices stand for, or SW_ERR_USAGE and why it cannot serve. A product
 * of densities counts as a potential. */
sw_status sw_walk_choose(sw_context *context, sw_walk walk, sw_density_kind density,
                         sw_integrator integrator, const sw_walk_type **out);

#endif
