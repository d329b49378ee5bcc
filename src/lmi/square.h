/* Handing the builder a matrix that is given in full, and so may fail to be symmetric. */
#ifndef SW_LMI_SQUARE_H
#define SW_LMI_SQUARE_H

#include "lmi/builder.h"

typedef struct sw_square {
    int matrix, block, size;
    const double *real;      /* By rows. */
    const double *imaginary; /* NULL for a real matrix. */
    double precision;        /* The relative roundoff error of the type that held the values. */
    bool negated;            /* The values are those of -A_matrix. */
} sw_square;

/* Adds the mean of the matrix and its conjugate transpose. Fails with SW_ERR_USAGE if they clearly
 * differ, or if a value is not finite. The message numbers rows and columns from `origin`, and
 * *bad_row, unless it is NULL, gets the lower of the two rows, from 0. */
sw_status sw_square_add(sw_context *context, sw_builder *builder, const sw_square *square,
                        int origin, int *bad_row);

#endif
