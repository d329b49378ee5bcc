/* The ends of a symmetric operator's spectrum, by the Lanczos iteration. */
#ifndef SW_ORACLE_BLAS_LANCZOS_H
#define SW_ORACLE_BLAS_LANCZOS_H

#include "core/pool.h"

typedef struct sw_lanczos sw_lanczos;

typedef struct sw_operator {
    int order;
    void (*apply)(const void *data, const double *x, double *y); /* y = M x */
    const void *data;
} sw_operator;

typedef struct sw_spectrum {
    double least, greatest;
    double norm; /* Of the size of M: roundoff blurs the eigenvalues in proportion. */
} sw_spectrum;

/* For operators up to an order. Check the pool afterwards. */
sw_lanczos *sw_lanczos_new(sw_pool *pool, int largest_order);

/* Finds the least eigenvalue, and the greatest if `both_ends`. False if that has not been done by
 * the time a dense solver would have finished. The result depends on nothing but the operator. */
bool sw_lanczos_run(sw_lanczos *lanczos, const sw_operator *matrix, bool both_ends,
                    sw_spectrum *out);

/* The unit vector of the least eigenvalue, after a run that succeeded. */
void sw_lanczos_vector(const sw_lanczos *lanczos, double *vector);

#endif
