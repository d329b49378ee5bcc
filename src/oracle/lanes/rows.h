/* Products of an sw_row_matrix with a vector in each lane. */
#ifndef SW_ORACLE_LANES_ROWS_H
#define SW_ORACLE_LANES_ROWS_H

#include "matrix/row_matrix.h"
#include "oracle/lanes/vector.h"

#define rows_apply VARIANT(rows_apply)
#define rows_add_transposed VARIANT(rows_add_transposed)

static inline const real *values_of(const sw_row_matrix *coefficients)
{
    return BY_PRECISION(coefficients->single, coefficients->value);
}

/* The rows picked[0] to picked[count - 1] of a matrix. Those of a sparse one are consecutive. */
typedef struct rows {
    const sw_row_matrix *matrix;
    const int32_t *picked;
    size_t count;
    bool
        upper; /* Whether the picked rows rise, and a dense row r has only zeros before column r. */
} rows;

/* Both work on `packs` packs at once. A pack's vector with an element for each column follows the
 * last pack's directly, and its other vector is `stride` further on. */

/* y[slot[r]] = (row r) . x, for each picked r. */
void rows_apply(rows of, int packs, const vec *x, const int32_t *slot, vec *y, size_t stride);

/* y += the sum of x[i] (row picked[i]). */
void rows_add_transposed(rows of, int packs, const vec *x, size_t stride, vec *y);

#endif
