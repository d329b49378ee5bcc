/* The triangular root R of a sum of squares, R'R = W'W, from the rows of W as they come. */
#ifndef SW_PREPARE_ROOT_H
#define SW_PREPARE_ROOT_H

#include "prepare/draft.h"

typedef struct sw_root {
    int order;
    /* By QR, which is slower, but does not square the condition number as the Gram matrix does. */
    bool careful;
    double *upper; /* By columns: the sum so far if not careful, and R in the end. */
    int waiting;   /* Rows in `rows`. */
    double *rows;
    double *work;
} sw_root;

/* Check the pool afterwards. */
sw_root sw_root_new(sw_pool *pool, int order);

void sw_root_start(sw_root *root, bool careful);

/* Adds the row `factor` times `terms`. */
void sw_root_add(sw_root *root, sw_terms terms, double factor);

/* False if the Gram matrix is not positive definite. By QR, R may be singular. */
bool sw_root_finish(sw_root *root);

#endif
