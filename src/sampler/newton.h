/* Newton's method on w U + B, for a density's energy U, a weight w and a barrier B = -k log det F.
 * Its present point is the origin of a rounding map, in which the Hessian is about the identity. */
#ifndef SW_SAMPLER_NEWTON_H
#define SW_SAMPLER_NEWTON_H

#include "run/run.h"
#include "sampler/tangents.h"
#include "walk/energy.h"

enum { SW_WEIGHT_RISE = 5 }; /* A factor in w that takes a few steps to follow. */

/* Beyond this sw_newton_extent(), squares would soon overflow. */
#define SW_NEWTON_MAX_EXTENT 1e100

/* Plain data. The caller may change the first three between two steps. */
typedef struct sw_newton_state {
    double weight; /* At most 1. The first step chooses one that makes U and B alike. */
    /* When walls have cut short steps of this total length in a row, the weight is lowered, which
     * takes the minimum away from them. */
    double patience;
    double raised; /* How far the likelihood's rows are raised, from 1 or 0 at the start to 0. */

    double first_slope; /* U's steepness, in the rounding map where the weight was chosen. */
    double log_det;     /* Of the rounding map. */
    double strain;
    double steepest;      /* The largest term that U has given to a derivative. */
    double value;         /* At y = 0. */
    uint64_t differences; /* Those that the step in progress has taken. */
} sw_newton_state;
SW_ASSERT_STORED(sw_newton_state, 72);

typedef struct sw_newton {
    sw_newton_state *now;    /* The start of sw_newton_bytes(), which are all that it remembers. */
    sw_affine_map to_pencil; /* Dense, and without its log_det. */
    double crowding;         /* k, which is at least 1. */

    sw_walk_setting setting; /* The rest is private. */
    sw_density density;
    const sw_counted_rows *given; /* The likelihood, */
    sw_counted_rows rows;         /* and what stands for it. */
    double *rise, *slacks;        /* By row. */
    sw_energy *energy;
    sw_tangents *tangents;
    bool current; /* Whether those two and the oracles have taken up the state. */
    int width;
    double *reach; /* The origin and the map, in the body's own rounding map. */
    double *to_body;
    double *points; /* Vectors of a batch. */
    double *of_energy, *of_barrier;
    double *gradient; /* At y = 0, and then the Newton step. */
    double *hessian;  /* By rows, and then its Cholesky factor. */
} sw_newton;

size_t sw_newton_bytes(int dimension);

/* Collective over the group. Starts from the body's rounding map, with arrays in `pool`. The struct
 * must stay where it is. For oracles that have no det F, tangent planes give the barrier. */
sw_status sw_newton_init(const sw_run *run, const sw_density *density, bool has_barrier,
                         sw_pool *pool, sw_newton *find);

typedef enum sw_newton_outcome {
    SW_NEWTON_BUSY,    /* Within a step. */
    SW_NEWTON_STEPPED, /* These three have ended one. */
    SW_NEWTON_SETTLED, /* It found little to change, so the minimum is near. */
    SW_NEWTON_STUCK    /* No later step would get further. */
} sw_newton_outcome;

/* Collective over the group. Evaluates one batch of points, and ends the step if that was its last.
 */
sw_status sw_newton_work(sw_newton *find, sw_newton_outcome *outcome);

/* How far the origin and the rounding map have strayed, in units of the body's own rounding map. */
double sw_newton_extent(const sw_newton *find);

/* By how much `raised` can fall before a row is 0 at the origin. */
double sw_newton_room_to_lower(const sw_newton *find);

#endif
