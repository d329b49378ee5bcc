/* The back end for a matrix that is spread block-cyclically over a grid. ScaLAPACK factors, inverts
 * and whitens it. Products and solves (band.c) are our own, since their vectors are whole on every
 * member, which saves most of the messages. */
#include "matrix/backend.h"

#if SW_SCALAPACK

#include "comm/grid.h"
#include "matrix/band.h"
#include "matrix/scalapack.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static const int ONE = 1;

static sw_descriptor describe(const sw_matrix *matrix)
{
    const sw_grid *const grid = matrix->grid;
    return (sw_descriptor){.type = 1,
                           .blacs = grid->blacs,
                           .rows = matrix->order,
                           .columns = matrix->order,
                           .tile_rows = grid->down.tile,
                           .tile_columns = grid->across.tile,
                           .leading = matrix->rows > 0 ? matrix->rows : 1};
}

static bool factor(sw_matrix *matrix)
{
    const sw_descriptor square = describe(matrix);
    int info = 0;
    pdpotrf_("L", &matrix->order, matrix->value, &ONE, &ONE, &square, &info, 1);
    if (info == 0)
        sw_band_gather(matrix);
    return info == 0;
}

static void invert(sw_matrix *lower)
{
    const sw_descriptor square = describe(lower);
    int info = 0;
    pdpotri_("L", &lower->order, lower->value, &ONE, &ONE, &square, &info, 1);
}

/* Adds to y the products with a strip of local columns that lie in one tile, and with its mirror
 * image. The x and y of the strip's own indices are whole; the others are by local rows. */
static void multiply_strip(const sw_matrix *matrix, int column, int width, const double *x,
                           double *y)
{
    const sw_grid *const grid = matrix->grid;
    const double *const x_by_row = matrix->work;
    double *const y_by_row = matrix->work + matrix->rows;
    const int first = sw_axis_global(grid->across, column);
    const int below = sw_axis_local(grid->down, first + width);
    const int lead = matrix->rows;
    const double *const strip = matrix->value + (size_t)column * (size_t)lead;
    if (sw_axis_owns(grid->down, first))
        cblas_dsymv(CblasColMajor, CblasLower, width, 1.0, strip + below - width, lead, x + first,
                    1, 1.0, y + first, 1);
    if (below == lead)
        return;
    cblas_dgemv(CblasColMajor, CblasNoTrans, lead - below, width, 1.0, strip + below, lead,
                x + first, 1, 1.0, y_by_row + below, 1);
    cblas_dgemv(CblasColMajor, CblasTrans, lead - below, width, 1.0, strip + below, lead,
                x_by_row + below, 1, 1.0, y + first, 1);
}

/* With x whole on every member, one sum does for the several collectives of pdsymv. */
static void multiply(const sw_matrix *matrix, const double *x, double *y)
{
    enum { STRIP = 16 }; /* Narrow enough to stay in the cache for its second use. */
    const sw_grid *const grid = matrix->grid;
    double *const y_by_row = matrix->work + matrix->rows;
    for (int i = 0; i < matrix->rows; i++) {
        matrix->work[i] = x[sw_axis_global(grid->down, i)];
        y_by_row[i] = 0.0;
    }
    memset(y, 0, (size_t)matrix->order * sizeof *y);
    const int width = grid->across.tile % STRIP == 0 ? STRIP : grid->across.tile;
    for (int column = 0; column < matrix->columns; column += width) {
        const int left = matrix->columns - column;
        multiply_strip(matrix, column, left < width ? left : width, x, y);
    }
    for (int i = 0; i < matrix->rows; i++)
        y[sw_axis_global(grid->down, i)] += y_by_row[i];
    sw_grid_sum(grid, y, (size_t)matrix->order);
}

static void whiten(sw_matrix *matrix, const sw_matrix *lower)
{
    const sw_descriptor square = describe(matrix);
    double scale = 1.0; /* pdsygst never changes it. */
    int info = 0;
    pdsygst_(&ONE, "L", &matrix->order, matrix->value, &ONE, &ONE, &square, lower->value, &ONE,
             &ONE, &square, &scale, &info, 1);
}

/* The least eigenpair comes in three steps. The grid reduces A to a tridiagonal T = Q'AQ, LAPACK
 * finds the least pair of T, which is small enough to be whole, and the grid multiplies its vector
 * by Q.
 *
 * ScaLAPACK's own drivers will not do. pdsyevr gives a wrong vector when it is asked for one pair.
 * pdsyevx gathers all of A on one rank of a group of two or three, and from an order of about
 * 46,300 the size of its workspace overflows, unreported. */
typedef struct eigen_work {
    double *diagonal, *below; /* Of T, whole. */
    double *scales;           /* Of the reflectors whose product is Q, by local columns. */
    double *part;             /* Of the vector, by local rows. */
    double *values, *reals;
    int *failures, *integers;
    int real_count;
} eigen_work;

/* Leaves T and the reflectors in the matrix. */
static bool reduce(sw_matrix *matrix, const eigen_work *work)
{
    const sw_descriptor square = describe(matrix);
    int info = 0;
    pdsytrd_("L", &matrix->order, matrix->value, &ONE, &ONE, &square, work->diagonal, work->below,
             work->scales, work->reals, &work->real_count, &info, 1);
    return info == 0;
}

static bool multiply_by_q(sw_matrix *matrix, const eigen_work *work)
{
    const sw_descriptor square = describe(matrix);
    sw_descriptor column = square;
    column.columns = 1;
    int info = 0;
    pdormtr_("L", "L", "N", &matrix->order, &ONE, matrix->value, &ONE, &ONE, &square, work->scales,
             work->part, &ONE, &ONE, &column, work->reals, &work->real_count, &info, 1, 1, 1);
    return info == 0;
}

enum { STEVX_WORK_A_ROW = 5 }; /* What dstevx takes, of reals and of integers. */

int sw_spread_eigen_workspace(sw_matrix *matrix)
{
    double reducing = 0.0;
    double multiplying = 0.0;
    (void)reduce(matrix, &(eigen_work){.reals = &reducing, .real_count = -1});
    (void)multiply_by_q(matrix, &(eigen_work){.reals = &multiplying, .real_count = -1});
    return (int)fmax(fmax(reducing, multiplying), STEVX_WORK_A_ROW * matrix->order);
}

static eigen_work allocate_work(sw_pool *pool, sw_matrix *matrix)
{
    const int m = matrix->order;
    const int real_count = sw_spread_eigen_workspace(matrix);
    return (eigen_work){.diagonal = SW_NEW(pool, double, m),
                        .below = SW_NEW(pool, double, m),
                        .scales = SW_NEW(pool, double, m),
                        .part = SW_NEW(pool, double, m),
                        .values = SW_NEW(pool, double, m),
                        .reals = SW_NEW(pool, double, real_count),
                        .failures = SW_NEW(pool, int, m),
                        .integers = SW_NEW(pool, int, (STEVX_WORK_A_ROW * m)),
                        .real_count = real_count};
}

/* The entries (i + down, i), on every member. */
static void gather_diagonal(const sw_matrix *matrix, int down, double *whole)
{
    for (int i = 0; i < matrix->order; i++)
        whole[i] = i + down < matrix->order && sw_grid_owns(matrix->grid, i + down, i)
                       ? matrix->value[sw_matrix_offset(matrix, i + down, i)]
                       : 0.0;
    sw_grid_sum(matrix->grid, whole, (size_t)matrix->order);
}

/* The first member solves for all, so that they cannot differ. */
static bool solve_tridiagonal(const sw_matrix *matrix, const eigen_work *work, double *vector)
{
    const sw_comm *const members = &matrix->grid->members;
    const int m = matrix->order;
    gather_diagonal(matrix, 0, work->diagonal);
    gather_diagonal(matrix, 1, work->below);
    int found = 0;
    bool solved =
        sw_comm_rank(members) == 0 &&
        LAPACKE_dstevx_work(LAPACK_COL_MAJOR, vector ? 'V' : 'N', 'I', m, work->diagonal,
                            work->below, 0.0, 0.0, 1, 1, 2.0 * DBL_MIN, &found, work->values,
                            vector, m, work->reals, work->integers, work->failures) == 0 &&
        found == 1;
    sw_comm_broadcast(members, 0, &solved, sizeof solved);
    sw_comm_broadcast(members, 0, work->values, sizeof *work->values);
    if (solved && vector)
        sw_comm_broadcast(members, 0, vector, (size_t)m * sizeof *vector);
    return solved;
}

/* From an eigenvector of T to one of A. The grid's first column holds it meanwhile. */
static bool carry_back(sw_matrix *matrix, const eigen_work *work, double *vector)
{
    const sw_grid *const grid = matrix->grid;
    for (int i = 0; i < matrix->rows; i++)
        work->part[i] = vector[sw_axis_global(grid->down, i)];
    const bool multiplied = multiply_by_q(matrix, work);
    memset(vector, 0, (size_t)matrix->order * sizeof *vector);
    for (int i = 0; grid->across.place == 0 && i < matrix->rows; i++)
        vector[sw_axis_global(grid->down, i)] = work->part[i];
    sw_grid_sum(grid, vector, (size_t)matrix->order);
    return multiplied;
}

/* ScaLAPACK gives every member the same `info`. */
static sw_status least_eigenpair(sw_context *context, sw_matrix *matrix, double *value,
                                 double *vector)
{
    sw_pool scratch = {0};
    const eigen_work work = allocate_work(&scratch, matrix);
    sw_status status =
        sw_comm_agree(context, &matrix->grid->members, sw_pool_status(context, &scratch));
    if (status == SW_OK) {
        const bool found = reduce(matrix, &work) && solve_tridiagonal(matrix, &work, vector) &&
                           (!vector || carry_back(matrix, &work, vector));
        *value = work.values[0];
        status = found ? SW_OK : SW_ERR_NUMERIC;
    }
    sw_pool_release(&scratch);
    return status;
}

const sw_matrix_backend sw_matrix_spread = {factor,   invert, sw_band_solve,
                                            multiply, whiten, least_eigenpair};

#endif
