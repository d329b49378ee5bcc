/* The back end for a matrix that is whole on one rank: plain calls of BLAS and LAPACK. */
#include "matrix/backend.h"
#include "matrix/triangle.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>

static bool factor(sw_matrix *matrix)
{
    const int m = matrix->order;
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', m, matrix->value, m) == 0;
}

static void invert(sw_matrix *lower)
{
    const int m = lower->order;
    (void)LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', m, lower->value, m);
}

static void solve(const sw_matrix *lower, bool transposed, int count, double *x)
{
    sw_triangle_solve(lower->order, lower->value, transposed, count, x, count);
}

static void multiply(const sw_matrix *matrix, const double *x, double *y)
{
    const int m = matrix->order;
    cblas_dsymv(CblasColMajor, CblasLower, m, 1.0, matrix->value, m, x, 1, 0.0, y, 1);
}

static void whiten(sw_matrix *matrix, const sw_matrix *lower)
{
    const int m = matrix->order;
    (void)LAPACKE_dsygst_work(LAPACK_COL_MAJOR, 1, 'L', m, matrix->value, m, lower->value, m);
}

/* Asked for the greatest of several equal eigenvalues, dsyevr can find none and report success.
 * That has not been seen for the least, but the count is checked. */
static sw_status least_eigenpair(sw_context *context, sw_matrix *matrix, double *value,
                                 double *vector)
{
    enum { REALS_A_ROW = 70, INTEGERS_A_ROW = 10 }; /* Enough for dsytrd to work in panels. */
    const int m = matrix->order;
    sw_pool scratch = {0};
    double *const values = SW_NEW(&scratch, double, m);
    double *const reals = SW_NEW(&scratch, double, (REALS_A_ROW * m));
    int *const integers = SW_NEW(&scratch, int, (INTEGERS_A_ROW * m));
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK) {
        int found = 0;
        int support[2];
        const int info =
            LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, vector ? 'V' : 'N', 'I', 'L', m, matrix->value, m,
                                0.0, 0.0, 1, 1, 2.0 * DBL_MIN, &found, values, vector, m, support,
                                reals, REALS_A_ROW * m, integers, INTEGERS_A_ROW * m);
        *value = values[0];
        status = info == 0 && found == 1 ? SW_OK : SW_ERR_NUMERIC;
    }
    sw_pool_release(&scratch);
    return status;
}

const sw_matrix_backend sw_matrix_whole = {factor,   invert, solve,
                                           multiply, whiten, least_eigenpair};
