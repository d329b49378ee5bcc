/* A likelihood from the inside. */
#ifndef SW_LMI_LIKELIHOOD_H
#define SW_LMI_LIKELIHOOD_H

#include <spectrawalk/likelihood.h>

#include "matrix/row_matrix.h"

/* Far more than any experiment has, and small enough that no energy overflows. */
#define SW_MAX_ROW_COUNT 1e15

/* The product over the rows of (constant + linear v) ^ count, in some variables v. */
typedef struct sw_counted_rows {
    double *count; /* Each is positive. */
    double *constant;
    sw_row_matrix linear;
} sw_counted_rows;

struct sw_likelihood {
    sw_pool pool;         /* Owns this struct and its arrays. */
    sw_counted_rows rows; /* In x, on every rank. Those without a count are left out. */
    uint64_t identity;    /* A hash of them, by which a checkpoint knows it. */
};

/* Rows of numbers as the user gave them. Row i has counts[i * stride], constants[i * stride], and n
 * coefficients from coefficients[i * coefficient_stride] on. */
typedef struct sw_given_rows {
    int n;
    size_t rows;
    const double *counts, *constants, *coefficients;
    size_t stride, coefficient_stride;
} sw_given_rows;

/* Collective. The rows are the same on every rank, and are checked. */
sw_status sw_likelihood_make(sw_context *context, const sw_given_rows *given, sw_likelihood **out);

#endif
