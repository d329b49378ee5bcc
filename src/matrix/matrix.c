/* Hands each operation to the back end that holds the matrix. */
#include "matrix/matrix.h"

#include "matrix/backend.h"
#include "matrix/band.h"

#include <math.h>

static const sw_matrix_backend *backend(const sw_matrix *matrix)
{
#if SW_SCALAPACK
    return matrix->grid ? &sw_matrix_spread : &sw_matrix_whole;
#else
    (void)matrix;
    return &sw_matrix_whole;
#endif
}

/* OpenBLAS lets a NAN pivot pass, so look at the diagonal too. */
bool sw_matrix_factor(sw_matrix *matrix)
{
    return backend(matrix)->factor(matrix) && isfinite(sw_matrix_log_det(matrix));
}

double sw_matrix_log_det(const sw_matrix *factor)
{
    double sum = 0.0;
    for (int i = 0; i < factor->order; i++)
        sum += log(factor->grid ? sw_band_pivot(factor, i)
                                : factor->value[sw_matrix_offset(factor, i, i)]);
    return 2.0 * sum;
}

void sw_matrix_invert(sw_matrix *factor)
{
    backend(factor)->invert(factor);
}

void sw_matrix_solve(const sw_matrix *factor, bool transposed, double *x)
{
    sw_matrix_solve_many(factor, transposed, 1, x);
}

void sw_matrix_solve_many(const sw_matrix *factor, bool transposed, int count, double *x)
{
    backend(factor)->solve(factor, transposed, count, x);
}

void sw_matrix_multiply(const sw_matrix *matrix, const double *x, double *y)
{
    backend(matrix)->multiply(matrix, x, y);
}

void sw_matrix_whiten(sw_matrix *matrix, const sw_matrix *factor)
{
    backend(matrix)->whiten(matrix, factor);
}

sw_status sw_matrix_least_eigenpair(sw_context *context, sw_matrix *matrix, double *value,
                                    double *vector)
{
    if (!isfinite(sw_matrix_norm(matrix)))
        return SW_FAIL(context, SW_ERR_NUMERIC,
                       "a matrix of order %d has entries that are out of range", matrix->order);
    const sw_status status = backend(matrix)->least_eigenpair(context, matrix, value, vector);
    if (status == SW_ERR_NUMERIC)
        return SW_FAIL(context, status, "the eigensolver failed on a matrix of order %d",
                       matrix->order);
    return status;
}
