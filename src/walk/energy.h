/* The energy of a setting's density and its gradient, in y, for a batch of points. */
#ifndef SW_WALK_ENERGY_H
#define SW_WALK_ENERGY_H

#include "walk/density.h"

typedef struct sw_energy sw_energy;

/* Borrows the setting, whose density may be NULL. Check the pool afterwards. */
sw_energy *sw_energy_new(sw_pool *pool, const sw_walk_setting *setting);

/* Takes up the setting's present rounding map and density. Call it at the start of each advance. */
void sw_energy_enter(sw_energy *energy);

/* Whether the energy comes from the oracle's factor, which must then be that of F(y). */
bool sw_energy_reads_factor(const sw_energy *energy);

/* Sets `value` in `lanes`, up to a constant, and all of `gradient` unless it is NULL. A gradient
 * spends a factor that it reads. Outside the body a potential may be NAN. */
void sw_energy_at(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                  double *gradient);

/* Whether the potential's callback has answered every call. A walk that calls sw_energy_at() with a
 * potential returns this from its advance. */
sw_status sw_energy_status(const sw_energy *energy);

/* As sw_energy_at() for points inside the body, where a value that gives no density is an error. */
sw_status sw_energy_inside(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                           double *gradient);

/* Whether the energy is at most quadratic, and if so, U(y + t v) - U(y) in every lane, which is
 * slope t + curvature t^2 / 2. */
bool sw_energy_on_line(sw_energy *energy, const double *y, const double *v, double *slope,
                       double *curvature);

#endif
