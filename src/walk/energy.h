/* The energy of a setting's density and its gradient, in y, for a batch of points. */
#ifndef SW_WALK_ENERGY_H
#define SW_WALK_ENERGY_H

#include "walk/density.h"

typedef struct sw_energy sw_energy;

/* Borrows the setting, whose density may be NULL. Check the pool afterwards. */
sw_energy *sw_energy_new(sw_pool *pool, const sw_walk_setting *setting);

/* Takes up the setting's present rounding map and density. Call it at the start of each advance.
 *
 * A leapfrog is exact under any force, and passes its substep: where the true force has no bound,
 * it then gets a gradient that a substep can follow. With 0 the gradient is the true one. */
void sw_energy_enter(sw_energy *energy, double substep);

/* Whether the energy comes in part from the oracle's factor, which must then be that of F(y). */
bool sw_energy_reads_factor(const sw_energy *energy);

/* Whether the energy may be asked for only at points that a factor has shown to be inside. */
bool sw_energy_needs_inside(const sw_energy *energy);

/* Whether the gradient of a determinant is softened for the substep. If that one reads the oracle's
 * factor, it also changes the oracle's aim. */
bool sw_energy_is_soft(const sw_energy *energy);

/* Sets `value` in `lanes`, and all of `gradient` unless it is NULL. A gradient spends a factor that
 * it reads. A potential that gives no density leaves a value of NAN or -INFINITY. */
void sw_energy_at(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                  double *gradient);

/* Whether the potential's callback has answered every call. A walk that calls sw_energy_at() with a
 * potential returns this from its advance. */
sw_status sw_energy_status(const sw_energy *energy);

/* As sw_energy_at(), but a potential that gives no density is an error. */
sw_status sw_energy_inside(sw_energy *energy, sw_mask lanes, const double *y, double *value,
                           double *gradient);

/* The same, where only the lanes `valued` need their value. */
sw_status sw_energy_force(sw_energy *energy, sw_mask lanes, sw_mask valued, const double *y,
                          double *value, double *gradient);

/* What the values lack: the Boltzmann term at y = 0, which could swamp the rest of them. */
double sw_energy_constant(const sw_energy *energy);

/* Whether the energy is at most quadratic, and if so, U(y + t v) - U(y) in every lane, which is
 * slope t + curvature t^2 / 2. */
bool sw_energy_on_line(sw_energy *energy, const double *y, const double *v, double *slope,
                       double *curvature);

#endif
