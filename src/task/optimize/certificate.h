/* Having bounds on the cost checked on the LMI as given. The leading group does that, and tells the
 * others, so every call is collective over all ranks. */
#ifndef SW_TASK_OPTIMIZE_CERTIFICATE_H
#define SW_TASK_OPTIMIZE_CERTIFICATE_H

#include "certify/bound.h"
#include "task/optimize/cost.h"

typedef struct sw_certifier {
    const sw_body *body;
    bool able; /* Only in the leading group, and only if the body's hull has been checked. */
    sw_bound_check check;
    long double *point;
} sw_certifier;

/* Its arrays are in `pool`. */
sw_status sw_certifier_create(sw_context *context, sw_pool *pool, const sw_cost *cost,
                              sw_certifier *out);

/* What the dual matrix weight inv(F(z)) proves of a bound that the search claims: no more than the
 * claim, and -INFINITY if it is refuted or the claim is that. A weight of 0 claims that the cost is
 * constant. */
sw_status sw_certify_bound(sw_context *context, const sw_certifier *certifier, const double *z,
                           double weight, double claim, double *bound);

#endif
