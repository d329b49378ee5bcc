/* Checking lower bounds on an objective over a body whose hull a checker has accepted. The checker
 * is only read, so threads may share it. Collective over the group. */
#ifndef SW_CERTIFY_BOUND_H
#define SW_CERTIFY_BOUND_H

#include "certify/checker.h"
#include "certify/pieces.h"

typedef struct sw_bound_check {
    sw_pieces pieces;
    long double *objective; /* On the hull: by parameter, and then the constant. */
    bool level;             /* It is constant on the hull. */
    long double *target;
    bool *columns;
} sw_bound_check;

/* For dual matrices on `rows`, by index. Refutes an objective that changes along a line. */
sw_status sw_bound_check_create(sw_context *context, sw_pool *pool, const sw_checker *checker,
                                const bool *rows, sw_affine objective, sw_bound_check *out);

/* The bound that Z = weight inv(F(x(w))) proves, once it is repaired to meet the dual equations.
 * `point` is w, and then 1. It is not used if the objective is level. */
sw_status sw_check_bound(sw_context *context, const sw_bound_check *check, const long double *point,
                         double weight, double *bound);

#endif
