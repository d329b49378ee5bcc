/* Making a lift from dense tables. Not collective. */
#ifndef SW_PROJECTION_BUILD_H
#define SW_PROJECTION_BUILD_H

#include "projection/lift.h"

/* S0 must be definite with a diagonal of ones, and the columns of A and B of about unit length. No
 * nonzero B h may be semidefinite. The arrays are by entry, row 0 included. */
typedef struct sw_lift_tables {
    int variables, hidden;
    int rows, block_count;
    const int *orders;
    size_t entries;
    double *centre;
    double *visible; /* A, by rows. */
    double *span;    /* B, by rows. */
} sw_lift_tables;

/* Spoils the tables. The lift's arrays go in `pool`. */
sw_status sw_lift_build(sw_context *context, sw_pool *pool, const sw_lift_tables *tables,
                        sw_lift *out);

#endif
