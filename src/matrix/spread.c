/* A matrix spread over a grid. */
#include "matrix/backend.h"

#if SW_SCALAPACK

#include "comm/grid.h"
#include "matrix/band.h"
#include "matrix/scalapack.h"

#include <cblas.h>
#include <float.h>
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

static void gather_first_column(const sw_matrix *matrix, double *whole)
{
    const sw_grid *const grid = matrix->grid;
    memset(whole, 0, (size_t)matrix->order * sizeof *whole);
    for (int i = 0; grid->across.place == 0 && i < matrix->rows; i++)
        whole[sw_axis_global(grid->down, i)] = matrix->value[i];
    sw_grid_sum(grid, whole, (size_t)matrix->order);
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

/* The arrays of pdsyevx. Of `vectors` it touches a column, or a few where eigenvalues tie. */
typedef struct eigen_work {
    sw_matrix vectors;
    double *values, *gaps, *reals;
    int *failures, *clusters, *integers;
    int real_count, integer_count;
} eigen_work;

/* Not pdsyevr, which gives a wrong vector when it is asked for one pair. */
static bool call_pdsyevx(sw_matrix *matrix, bool with_vector, const eigen_work *work)
{
    const sw_descriptor square = describe(matrix);
    const double zero = 0.0; /* No bounds on the value, and no reorthogonalisation. */
    const double tolerance = 2.0 * DBL_MIN;
    int values = 0;
    int vectors = 0;
    int info = 0;
    pdsyevx_(with_vector ? "V" : "N", "I", "L", &matrix->order, matrix->value, &ONE, &ONE, &square,
             &zero, &zero, &ONE, &ONE, &tolerance, &values, &vectors, work->values, &zero,
             work->vectors.value, &ONE, &ONE, &square, work->reals, &work->real_count,
             work->integers, &work->integer_count, work->failures, work->clusters, work->gaps,
             &info, 1, 1, 1);
    return info == 0 && values >= 1 && (!with_vector || vectors >= 1);
}

static sw_status allocate_work(sw_context *context, sw_pool *pool, sw_matrix *matrix,
                               bool with_vector, eigen_work *work)
{
    const sw_comm *const members = &matrix->grid->members;
    double reals[3] = {0}; /* A query broadcasts three of each. */
    int integers[3] = {0};
    *work = (eigen_work){.vectors = sw_matrix_new(pool, matrix->order, matrix->grid),
                         .values = SW_NEW(pool, double, matrix->order),
                         .gaps = SW_NEW(pool, double, members->size),
                         .failures = SW_NEW(pool, int, matrix->order),
                         .clusters = SW_NEW(pool, int, (2 * members->size))};
    SW_TRY(sw_comm_agree(context, members, sw_pool_status(context, pool)));
    eigen_work query = *work;
    query.reals = reals;
    query.integers = integers;
    query.real_count = query.integer_count = -1;
    (void)call_pdsyevx(matrix, with_vector, &query);
    work->real_count = (int)reals[0];
    work->integer_count = integers[0];
    work->reals = SW_NEW(pool, double, work->real_count);
    work->integers = SW_NEW(pool, int, work->integer_count);
    return sw_comm_agree(context, members, sw_pool_status(context, pool));
}

static sw_status least_eigenpair(sw_context *context, sw_matrix *matrix, double *value,
                                 double *vector)
{
    const sw_comm *const members = &matrix->grid->members;
    sw_pool scratch = {0};
    eigen_work work;
    sw_status status = allocate_work(context, &scratch, matrix, vector, &work);
    if (status == SW_OK)
        status = sw_comm_agree(context, members,
                               call_pdsyevx(matrix, vector, &work) ? SW_OK : SW_ERR_NUMERIC);
    if (status == SW_OK) {
        *value = work.values[0];
        sw_comm_broadcast(members, 0, value, sizeof *value);
        if (vector)
            gather_first_column(&work.vectors, vector);
    }
    sw_pool_release(&scratch);
    return status;
}

const sw_matrix_backend sw_matrix_spread = {factor,   invert, sw_band_solve,
                                            multiply, whiten, least_eigenpair};

#endif
