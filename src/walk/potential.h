/* The user's potential as a term of an energy, for a batch of points inside the body. The function
 * is called at no point outside, but for roundoff. */
#ifndef SW_WALK_POTENTIAL_H
#define SW_WALK_POTENTIAL_H

#include "walk/density.h"

typedef struct sw_potential sw_potential;

/* Borrows the setting, whose `reference` oracle it uses. Check the pool afterwards. */
sw_potential *sw_potential_new(sw_pool *pool, const sw_walk_setting *setting);

/* As sw_energy_enter(). */
void sw_potential_enter(sw_potential *potential);

/* Adds the term to `value` in `lanes`, and its gradient in y to `gradient` unless that is NULL.
 * Once the callback has failed it is not called again, and the value is NAN. */
void sw_potential_add(sw_potential *potential, sw_mask lanes, const double *y, double *value,
                      double *gradient);

/* Whether the callback has answered every call. */
sw_status sw_potential_status(const sw_potential *potential);

/* The same, and whether the values of the last call give a density. */
sw_status sw_potential_check(const sw_potential *potential);

#endif
