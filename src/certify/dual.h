/* The checker's one test in floating point: that a slack S is positive definite, and that its
 * inverse is so near a solution of the equations tr(Z A_j) = c_j that a positive definite one
 * exists. Collective over the group. */
#ifndef SW_CERTIFY_DUAL_H
#define SW_CERTIFY_DUAL_H

#include "certify/pieces.h"

typedef struct sw_dual_query {
    const sw_pieces *pieces;
    const long double *point; /* w and tau, at which the pieces make S. */
    /* Which of those have an equation; NULL for none. The A_j of tau is the constant. */
    const bool *columns;
    const long double *target; /* The c_j, by column; NULL for zeros. */
    bool steep;                /* S is nearly singular, so that only QR is worth trying. */
} sw_dual_query;

/* Each includes all that rounding can add to it. */
typedef struct sw_dual_finding {
    /* The largest error of a piece of S, as a share of itself. Below 1, S is positive definite. */
    double slack_error;
    /* Below 1, that Z exists, and the A_j are independent. With zeros for the c_j, then no nonzero
     * combination of the A_j is positive semidefinite. */
    double decrement;
    /* With equations for all of w, and tau = 1: c . (w' - w) >= -gap for every feasible w'. */
    double gap;
} sw_dual_finding;

sw_status sw_dual_examine(sw_context *context, const sw_dual_query *query, sw_dual_finding *out);

#endif
