/* With the largest rows first and column pivoting, QR is accurate in every row, however their units
 * differ (Cox and Higham). */
#include "matrix/basis.h"

#include "comm/comm.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

typedef struct ranked {
    double size;
    size_t row;
} ranked;

static int larger_first(const void *left, const void *right)
{
    const ranked *const a = left;
    const ranked *const b = right;
    if (a->size != b->size)
        return a->size < b->size ? 1 : -1;
    return (a->row > b->row) - (a->row < b->row);
}

sw_status sw_basis_orthonormalise(sw_context *context, sw_pool *pool, sw_basis *span)
{
    const int n = span->rows;
    const int d = span->columns;
    const size_t rows = (size_t)n;
    const size_t columns = (size_t)d;
    const int room = 64 * (d + 1);
    span->orthonormal = SW_NEW(pool, double, (rows * columns));
    span->change = SW_NEW(pool, double, (columns * columns));
    double *const sorted = SW_NEW(pool, double, (rows * columns));
    double *const scalars = SW_NEW(pool, double, d);
    double *const work = SW_NEW(pool, double, room);
    int *const pivots = SW_NEW(pool, int, d);
    ranked *const order = SW_NEW(pool, ranked, n);
    SW_TRY(sw_group_status(context, pool));
    if (d == 0)
        return SW_OK;

    for (size_t i = 0; i < rows; i++)
        order[i] = (ranked){cblas_dnrm2(d, span->vectors + i * columns, 1), i};
    qsort(order, rows, sizeof *order, larger_first);
    for (size_t i = 0; i < rows; i++)
        cblas_dcopy(d, span->vectors + order[i].row * columns, 1, sorted + i, n);
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, n, d, sorted, n, pivots, scalars, work, room);
    for (size_t j = 0; j < columns; j++) {
        span->log_det += log(fabs(sorted[j * rows + j]));
        span->change[(size_t)(pivots[j] - 1) * columns + j] = 1.0;
    }
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, d, d, 1.0, sorted,
                n, span->change, d);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, n, d, d, sorted, n, scalars, work, room);
    for (size_t i = 0; i < rows; i++)
        cblas_dcopy(d, sorted + i, n, span->orthonormal + order[i].row * columns, 1);
    if (!isfinite(span->log_det))
        return SW_FAIL(context, SW_ERR_NUMERIC, "the body's affine hull is too ill-conditioned");
    return SW_OK;
}

void sw_basis_slide(const sw_basis *lines, int count, double *vectors, double *overlap)
{
    const int k = lines->columns;
    if (k == 0 || count == 0)
        return;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, k, count, lines->rows, 1.0,
                lines->orthonormal, k, vectors, count, 0.0, overlap, count);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, lines->rows, count, k, -1.0,
                lines->orthonormal, k, overlap, count, 1.0, vectors, count);
}
