/* A rectangular matrix held by rows on one rank, dense or sparse. */
#ifndef SW_MATRIX_ROW_MATRIX_H
#define SW_MATRIX_ROW_MATRIX_H

#include "core/pool.h"

typedef struct sw_row_matrix {
    size_t rows;
    int columns;
    double *value;  /* Dense: rows x columns. Sparse: the nonzeros, row after row. */
    size_t *start;  /* Sparse: rows + 1 offsets into `value`. NULL marks a dense matrix. */
    int32_t *index; /* Sparse: each nonzero's column, rising within a row. */
    float *single;  /* `value` rounded to floats for the lanes kernel, or NULL. */
} sw_row_matrix;

/* The length of `value`. */
size_t sw_row_matrix_stored(const sw_row_matrix *matrix);

/* A sparse product looks up an index for each nonzero, and a dense one streams its cells. So a
 * nonzero costs as much as this many cells. */
enum { SW_CELLS_A_NONZERO = 4 };

/* Of a product, in cells. */
double sw_row_matrix_cost(const sw_row_matrix *matrix);

/* The Euclidean length of a row. */
double sw_row_matrix_length(const sw_row_matrix *matrix, size_t row);

/* Whether the matrix is dense and square, with only zeros below its diagonal. */
bool sw_row_matrix_is_upper(const sw_row_matrix *matrix);

/* Whether a matrix with this many nonzeros is faster sparse. */
bool sw_row_matrix_prefers_sparse(size_t rows, int columns, size_t nonzeros);

/* Copies a dense array by rows into whichever form suits it. Check the pool afterwards. */
sw_row_matrix sw_row_matrix_from_dense(sw_pool *pool, size_t rows, int columns,
                                       const double *dense);
void sw_row_matrix_to_dense(const sw_row_matrix *matrix, double *dense);

/* Y = T X, and Y += T' X, for `count` vectors at once. Coordinate i of vector k is at
 * [i * stride + k] in both X and Y. */
void sw_row_matrix_apply(const sw_row_matrix *matrix, int count, size_t stride, const double *x,
                         double *y);
void sw_row_matrix_add_transposed(const sw_row_matrix *matrix, int count, size_t stride,
                                  const double *x, double *y);

/* The same two, where the vectors that have an entry for each row lie one after another. */
void sw_row_matrix_apply_apart(const sw_row_matrix *matrix, int count, size_t stride,
                               const double *x, double *y);
void sw_row_matrix_add_transposed_apart(const sw_row_matrix *matrix, int count, size_t stride,
                                        const double *x, double *y);

/* y = scale * (a column of T). */
void sw_row_matrix_column(const sw_row_matrix *matrix, int column, double scale, double *y);

#endif
