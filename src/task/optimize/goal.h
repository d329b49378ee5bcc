/* The user's objective, as one to be minimised over the body's variables z. */
#ifndef SW_TASK_OPTIMIZE_GOAL_H
#define SW_TASK_OPTIMIZE_GOAL_H

#include <spectrawalk/optimize.h>

#include "ensemble/archive.h"
#include "prepare/body.h"

/* sense * (the user's objective) = offset + slope . z */
typedef struct sw_goal {
    const sw_body *body;
    sw_objective given; /* In x. Its coefficients are never NULL. */
    double sense;       /* -1 when maximising. */
    double offset;
    double *slope; /* 0 along the body's lines. */
    bool constant; /* All of the slope is 0. */

    /* The sums of the sizes of the terms behind those, which their rounding errors scale with. */
    double offset_size;
    double *slope_size;
} sw_goal;

/* Its arrays are in `pool`. Fails with SW_ERR_UNBOUNDED if the objective varies along a line. */
sw_status sw_goal_create(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_optimize_options *options, sw_goal *out);

double sw_goal_value(const sw_goal *goal, const double *z);

/* A bound on the rounding error of that value. */
double sw_goal_rounding(const sw_goal *goal, const double *z);

/* SW_ERR_UNBOUNDED, with a message that gives this direction of z in the user's variables,
 * and is hedged unless it is `proved`. */
sw_status sw_goal_unbounded(sw_context *context, const sw_goal *goal, const double *direction,
                            bool proved);

/* Collective. Lists a point of z. A run that resumes may have prepared the body with another z, and
 * then gets the point that has the same x. */
sw_status sw_goal_archive_point(sw_context *context, const sw_goal *goal, sw_archive *archive,
                                double *z);

#endif
