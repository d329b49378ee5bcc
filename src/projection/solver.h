/* The one problem behind every query on a projection, and what solves it:
 *
 *     maximise t   such that   S = C + t D + B h >= 0  for some h.
 *
 * Its dual minimises <Z, C> over Z >= 0 with Z orthogonal to B and <Z, D> = -1. Any such Z is a
 * half-space that holds the projection, and the best one touches it where the line leaves.
 *
 * Both solvers are primal-dual interior-point methods with Mehrotra's predictor and corrector. They
 * start from S0 and Z0 whatever the query, so no answer depends on an earlier one. Neither decides
 * for itself that it has finished: sw_lift_judge() does, from the residuals. */
#ifndef SW_PROJECTION_SOLVER_H
#define SW_PROJECTION_SOLVER_H

#include <spectrawalk/run.h>

#include "projection/lift.h"

#include <float.h>

typedef enum sw_lift_outcome {
    SW_LIFT_UNSOLVED = 0,
    SW_LIFT_EXIT,   /* `reach` is the maximum, and `dual` its Z. */
    SW_LIFT_BEYOND, /* The maximum is at least `enough`. */
    SW_LIFT_SHORT   /* No h will do at t = `hopeless`. */
} sw_lift_outcome;

typedef struct sw_lift_query {
    const double *point;     /* C, which is not much larger than S0. */
    const double *direction; /* D, of about unit length. Row 0 must fall along it. */
    double enough, hopeless;
    double tolerance; /* Of `reach`, relative to itself and to its distance from row 0's wall. */
    /* Off the central path, Z is only as good as the root of the gap. So if this is set, a few more
     * steps return to the path. */
    bool centred;

    sw_lift_outcome outcome;
    double reach;
    double *dual; /* May be NULL. */
    int steps;
} sw_lift_query;

/* What a solver measures at an iterate whose S and Z it has factored. */
typedef struct sw_lift_iterate {
    double t;
    double gap;        /* <S, Z> */
    double at_point;   /* <Z, C> */
    double slope;      /* -<Z, D> */
    double at_centre;  /* <Z, S0> */
    double primal_off; /* How far S is from the form C + t D + B h. */
    double dual_off;   /* The sum of the |<Z, B_j>|, or in the complement a bound on it. */
} sw_lift_iterate;

/* In the complement Z is orthogonal to B but for rounding, which has left about this much once
 * <Z, S0> has been as large as `peak`. */
static inline double sw_lift_drift(double peak)
{
    return 4.0 * DBL_EPSILON * peak;
}

/* A bound on the error of t, or INFINITY. */
double sw_lift_error(const sw_lift_iterate *at);

/* About the gap at which a query will be finished, going by an iterate. */
double sw_lift_allowance(const sw_lift_iterate *at, const sw_lift_query *query);

/* What an iterate shows. For SW_LIFT_EXIT it sets query->reach. */
sw_lift_outcome sw_lift_judge(const sw_lift_iterate *at, sw_lift_query *query);

/* The same by the laxer standard for a solver that can get no further. */
sw_lift_outcome sw_lift_judge_stalled(const sw_lift_iterate *at, sw_lift_query *query);

/* Stores the Z of an iterate that has shown the exit, whose entry e is z[e * stride]. `before` such
 * iterates have been stored. Returns whether the query is finished, or needs a step of centring. */
bool sw_lift_keep_exit(const sw_lift *lift, const double *z, size_t stride, int before,
                       sw_lift_query *query);

/* The corrector's second-order term is that of a whole step of the predictor. After a shorter one
 * than this it is scaled down, or it would throw the iterate far off. */
#define SW_LIFT_TRUSTED_STEP 0.5

typedef struct sw_lift_solver_type {
    /* Borrows the lift. Check the pool afterwards. */
    void *(*create)(sw_pool *pool, const sw_lift *lift);
    /* Sets each query's outcome, which is SW_LIFT_UNSOLVED on failure. Does not allocate. */
    void (*solve)(void *solver, int count, sw_lift_query *queries);
} sw_lift_solver_type;

/* One query at a time, on LAPACK. */
extern const sw_lift_solver_type sw_lift_reference;

/* A query in each lane, for an instruction set from the baseline up to sw_simd_best(). */
const sw_lift_solver_type *sw_lift_lanes(sw_simd simd);

#endif
