/* The Metropolis test, and tuning a step size by how often it passes. */
#ifndef SW_WALK_METROPOLIS_H
#define SW_WALK_METROPOLIS_H

#include "walk/walk.h"

/* Whether to accept a proposal that raises the energy by `rise` plus `untuned`, which may be
 * infinite or NAN. Adds to the counts' rejected steps, and to their acceptance as if by `rise`
 * alone. */
bool sw_metropolis_accepts(sw_random *random, double rise, double untuned, sw_walk_counts *counts);

/* The factor for a step size that would bring the counts' acceptance rate to `target`, if the
 * energy's error grows as that power of the size. It is 1 if no step was counted. */
double sw_metropolis_factor(const sw_walk_counts *counts, double target, double power);

#endif
