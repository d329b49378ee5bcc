/* The factorised sparse approximate inverse of Kolotilina and Yeremin, for the precision matrix
 * H = inv(M M'), which is first scaled to a diagonal of ones. Column j of G has its entries in a
 * set P of rows up to j. It solves H[P, P] g = e_j, and is scaled to g' H g = 1. With all those
 * rows G would be the inverse of H's Cholesky factor. The sets grow greedily, as Janna and
 * Ferronato propose: a row i is wanted as much as (H g)_i, which is a correlation, differs from 0.
 */
#include "matrix/sparse_factor.h"

#include "core/random.h"

#include <cblas.h>
#include <gsl/gsl_sort_double.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A row whose correlation is smaller would lower the column's error by next to nothing. */
static const double LEAST_CORRELATION = 0.005;

/* Beyond this variance, roundoff in H could hide how poor a column is. */
static const double MOST_VARIANCE = 1e9;

/* Of the power method. They raise a variance of twice the others over a million of those. */
enum { ITERATIONS = 12 };

struct sw_sparse_factor {
    const sw_row_matrix *dense;
    int n;
    int width;       /* The most entries that a column may have. */
    double *scale;   /* The roots of H's own diagonal. */
    double *h;       /* Scaled, and with both triangles. */
    double *columns; /* The scaled G, by columns. */
    double *system;  /* H[P, P] */
    size_t *set;
    double *vectors[2];
};

static double *column_of(const sw_sparse_factor *self, double *matrix, size_t j)
{
    return matrix + j * (size_t)self->n;
}

/* LAPACK reads M, which is by rows, as its transpose. So its inverse there has H's factor R' in
 * `system`, with R = inv(M). */
static bool find_precision(sw_sparse_factor *self, lapack_int *pivots)
{
    const int n = self->n;
    double *const factor = self->system;
    sw_row_matrix_to_dense(self->dense, factor);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factor, n, pivots) != 0 ||
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, factor, n, pivots, self->h, n * n) != 0)
        return false;
    for (int i = 0; i < n; i++) {
        self->scale[i] = cblas_dnrm2(n, factor + i, n);
        cblas_dscal(n, 1.0 / self->scale[i], factor + i, n);
    }
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, n, n, 1.0, factor, n, 0.0, self->h, n);
    for (int j = 0; j < n; j++) {
        cblas_dcopy(j, column_of(self, self->h, (size_t)j), 1, self->h + j, n);
        column_of(self, self->columns, (size_t)j)[j] = 1.0;
    }
    return sw_sparse_factor_stretch(self) < MOST_VARIANCE;
}

sw_status sw_sparse_factor_create(sw_context *context, sw_pool *pool, const sw_row_matrix *dense,
                                  sw_sparse_factor **out)
{
    const size_t n = dense->rows;
    const sw_sparse_factor made = {.dense = dense,
                                   .n = (int)n,
                                   .width = 1,
                                   .scale = SW_NEW(pool, double, n),
                                   .h = SW_NEW(pool, double, (n * n)),
                                   .columns = SW_NEW(pool, double, (n * n)),
                                   .system = SW_NEW(pool, double, (n * n)),
                                   .set = SW_NEW(pool, size_t, n),
                                   .vectors = {SW_NEW(pool, double, n), SW_NEW(pool, double, n)}};
    lapack_int *const pivots = SW_NEW(pool, lapack_int, n);
    sw_sparse_factor *const self = sw_pool_copy(pool, &made, 1, sizeof made);
    SW_TRY(sw_pool_status(context, pool));
    *out = find_precision(self, pivots) ? self : NULL;
    return SW_OK;
}

/* Lists the rows above the diagonal that column j has, and those that it wants most. Returns their
 * number, or 0 if it wants none. */
static size_t widen_set(const sw_sparse_factor *self, size_t j)
{
    const double *const column = column_of(self, self->columns, j);
    double *const wanted = self->vectors[0];
    memset(wanted, 0, j * sizeof *wanted);
    size_t held = 0;
    for (size_t i = 0; i <= j; i++) {
        if (column[i] == 0.0)
            continue;
        cblas_daxpy((int)j, column[i], column_of(self, self->h, i), 1, wanted, 1);
        self->set[held] = i;
        held += i < j;
    }
    size_t worthy = 0;
    for (size_t i = 0; i < j; i++) {
        wanted[i] = column[i] == 0.0 ? fabs(wanted[i]) : 0.0;
        worthy += wanted[i] > LEAST_CORRELATION;
    }
    const size_t room = (size_t)self->width - 1 - held;
    const size_t added = worthy < room ? worthy : room;
    (void)gsl_sort_largest_index(self->set + held, added, wanted, 1, j);
    return added > 0 ? held + added : 0;
}

/* The diagonal entry comes last in the set. For H[P, P] = U' U, the column is then inv(U) e_j. */
static bool solve_column(const sw_sparse_factor *self, size_t j, size_t above)
{
    const size_t count = above + 1;
    double *const solution = self->vectors[0];
    self->set[above] = j;
    for (size_t b = 0; b < count; b++) {
        for (size_t a = 0; a <= b; a++)
            self->system[b * count + a] = column_of(self, self->h, self->set[b])[self->set[a]];
        solution[b] = b == above;
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)count, self->system, (int)count) != 0)
        return false;
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)count, self->system,
                (int)count, solution, 1);
    for (size_t a = 0; a < count; a++)
        column_of(self, self->columns, j)[self->set[a]] = solution[a];
    return true;
}

bool sw_sparse_factor_grow(sw_sparse_factor *factor)
{
    bool grown = false;
    factor->width += (factor->width + 1) / 2;
    for (size_t j = 1; j < (size_t)factor->n; j++) {
        const size_t above = widen_set(factor, j);
        if (above > 0 && !solve_column(factor, j, above))
            return false;
        grown = grown || above > 0;
    }
    return grown;
}

size_t sw_sparse_factor_nonzeros(const sw_sparse_factor *factor)
{
    size_t count = 0;
    for (size_t j = 0; j < (size_t)factor->n; j++)
        for (size_t i = 0; i <= j; i++)
            count += column_of(factor, factor->columns, j)[i] != 0.0;
    return count;
}

static void scale_rows(const sw_sparse_factor *self, double *vector)
{
    for (int i = 0; i < self->n; i++)
        vector[i] *= self->scale[i];
}

/* The power method on inv(G) M M' inv(G'). It reads M itself, so it would see errors in H too. */
double sw_sparse_factor_stretch(const sw_sparse_factor *factor)
{
    const int n = factor->n;
    double *const x = factor->vectors[0];
    double *const y = factor->vectors[1];
    sw_random random = sw_random_start(0, 0, 0);
    sw_random_normals(&random, n, x, 1);
    for (int k = 0; k < ITERATIONS; k++) {
        cblas_dscal(n, 1.0 / cblas_dnrm2(n, x, 1), x, 1);
        cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, n, factor->columns, n, x,
                    1);
        scale_rows(factor, x);
        memset(y, 0, (size_t)n * sizeof *y);
        sw_row_matrix_add_transposed(factor->dense, 1, 1, x, y);
        sw_row_matrix_apply(factor->dense, 1, 1, y, x);
        scale_rows(factor, x);
        cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n, factor->columns, n, x,
                    1);
    }
    return cblas_dnrm2(n, x, 1);
}

double sw_sparse_factor_write(const sw_sparse_factor *factor, double *dense)
{
    const size_t n = (size_t)factor->n;
    double log_det = 0.0;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            dense[i * n + j] = column_of(factor, factor->columns, j)[i] / factor->scale[i];
        log_det += log(dense[i * n + i]);
    }
    return log_det;
}
