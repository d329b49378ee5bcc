/* The iterates of the lanes solver, with a query in each lane, and the step from one to the next.
 */
#ifndef SW_PROJECTION_LANES_NEWTON_H
#define SW_PROJECTION_LANES_NEWTON_H

#include "projection/lanes/schur.h"
#include "projection/solver.h"

#define newton_init VARIANT(newton_init)
#define newton_pose VARIANT(newton_pose)
#define newton_measure VARIANT(newton_measure)
#define newton_step VARIANT(newton_step)

typedef struct newton {
    const sw_lift *lift;
    side primal; /* Where S is; Z is on the other side. */
    cone cone;
    schur *schur;
    double *start[SIDES], *start_factor[SIDES];

    vec *point, *direction;
    vec *c, *d; /* In the complement, <E_j, C> and <E_j, D>. */
    bool posed; /* Whether those are up to date. */
    vec *matrix[SIDES], *factor[SIDES];
    vec t;
    vec share; /* But for rounding, S is right for the point (1 - share) C + share S0. */
    vec gap, slope, at_centre;
    vec peak; /* The largest <Z, S0> so far. */

    vec *m, *border; /* The factor of the Schur complement, and inv(L) times its border. */
    vec corner;      /* The reciprocal of the last pivot. */
    vec anchor;      /* The multiple of d d' that M has gained. */
    vec *missing, *weighed_missing, *aim, *change[SIDES], *solution;
    vec change_of_t;
} newton;

/* Check the pool afterwards. */
void newton_init(newton *self, sw_pool *pool, const sw_lift *lift);

/* Puts a lane at the start of a query. */
void newton_pose(newton *self, int lane, const sw_lift_query *query);

/* Fills in at[lane] for every lane. */
void newton_measure(newton *self, sw_lift_iterate *at);

/* Steps in the lanes `moving`: only towards the central path, in those that are `centring`. Flags
 * the lanes whose new S and Z are definite. The others must be posed again. `allowance` is as from
 * sw_lift_allowance(). */
flags newton_step(newton *self, flags moving, flags centring, vec allowance);

#endif
