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

/* y[slot[r]] = (row r) . x, for rows first <= r < end. */
void rows_apply(const sw_row_matrix *coefficients, size_t first, size_t end, const vec *x,
                const int32_t *slot, vec *y);

/* y += the sum of x[r - first] (row r), over the same rows. */
void rows_add_transposed(const sw_row_matrix *coefficients, size_t first, size_t end, const vec *x,
                         vec *y);

#endif
