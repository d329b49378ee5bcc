/* Membership, intersection and reflection for one point and one polynomial curve. */
#ifndef SPECTRAWALK_ORACLE_H
#define SPECTRAWALK_ORACLE_H

#include <spectrawalk/body.h>
#include <spectrawalk/run.h>

/* The curve is x(t) = point + t c1 + t^2 c2 + ... + t^degree c_degree. */
typedef struct sw_oracle_options {
    size_t size;
    const double *point; /* n values. NULL for the origin. */
    int degree;          /* 0: membership only. 1: a line. */
    const double *curve; /* c1, ..., c_degree, one after another. */
    /* 1e-11. A point is on the boundary if changing the terms of F by about this share of their
     * size can make it singular. */
    double tolerance;
    sw_kernel kernel; /* SW_KERNEL_LAPACK takes the companion matrix, the others the fast search. */
    sw_simd simd;
} sw_oracle_options;

SW_API void sw_oracle_options_init(sw_oracle_options *options, size_t size);

typedef enum sw_location {
    SW_LOCATION_INTERIOR = 0,
    SW_LOCATION_BOUNDARY = 1,
    SW_LOCATION_OUTSIDE = 2
} sw_location;

typedef struct sw_oracle_result {
    sw_location location;
    double min_eigenvalue; /* Of F(point), less the rows that are zero in every matrix. */
    /* The curve is in the body from t_minus <= 0 to t_plus >= 0, and leaves it at both. They are
     * infinite where it never does, and NAN without a curve or from a point outside. */
    double t_minus;
    double t_plus;
    /* At t_plus, and NULL unless that is finite. */
    const double *hit;       /* x(t_plus) */
    const double *normal;    /* Inward, of unit length. At a corner, that of one wall. */
    const double *reflected; /* The velocity x'(t_plus), mirrored in the wall. */
    sw_kernel kernel;        /* That answered. Never AUTO. */
} sw_oracle_result;

/* Collective. Works on the LMI as given, whether its body is empty, flat or unbounded. A
 * projection is first prepared, and then answers as below. */
SW_API sw_status sw_oracle_query(sw_context *context, const sw_lmi *lmi,
                                 const sw_oracle_options *options, sw_oracle_result **out);

/* Collective. The same for a point or a line, on a prepared body; this saves preparing a projection
 * for each query. `min_eigenvalue` is NAN. A point is on the boundary if it is within `tolerance`,
 * or 2e-8 if that is more, of it, as a share of its distance from the body's centre. */
SW_API sw_status sw_oracle_query_body(sw_context *context, const sw_body *body,
                                      const sw_oracle_options *options, sw_oracle_result **out);

SW_API void sw_oracle_result_destroy(sw_oracle_result *result);

#endif
