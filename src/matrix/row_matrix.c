/* Products with a matrix T: by BLAS where it is dense, and by loops over compressed sparse rows
 * where it is not. */
#include "matrix/row_matrix.h"

#include <cblas.h>
#include <string.h>

size_t sw_row_matrix_stored(const sw_row_matrix *matrix)
{
    return matrix->start ? matrix->start[matrix->rows] : matrix->rows * (size_t)matrix->columns;
}

double sw_row_matrix_cost(const sw_row_matrix *matrix)
{
    return (double)sw_row_matrix_stored(matrix) * (matrix->start ? SW_CELLS_A_NONZERO : 1);
}

double sw_row_matrix_length(const sw_row_matrix *matrix, size_t row)
{
    const size_t columns = (size_t)matrix->columns;
    const size_t first = matrix->start ? matrix->start[row] : row * columns;
    const size_t count = matrix->start ? matrix->start[row + 1] - first : columns;
    return count > 0 ? cblas_dnrm2((int)count, matrix->value + first, 1) : 0.0;
}

bool sw_row_matrix_is_upper(const sw_row_matrix *matrix)
{
    const size_t columns = (size_t)matrix->columns;
    if (matrix->start || matrix->rows != columns)
        return false;
    for (size_t row = 1; row < columns; row++)
        for (size_t column = 0; column < row; column++)
            if (matrix->value[row * columns + column] != 0.0)
                return false;
    return true;
}

bool sw_row_matrix_prefers_sparse(size_t rows, int columns, size_t nonzeros)
{
    return SW_CELLS_A_NONZERO * nonzeros <= rows * (size_t)columns;
}

sw_row_matrix sw_row_matrix_from_dense(sw_pool *pool, size_t rows, int columns, const double *dense)
{
    sw_row_matrix matrix = {.rows = rows, .columns = columns};
    const size_t cells = rows * (size_t)columns;
    size_t nonzeros = 0;
    for (size_t i = 0; i < cells; i++)
        nonzeros += dense[i] != 0.0;
    if (!sw_row_matrix_prefers_sparse(rows, columns, nonzeros)) {
        matrix.value = sw_pool_copy(pool, dense, cells, sizeof *dense);
        return matrix;
    }
    matrix.value = SW_NEW(pool, double, nonzeros);
    matrix.index = SW_NEW(pool, int32_t, nonzeros);
    matrix.start = SW_NEW(pool, size_t, rows + 1);
    if (!matrix.value || !matrix.index || !matrix.start)
        return matrix;
    size_t next = 0;
    for (size_t row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++, dense++)
            if (*dense != 0.0) {
                matrix.index[next] = column;
                matrix.value[next++] = *dense;
            }
        matrix.start[row + 1] = next;
    }
    return matrix;
}

void sw_row_matrix_to_dense(const sw_row_matrix *matrix, double *dense)
{
    const size_t columns = (size_t)matrix->columns;
    if (!matrix->start) {
        memcpy(dense, matrix->value, matrix->rows * columns * sizeof *dense);
        return;
    }
    memset(dense, 0, matrix->rows * columns * sizeof *dense);
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t at = matrix->start[row]; at < matrix->start[row + 1]; at++)
            dense[row * columns + (size_t)matrix->index[at]] = matrix->value[at];
}

/* Y = op(T) X + keep Y for a dense matrix with at least one cell. */
static void multiply(const sw_row_matrix *matrix, bool transposed, int count, const double *x,
                     size_t x_stride, double keep, double *y, size_t y_stride)
{
    const int rows = (int)matrix->rows;
    const int columns = matrix->columns;
    const enum CBLAS_TRANSPOSE op = transposed ? CblasTrans : CblasNoTrans;
    if (count == 1)
        cblas_dgemv(CblasRowMajor, op, rows, columns, 1.0, matrix->value, columns, x, (int)x_stride,
                    keep, y, (int)y_stride);
    else
        cblas_dgemm(CblasRowMajor, op, CblasNoTrans, transposed ? columns : rows, count,
                    transposed ? rows : columns, 1.0, matrix->value, columns, x, (int)x_stride,
                    keep, y, (int)y_stride);
}

/* Sparse products take this many vectors at a time, in loops that a compiler can vectorise. */
enum { TILE = 16 };

static void apply_tile(const sw_row_matrix *matrix, const double *restrict x, size_t x_stride,
                       double *restrict y, size_t y_stride)
{
    for (size_t row = 0; row < matrix->rows; row++, y += y_stride) {
        double sum[TILE] = {0};
        for (size_t at = matrix->start[row]; at < matrix->start[row + 1]; at++) {
            const double *const from = x + (size_t)matrix->index[at] * x_stride;
#pragma GCC unroll 16
            for (size_t k = 0; k < TILE; k++)
                sum[k] += matrix->value[at] * from[k];
        }
#pragma GCC unroll 16
        for (size_t k = 0; k < TILE; k++)
            y[k] = sum[k];
    }
}

static void add_transposed_tile(const sw_row_matrix *matrix, const double *restrict x,
                                size_t x_stride, double *restrict y, size_t y_stride)
{
    for (size_t row = 0; row < matrix->rows; row++, x += x_stride) {
        double from[TILE];
        memcpy(from, x, sizeof from);
        for (size_t at = matrix->start[row]; at < matrix->start[row + 1]; at++) {
            double *const to = y + (size_t)matrix->index[at] * y_stride;
            const double value = matrix->value[at];
#pragma GCC unroll 16
            for (size_t k = 0; k < TILE; k++)
                to[k] += value * from[k];
        }
    }
}

static void apply(const sw_row_matrix *matrix, int count, const double *x, size_t x_stride,
                  double *y, size_t y_stride)
{
    if (!matrix->start && sw_row_matrix_stored(matrix) > 0) {
        multiply(matrix, false, count, x, x_stride, 0.0, y, y_stride);
        return;
    }
    for (; matrix->start && count >= TILE; count -= TILE, x += TILE, y += TILE)
        apply_tile(matrix, x, x_stride, y, y_stride);
    for (size_t row = 0; row < matrix->rows && count > 0; row++, y += y_stride) {
        const size_t first = matrix->start ? matrix->start[row] : 0;
        const size_t end = matrix->start ? matrix->start[row + 1] : 0;
        for (size_t k = 0; k < (size_t)count; k++) {
            double sum = 0.0;
            for (size_t at = first; at < end; at++)
                sum += matrix->value[at] * x[(size_t)matrix->index[at] * x_stride + k];
            y[k] = sum;
        }
    }
}

static void add_transposed(const sw_row_matrix *matrix, int count, const double *x, size_t x_stride,
                           double *y, size_t y_stride)
{
    if (!matrix->start) {
        if (sw_row_matrix_stored(matrix) > 0)
            multiply(matrix, true, count, x, x_stride, 1.0, y, y_stride);
        return;
    }
    for (; count >= TILE; count -= TILE, x += TILE, y += TILE)
        add_transposed_tile(matrix, x, x_stride, y, y_stride);
    for (size_t row = 0; row < matrix->rows && count > 0; row++, x += x_stride)
        for (size_t at = matrix->start[row]; at < matrix->start[row + 1]; at++)
            for (size_t k = 0; k < (size_t)count; k++)
                y[(size_t)matrix->index[at] * y_stride + k] += matrix->value[at] * x[k];
}

void sw_row_matrix_apply(const sw_row_matrix *matrix, int count, size_t stride, const double *x,
                         double *y)
{
    apply(matrix, count, x, stride, y, stride);
}

void sw_row_matrix_add_transposed(const sw_row_matrix *matrix, int count, size_t stride,
                                  const double *x, double *y)
{
    add_transposed(matrix, count, x, stride, y, stride);
}

static bool suits_gemm(const sw_row_matrix *matrix, int count)
{
    return count > 1 && !matrix->start && sw_row_matrix_stored(matrix) > 0;
}

void sw_row_matrix_apply_apart(const sw_row_matrix *matrix, int count, size_t stride,
                               const double *x, double *y)
{
    const int rows = (int)matrix->rows;
    const int columns = matrix->columns;
    if (suits_gemm(matrix, count))
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasTrans, count, rows, columns, 1.0, x,
                    (int)stride, matrix->value, columns, 0.0, y, rows);
    else
        for (size_t k = 0; k < (size_t)count; k++)
            apply(matrix, 1, x + k, stride, y + k * matrix->rows, 1);
}

void sw_row_matrix_add_transposed_apart(const sw_row_matrix *matrix, int count, size_t stride,
                                        const double *x, double *y)
{
    const int rows = (int)matrix->rows;
    const int columns = matrix->columns;
    if (suits_gemm(matrix, count))
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasTrans, columns, count, rows, 1.0, matrix->value,
                    columns, x, rows, 1.0, y, (int)stride);
    else
        for (size_t k = 0; k < (size_t)count; k++)
            add_transposed(matrix, 1, x + k * matrix->rows, 1, y + k, stride);
}

static double cell(const sw_row_matrix *matrix, size_t row, int column)
{
    if (!matrix->start)
        return matrix->value[row * (size_t)matrix->columns + (size_t)column];
    for (size_t at = matrix->start[row]; at < matrix->start[row + 1]; at++)
        if (matrix->index[at] >= column)
            return matrix->index[at] == column ? matrix->value[at] : 0.0;
    return 0.0;
}

void sw_row_matrix_column(const sw_row_matrix *matrix, int column, double scale, double *y)
{
    for (size_t row = 0; row < matrix->rows; row++)
        y[row] = scale * cell(matrix, row, column);
}
