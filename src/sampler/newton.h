/* Newton's method on w U + B, for a density's energy U, a weight w and the barrier B = -log det F.
 * Its present point is the origin of a rounding map, in which the Hessian is about the identity. */
#ifndef SW_SAMPLER_NEWTON_H
#define SW_SAMPLER_NEWTON_H

#include "run/run.h"
#include "walk/energy.h"

enum { SW_WEIGHT_RISE = 5 }; /* A factor in w that takes a few steps to follow. */

typedef struct sw_newton {
    sw_affine_map to_pencil; /* Dense. */
    double weight;           /* At most 1. The first step chooses one that makes U and B alike. */
    double first_slope;      /* U's steepness, in the rounding map where it did. */
    /* When walls have cut short steps of this total length in a row, the weight is lowered, which
     * takes the minimum away from them. */
    double patience;

    sw_walk_setting setting; /* The rest is private. */
    sw_energy *energy;
    int width;
    double strain;
    double steepest; /* The largest term that U has given to a derivative. */
    double *reach;   /* The origin and the map, in the body's own rounding map. */
    double *to_body;
    double *points; /* Vectors of a batch. */
    double *of_energy, *of_barrier;
    double *gradient; /* At y = 0, and then the Newton step. */
    double *hessian;  /* By rows, and then its Cholesky factor. */
} sw_newton;

/* Starts from the body's rounding map, with arrays in `pool`. The struct must stay where it is. */
sw_status sw_newton_init(const sw_run *run, const sw_density *density, sw_pool *pool,
                         sw_newton *find);

/* Collective over the group. *settled says that it ended near the minimum. */
sw_status sw_newton_centre(sw_newton *find, int most_steps, bool *settled);

/* How far the origin and the rounding map have strayed, in units of the body's own rounding map. */
double sw_newton_extent(const sw_newton *find);

#endif
