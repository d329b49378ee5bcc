/* The blocks of a projection that have hidden variables, in the form that its solvers read:
 *
 *     the set of z for which some h has   S = S0 + A z + B h >= 0.
 *
 * S is block-diagonal, and is held as a vector of entries: the linear rows, and then each block's
 * lower triangle, by rows. <X, Y> is the trace of XY. Row 0 is the constant 1, the wall at
 * infinity.
 *
 * Only the span of B matters. A solver works in a basis E of that span, or of its orthogonal
 * complement if that is much smaller, as it is for the hull of many points. */
#ifndef SW_PROJECTION_LIFT_H
#define SW_PROJECTION_LIFT_H

#include "matrix/row_matrix.h"

typedef struct sw_lift {
    int variables; /* Of z. */
    int rows;
    int block_count;
    int *orders;
    int order; /* Of S: the rows and the blocks' orders together. */
    size_t entries;
    double *copies; /* How often each entry stands in S: 1 or 2. */

    double *centre;        /* S0, which is definite and has a diagonal of about ones. */
    double *dual_centre;   /* Z0, which is definite and orthogonal to B. */
    sw_row_matrix visible; /* A: entries x variables */

    /* E is sparse, and each of its vectors has a 1 in an entry where all the others have 0. */
    bool complement;
    int size;              /* How many vectors E has. */
    sw_row_matrix basis;   /* E: entries x size */
    sw_row_matrix against; /* size x entries: row j times X is <E_j, X>. */
} sw_lift;

static inline size_t sw_packed(int row, int column)
{
    return (size_t)row * (size_t)(row + 1) / 2 + (size_t)column;
}

double sw_lift_inner(const sw_lift *lift, const double *x, const double *y);

int sw_lift_largest_order(const sw_lift *lift);

/* A model of the multiply-adds in one step of the interior-point method. */
double sw_lift_step_work(const sw_lift *lift);

/* About the memory of an oracle's part for a lift, the reference's included; 0 for no entries. */
double sw_lift_bytes(const sw_lift *lift);

#endif
