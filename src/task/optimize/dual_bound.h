/* Bounds on the optimum, from dual matrices on the barrier's central path.
 *
 * The path is followed a few Newton steps at a time, so that its state can lie in a checkpoint.
 * Every group does the same steps; with spread blocks each call is collective over the group. */
#ifndef SW_TASK_OPTIMIZE_DUAL_BOUND_H
#define SW_TASK_OPTIMIZE_DUAL_BOUND_H

#include "barrier/path.h"
#include "core/stored.h"
#include "task/optimize/certificate.h"

/* What the path has shown so far. Values are those of the cost. */
typedef struct sw_findings {
    double bound;    /* Shown on the body's pencil, or -INFINITY. */
    double estimate; /* The bound, or a guess at one that may be higher. At first -INFINITY. */
    double value;    /* At the last centre, which is feasible. At first INFINITY. */
    double cap;      /* The last centre's: wide enough not to bind there. */
    uint64_t ended;  /* Roundoff errors allow no further step. */
} sw_findings;
SW_ASSERT_STORED(sw_findings, 40);

/* What picks out a point of the central path. */
typedef struct sw_centre {
    double weight; /* Of the barrier. */
    double limit;  /* Of the trace. */
} sw_centre;

typedef struct sw_dual_bound {
    const sw_cost *cost;
    sw_pencil limited; /* The body's, and a limit on the trace that is lifted between calls. */
    sw_path path;      /* Others may use its barrier between calls. */
    double order;      /* The barrier's parameter: m, with a Hermitian block at its complex size. */
    double scale;      /* How far the cost falls over Dikin's ellipsoid at z = 0. */
    double *trace;     /* tr(inv(F(0)) F(z)) = order + trace . z */
    double *work;

    sw_findings found;
    double claim; /* The bound from a centre that has yet to be checked, or -INFINITY. */
    sw_certifier certifier;
    struct {
        double bound;      /* The best that holds on the LMI as given, or -INFINITY. */
        uint64_t accepted; /* The last claim did. */
    } checked;
    struct {
        sw_centre last, next;
        double stride;  /* At most 1, and less where Newton's method is slow. */
        uint64_t steps; /* Since the last centre. */
    } aim;
    double *centre; /* The last. */
    double *z;
} sw_dual_bound;
SW_ASSERT_STORED(((sw_dual_bound *)NULL)->aim, 48);
SW_ASSERT_STORED(((sw_dual_bound *)NULL)->checked, 16);

/* For a cost that is not constant, which it borrows. It lives in `pool`, and must not be moved.
 * Its certifier is the caller's to create. */
sw_status sw_dual_bound_create(sw_context *context, sw_pool *pool, const sw_cost *cost,
                               sw_dual_bound *out);

/* Whether more steps are due, if the estimate is to be within `gap` of the optimum. */
bool sw_dual_bound_behind(const sw_dual_bound *dual, double gap);

/* Collective over all ranks. Fails with SW_ERR_UNBOUNDED if the cost is. */
sw_status sw_dual_bound_advance(sw_context *context, sw_dual_bound *dual);

/* tr(inv(F(0)) F(z)), which grows along every ray of the body that is not a line. */
double sw_dual_bound_trace(const sw_dual_bound *dual, const double *z);

/* How far, as a share of itself, F may be from the user's where the barrier is expanded. */
double sw_dual_bound_slack_error(const sw_dual_bound *dual);

/* Collective over all ranks. */
sw_status sw_dual_bound_archive(sw_context *context, sw_dual_bound *dual, sw_archive *archive);

#endif
