/* The scaling of Nesterov and Todd, for the reference solver: for definite Y and X, the G with
 *
 *     G Y G' = inv(G') X inv(G) = diag(lambda).
 *
 * A scaled vector has the lift's entries, with those off the diagonal times the root of 2, so that
 * its inner product is the plain one. */
#ifndef SW_PROJECTION_SCALING_H
#define SW_PROJECTION_SCALING_H

#include "projection/lift.h"

typedef struct sw_scaling sw_scaling;

/* Borrows the lift. Check the pool afterwards. */
sw_scaling *sw_scaling_new(sw_pool *pool, const sw_lift *lift);

/* False unless Y and X are both definite. The other calls need them to be. */
bool sw_scaling_set(sw_scaling *scaling, const double *y, const double *x);

/* A change of Y as a scaled vector, and a scaled vector as a change of X. */
void sw_scaling_from_y(sw_scaling *scaling, const double *change, double *scaled);
void sw_scaling_to_x(sw_scaling *scaling, const double *scaled, double *change);

/* What the scaled changes of Y and X must add up to, for XY to become mu I. `dy` and `dx` are
 * those of a predictor, whose product is made up for; or both are NULL. */
void sw_scaling_target(sw_scaling *scaling, double mu, const double *dy, const double *dx,
                       double *sum);

/* The largest step along a scaled change that stays in the cone, up to INFINITY; 0 on failure. */
double sw_scaling_longest_step(sw_scaling *scaling, const double *scaled);

#endif
