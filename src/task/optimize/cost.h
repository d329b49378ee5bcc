/* The user's objective, as one to be minimised over the body's variables z. */
#ifndef SW_TASK_OPTIMIZE_COST_H
#define SW_TASK_OPTIMIZE_COST_H

#include <spectrawalk/optimize.h>

#include "prepare/body.h"
#include "run/archive.h"

/* sense * (the user's objective) = offset + slope . z */
typedef struct sw_cost {
    const sw_body *body;
    sw_objective given; /* In x. Its coefficients are never NULL. */
    double sense;       /* -1 when maximising. */
    double offset;
    double *slope; /* 0 along the body's lines. */
    bool constant; /* All of the slope is 0. */

    /* The sums of the sizes of the terms behind those, which their roundoff errors scale with. */
    double offset_size;
    double *slope_size;
} sw_cost;

/* Its arrays are in `pool`. Fails with SW_ERR_UNBOUNDED if the objective varies along a line. */
sw_status sw_cost_create(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_optimize_options *options, sw_cost *out);

double sw_cost_value(const sw_cost *cost, const double *z);

/* A bound on the roundoff error of that value. */
double sw_cost_roundoff(const sw_cost *cost, const double *z);

/* SW_ERR_UNBOUNDED, with a message that gives this direction of z in the user's variables,
 * and is hedged unless it is `proved`. */
sw_status sw_cost_unbounded(sw_context *context, const sw_cost *cost, const double *direction,
                            bool proved);

/* Collective. Lists a point of z. A run that resumes may have prepared the body with another z, and
 * then gets the point that has the same x. */
sw_status sw_cost_archive_point(sw_context *context, const sw_cost *cost, sw_archive *archive,
                                double *z);

#endif
