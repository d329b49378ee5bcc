/* Where polynomial curves leave the body: the fast search, for a batch, on any kernel. */
#ifndef SW_ORACLE_CURVE_H
#define SW_ORACLE_CURVE_H

#include "oracle/oracle.h"

typedef struct sw_curve_outcome {
    sw_mask hit;    /* At a wall. The oracle has its u, as after sw_oracle_solve(). */
    sw_mask failed; /* The eigensolver or the search did not converge. */
} sw_curve_outcome;

/* Follows the oracle's P(t), of a degree from 1 to SW_MAX_DEGREE, from t = from[lane], where
 * `lanes` must have been factored, towards the finite to[lane]. It lowers to[lane] to the first
 * wall, or to as far as this one factor can show the curve to be inside; a lane that is neither
 * hit nor at its end needs another factor and another search from there.
 *
 * A wall's u is good to about `tolerance`, and its time to about the square of that. */
sw_curve_outcome sw_curve_search(sw_oracle *oracle, sw_mask lanes, int degree, double tolerance,
                                 const double *from, double *to);

#endif
