/* The likelihood's term of an energy, for a batch of points. */
#ifndef SW_WALK_COUNTED_ROWS_H
#define SW_WALK_COUNTED_ROWS_H

#include "walk/density.h"

typedef struct sw_row_energy sw_row_energy;

/* Borrows the setting. Check the pool afterwards. */
sw_row_energy *sw_row_energy_new(sw_pool *pool, const sw_walk_setting *setting);

/* As sw_energy_enter(), for a caller that will multiply the term by `weight`. */
void sw_row_energy_enter(sw_row_energy *energy, double weight, double substep);

/* Adds the term at the points z to `value` in `lanes`, and its gradient in z to all of `gradient`
 * unless that is NULL. The gradient is finite even where the value is not. */
void sw_row_energy_add(sw_row_energy *energy, sw_mask lanes, const double *z, double *value,
                       double *gradient);

#endif
