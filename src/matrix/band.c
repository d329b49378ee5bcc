/* A Lanczos step is mostly two solves, and on a small grid pdtrsv is hardly faster than one rank.
 * Here the members share the product with the panel below each square, add up a few hundred
 * numbers, and all solve with the square themselves. So the solution needs no gathering either. */
#include "matrix/band.h"

#include "comm/grid.h"
#include "matrix/triangle.h"

#include <cblas.h>
#include <string.h>

typedef struct range {
    int first, end;
} range;

/* The indices of a square, and this rank's rows and columns among them. */
typedef struct square {
    int first, order;
    range rows, columns;
    double *value; /* order x order */
} square;

static square square_at(const sw_matrix *factor, int first)
{
    const sw_grid *const grid = factor->grid;
    const int width = sw_band_width(factor);
    const int end = first + width < factor->order ? first + width : factor->order;
    return (square){first,
                    end - first,
                    {sw_axis_local(grid->down, first), sw_axis_local(grid->down, end)},
                    {sw_axis_local(grid->across, first), sw_axis_local(grid->across, end)},
                    factor->band + (size_t)first * (size_t)width};
}

double sw_band_pivot(const sw_matrix *factor, int index)
{
    const int within = index % sw_band_width(factor);
    const square at = square_at(factor, index - within);
    return at.value[within * at.order + within];
}

static const double *local_column(const sw_matrix *factor, int column)
{
    return factor->value + (size_t)column * (size_t)factor->rows;
}

void sw_band_gather(sw_matrix *factor)
{
    const sw_grid *const grid = factor->grid;
    for (int first = 0; first < factor->order; first += sw_band_width(factor)) {
        const square at = square_at(factor, first);
        const size_t cells = (size_t)at.order * (size_t)at.order;
        memset(at.value, 0, cells * sizeof *at.value);
        for (int j = at.columns.first; j < at.columns.end; j++) {
            const int column = sw_axis_global(grid->across, j);
            double *const to = at.value + (size_t)(column - first) * (size_t)at.order;
            for (int i = sw_axis_local(grid->down, column); i < at.rows.end; i++)
                to[sw_axis_global(grid->down, i) - first] = local_column(factor, j)[i];
        }
        sw_grid_sum(grid, at.value, cells);
    }
}

/* Some of the vectors of a solve, with the scratch for them: the solution, or the sums that are
 * still to be taken from it, by this rank's rows and by its columns. All are stored by rows. */
typedef struct sweep {
    const sw_matrix *factor;
    bool transposed;
    int count, stride;
    double *x;
    double *by_row, *by_column, *sum;
} sweep;

static double *row_of(double *array, int row, int stride)
{
    return array + (size_t)row * (size_t)stride;
}

static void pick(const sweep *job, sw_axis axis, range local, double *part)
{
    for (int i = local.first; i < local.end; i++) {
        const double *const from = row_of(job->x, sw_axis_global(axis, i), job->stride);
        for (int k = 0; k < job->count; k++)
            row_of(part, i, job->count)[k] = from[k];
    }
}

/* Takes the sum of the members' `part`s from the square's rows of x. */
static void subtract(const sweep *job, const square *at, sw_axis axis, range local, double *part)
{
    const int count = job->count;
    const size_t cells = (size_t)at->order * (size_t)count;
    memset(job->sum, 0, cells * sizeof *job->sum);
    for (int i = local.first; i < local.end; i++) {
        double *const to = row_of(job->sum, sw_axis_global(axis, i) - at->first, count);
        for (int k = 0; k < count; k++)
            to[k] = row_of(part, i, count)[k];
    }
    sw_grid_sum(job->factor->grid, job->sum, cells);
    for (int i = 0; i < at->order; i++)
        for (int k = 0; k < count; k++)
            row_of(job->x, at->first + i, job->stride)[k] -= row_of(job->sum, i, count)[k];
}

/* by_row += P by_column, or by_column += P' by_row, for this rank's part P of the panel below a
 * square. */
static void add_panel(const sweep *job, const square *at)
{
    const sw_matrix *const factor = job->factor;
    const int rows = factor->rows - at->rows.end;
    const int columns = at->columns.end - at->columns.first;
    if (rows == 0 || columns == 0)
        return;
    const bool up = job->transposed;
    const int count = job->count;
    const double *const panel = local_column(factor, at->columns.first) + at->rows.end;
    double *const below = row_of(job->by_row, at->rows.end, count);
    double *const beside = row_of(job->by_column, at->columns.first, count);
    const double *const from = up ? below : beside;
    double *const to = up ? beside : below;
    if (count == 1)
        cblas_dgemv(CblasColMajor, up ? CblasTrans : CblasNoTrans, rows, columns, 1.0, panel,
                    factor->rows, from, 1, 1.0, to, 1);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, up ? CblasNoTrans : CblasTrans, count,
                    up ? columns : rows, up ? rows : columns, 1.0, from, count, panel, factor->rows,
                    1.0, to, count);
}

static void solve_square(const sweep *job, const square *at)
{
    sw_triangle_solve(at->order, at->value, job->transposed, job->count,
                      row_of(job->x, at->first, job->stride), job->stride);
}

static void sweep_down(const sweep *job)
{
    const sw_matrix *const factor = job->factor;
    memset(job->by_row, 0, (size_t)(factor->rows * job->count) * sizeof *job->by_row);
    for (int first = 0; first < factor->order; first += sw_band_width(factor)) {
        const square at = square_at(factor, first);
        if (first > 0)
            subtract(job, &at, factor->grid->down, at.rows, job->by_row);
        solve_square(job, &at);
        pick(job, factor->grid->across, at.columns, job->by_column);
        add_panel(job, &at);
    }
}

static void sweep_up(const sweep *job)
{
    const sw_matrix *const factor = job->factor;
    const int width = sw_band_width(factor);
    const int last = (factor->order - 1) / width * width;
    memset(job->by_column, 0, (size_t)(factor->columns * job->count) * sizeof *job->by_column);
    for (int first = last; first >= 0; first -= width) {
        const square at = square_at(factor, first);
        add_panel(job, &at);
        if (first < last)
            subtract(job, &at, factor->grid->across, at.columns, job->by_column);
        solve_square(job, &at);
        pick(job, factor->grid->down, at.rows, job->by_row);
    }
}

void sw_band_solve(const sw_matrix *factor, bool transposed, int count, double *x)
{
    for (int first = 0; first < count; first += SW_BAND_VECTORS) {
        const int some = count - first < SW_BAND_VECTORS ? count - first : SW_BAND_VECTORS;
        double *const vectors = x + first;
        const sweep job = {.factor = factor,
                           .transposed = transposed,
                           .count = some,
                           .stride = count,
                           .x = vectors,
                           .by_row = factor->work,
                           .by_column = row_of(factor->work, factor->rows, some),
                           .sum = row_of(factor->work, factor->rows + factor->columns, some)};
        (transposed ? sweep_up : sweep_down)(&job);
    }
}
