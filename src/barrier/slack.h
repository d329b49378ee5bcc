/* One block at one point, S = F(z), and its share of the barrier -log det F. */
#ifndef SW_BARRIER_SLACK_H
#define SW_BARRIER_SLACK_H

#include "lmi/block_spec.h"

typedef struct sw_slack {
    const sw_block *block;
    double *values;   /* By entry. */
    sw_matrix factor; /* This and the rest are not for a diagonal block. */
    sw_matrix inverse;
    double *inverse_diagonal;
    /* tr(inv(S)) for S scaled to a diagonal of ones, and the largest of its terms. */
    double inverse_trace, inverse_peak;
} sw_slack;

/* Check the pool afterwards. */
sw_slack sw_slack_new(sw_pool *pool, const sw_block *block);

/* Factors `values`, and adds the barrier to *barrier. False unless S is positive definite. */
bool sw_slack_factor(sw_slack *slack, double *barrier);

/* After sw_slack_factor(); the calls below need it. `work` holds the block's order. */
void sw_slack_invert(sw_slack *slack, double *work);

/* Adds the barrier's gradient. `work` holds the block's entries, and then its variables. */
void sw_slack_add_gradient(const sw_slack *slack, double *gradient, double *work);

/* The Frobenius norm of inv(S), scaled likewise. `work` holds the block's order. */
double sw_slack_inverse_norm(const sw_slack *slack, double *work);

/* By about what factor relative errors in the coefficients grow in S, measured against S itself,
 * where variable j is as large as size[j]. `work` holds the block's order. */
double sw_slack_conditioning(const sw_slack *slack, const double *size, double *work);

/* The root of the sum of the squares of an entry's terms there, times `factor`. */
double sw_entry_magnitude(const sw_block *block, size_t entry, const double *size, double factor);

#endif
