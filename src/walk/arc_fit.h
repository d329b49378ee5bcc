/* Polynomial arcs that follow y'' = -grad U(y), by collocation. */
#ifndef SW_WALK_ARC_FIT_H
#define SW_WALK_ARC_FIT_H

#include "walk/arcs.h"
#include "walk/energy.h"

typedef struct sw_arc_fitter sw_arc_fitter;

/* For a degree of at least 2. Borrows the setting and its energy. Check the pool afterwards. */
sw_arc_fitter *sw_arc_fitter_new(sw_pool *pool, const sw_walk_setting *setting, sw_energy *energy,
                                 int degree);

/* Sets the terms from c2 on in `lanes`, for arcs from y with velocity c1 that last `time`. The c2
 * that is there is the first guess. `error` gets an estimate of the velocity's error at the end.
 * That is infinite, and the arc is straight, if the energy is not finite along it. If the energy
 * reads the oracle's factor, this uses the oracle. */
void sw_arc_fit(sw_arc_fitter *fitter, sw_mask lanes, const double *y, const double *time,
                sw_arcs *arcs, double *error);

#endif
