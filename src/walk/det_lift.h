/* A low power of det F, as walls that move between the steps of a walk.
 *
 * A walk that keeps the uniform density within the offset walls, and tests the remainder's energy
 * at the end of each step, keeps det F ^ power. It needs no gradient of the determinant, which has
 * no bound near a wall. For each step:
 *
 *     sw_det_lift_weigh(lift, y, lanes, energy);      at its start and at its end
 *     sw_det_lift_draw(lift, batch, lanes);           at its start, from the factor that that left
 *     sw_det_lift_clear(lift, lanes);                 at its end
 *
 * The oracle must be placed again after the first two. */
#ifndef SW_WALK_DET_LIFT_H
#define SW_WALK_DET_LIFT_H

#include "walk/density.h"

typedef struct sw_det_lift sw_det_lift;

/* Whether an oracle of this plan can take the offsets that the density needs. */
bool sw_det_lift_is_possible(const sw_density *density, const sw_oracle_plan *plan);

/* Whether a lift would then be faster than the determinant's gradient, at a low power. */
bool sw_det_lift_pays(const sw_density *density);

/* The bytes of a batch's offsets, which are plain data and all zero between steps. */
size_t sw_det_lift_bytes(const sw_density *density);

/* Borrows the setting. Check the pool afterwards. */
sw_det_lift *sw_det_lift_new(sw_pool *pool, const sw_walk_setting *setting);

/* Gives the oracle a batch's offsets for an advance, and takes them away after it. The density's
 * power must be below SW_SOFT_POWER. */
void sw_det_lift_enter(sw_det_lift *lift, double *offsets);
void sw_det_lift_leave(const sw_det_lift *lift);

/* Factors F(y) itself in `lanes`, and sets the energy of the power that the walls leave over.
 * Returns the lanes that are inside; the others get an infinite energy. */
sw_mask sw_det_lift_weigh(const sw_det_lift *lift, const double *y, sw_mask lanes, double *energy);

void sw_det_lift_draw(const sw_det_lift *lift, sw_batch *batch, sw_mask lanes);
void sw_det_lift_clear(const sw_det_lift *lift, sw_mask lanes);

#endif
