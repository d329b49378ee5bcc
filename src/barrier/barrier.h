/* The barrier -log det F(z) of a pencil, by sw_block_det_power(), and its derivatives at one point.
 *
 * On spread blocks every call is collective over the group, whose members get the same bits. Only
 * sw_barrier_create() allocates, and no result depends on the points visited before. */
#ifndef SW_BARRIER_BARRIER_H
#define SW_BARRIER_BARRIER_H

#include "barrier/hessian.h"
#include "matrix/affine_map.h"

typedef struct sw_barrier {
    const sw_pencil *pencil;
    int lines;      /* The last variables, which are in no block. Their Hessian is taken as 1. */
    bool estimated; /* Whether H is, on some block: see sw_hessian_is_estimated(). */
    bool exact;     /* Set it to forbid that, at a far higher cost. */

    /* From sw_barrier_move(). */
    double *point;
    double value;
    sw_slack *slacks; /* By block; sw_barrier_expand() fills their inverses. */

    /* From sw_barrier_expand(). The Hessian is H = R'R. */
    double *gradient;
    sw_r_factor r_factor; /* r_factor.upper is R. */
    double *inverse_r; /* inv(R): upper triangular, by columns. It maps the unit ball to Dikin's. */
    double *width;     /* How far each variable reaches in Dikin's ellipsoid. */

    sw_incidence *incidences;
    double *work;
} sw_barrier;

/* Borrows the pencil, and keeps its arrays in `pool`. Collective over the group. */
sw_status sw_barrier_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil, int lines,
                            sw_barrier *out);

/* False unless F(z) is positive definite; the calls below need it to be. */
bool sw_barrier_move(sw_barrier *barrier, const double *z);

/* Finds the derivatives at the point, by QR if `careful` or if H turns out ill-conditioned. False
 * if H is singular; the calls below need it not to be. */
bool sw_barrier_expand(sw_barrier *barrier, bool careful);

/* The Newton step for the barrier plus objective . z, where `objective` may be NULL. Returns the
 * decrement, which is the step's length in the metric of H. */
double sw_barrier_newton(const sw_barrier *barrier, const double *objective, double *step);

/* The map that takes the unit ball to Dikin's ellipsoid at the point. It drops entries that are too
 * small to matter if that makes it sparse; its log_det is exact. Check the pool afterwards. */
sw_affine_map sw_barrier_dikin_map(const sw_barrier *barrier, sw_pool *pool);

/* The largest sw_slack_conditioning() over Dikin's ellipsoid. Roundoff errors in the slacks are
 * about this times DBL_EPSILON. */
double sw_barrier_conditioning(const sw_barrier *barrier);

#endif
