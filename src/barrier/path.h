/* Newton's method with a line search, on the barrier plus a linear objective. Collective over the
 * group, as the barrier is. */
#ifndef SW_BARRIER_PATH_H
#define SW_BARRIER_PATH_H

#include "barrier/barrier.h"

typedef struct sw_path {
    const sw_context *context;
    sw_barrier barrier; /* Expanded at the current point, unless a call has failed. */
    double *objective;  /* Zero at first. Call sw_path_aim() after changing it. */
    double *step;       /* Newton's, from the current point */
    double decrement;
    int watched; /* sw_path_centre() returns as soon as this variable is negative; or -1. */
    double *from, *trial;
} sw_path;

sw_status sw_path_create(sw_context *context, sw_pool *pool, const sw_pencil *pencil, int lines,
                         sw_path *out);

/* Makes z the current point. False if it is not inside, or the Hessian is singular there. */
bool sw_path_start(sw_path *path, const double *z);

/* Finds the step and decrement again. */
void sw_path_aim(sw_path *path);

/* Searches along the step, beginning at `guess` times it. False if the numerics fail, or if the
 * context gives up. */
bool sw_path_step(sw_path *path, double guess);

/* Whether F grows along the step for ever. The point stays. */
bool sw_path_step_is_ray(sw_path *path);

/* Steps until the decrement is below `tolerance`, or is small and held up by roundoff errors. When
 * the objective of a centred point has been multiplied by k, the best first guess is 1 / k. */
bool sw_path_centre(sw_path *path, double guess, double tolerance);

#endif
