/* The triangular factor R of W = QR, so that R'R = W'W, from the rows of W as they come. */
#ifndef SW_BARRIER_R_FACTOR_H
#define SW_BARRIER_R_FACTOR_H

#include "lmi/block_spec.h"

typedef struct sw_r_factor {
    int order;
    /* By QR, which is slower, but does not square the condition number as the Gram matrix does. */
    bool careful;
    double *upper; /* By columns: the sum so far if not careful, and R in the end. */
    int waiting;   /* Rows in `rows`. */
    double *rows;
    double *work;
} sw_r_factor;

/* Check the pool afterwards. */
sw_r_factor sw_r_factor_new(sw_pool *pool, int order);

void sw_r_factor_start(sw_r_factor *r_factor, bool careful);

/* Adds the row `factor` times `terms`. */
void sw_r_factor_add(sw_r_factor *r_factor, sw_terms terms, double factor);

/* False if the Gram matrix is not positive definite. By QR, R may be singular. */
bool sw_r_factor_finish(sw_r_factor *r_factor);

#endif
