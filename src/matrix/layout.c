/* A whole matrix is laid out as if on a grid of one place. */
#include "matrix/layout.h"

#include "comm/grid.h"

#include <cblas.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* Wider squares keep more of the grid's columns busy, but their work and memory are not shared. */
enum { MOST_TILES = 4 };

static const sw_axis ONE_PLACE = {.places = 1, .place = 0, .tile = 1 << 30};

static sw_axis down(const sw_grid *grid)
{
    return grid ? grid->down : ONE_PLACE;
}

static sw_axis across(const sw_grid *grid)
{
    return grid ? grid->across : ONE_PLACE;
}

const sw_grid *sw_grid_for_block(const sw_context *context, sw_block_kind kind, int order)
{
    const sw_grid *const grid = context->grid;
    return grid && kind != SW_BLOCK_DIAGONAL && order >= grid->least_order ? grid : NULL;
}

bool sw_grid_owns(const sw_grid *grid, int row, int column)
{
    return !grid || (sw_axis_owns(grid->down, row) && sw_axis_owns(grid->across, column));
}

void sw_grid_sum(const sw_grid *grid, double *values, size_t count)
{
    if (grid)
        sw_comm_sum_doubles(&grid->members, values, count);
}

int sw_band_width(const sw_matrix *factor)
{
    const sw_axis across = factor->grid->across;
    const int width = across.tile * (across.places < MOST_TILES ? across.places : MOST_TILES);
    return width < factor->order ? width : factor->order;
}

static size_t band_length(const sw_matrix *factor)
{
    return (size_t)factor->order * (size_t)sw_band_width(factor);
}

static size_t band_work_length(const sw_matrix *factor)
{
    return SW_BAND_VECTORS * (size_t)(factor->rows + factor->columns + sw_band_width(factor));
}

sw_matrix sw_matrix_new(sw_pool *pool, int order, const sw_grid *grid)
{
    sw_matrix matrix = {.order = order,
                        .grid = grid,
                        .rows = sw_axis_local(down(grid), order),
                        .columns = sw_axis_local(across(grid), order)};
    const size_t entries = (size_t)matrix.rows * (size_t)matrix.columns;
    if (grid && entries > INT_MAX) /* ScaLAPACK indexes a rank's part with 32 bits. */
        pool->refused = (double)entries * sizeof *matrix.value;
    else
        matrix.value = SW_NEW(pool, double, entries);
    if (grid) {
        matrix.work = SW_NEW(pool, double, band_work_length(&matrix));
        matrix.band = SW_NEW(pool, double, band_length(&matrix));
    }
    return matrix;
}

size_t sw_matrix_offset(const sw_matrix *matrix, int row, int column)
{
    if (matrix->grid) {
        row = sw_axis_local(matrix->grid->down, row);
        column = sw_axis_local(matrix->grid->across, column);
    }
    return (size_t)column * (size_t)matrix->rows + (size_t)row;
}

typedef struct span {
    size_t start, length;
} span;

/* The part of a local column in the lower triangle. Keeping to it halves the work, and leaves most
 * pages of a large matrix's upper triangle unmapped. */
static span lower_part(const sw_matrix *matrix, int column)
{
    const sw_grid *const grid = matrix->grid;
    const int first =
        grid ? sw_axis_local(grid->down, sw_axis_global(grid->across, column)) : column;
    return (span){(size_t)column * (size_t)matrix->rows + (size_t)first,
                  (size_t)(matrix->rows - first)};
}

void sw_matrix_zero(sw_matrix *matrix)
{
    for (int column = 0; column < matrix->columns; column++) {
        const span part = lower_part(matrix, column);
        memset(matrix->value + part.start, 0, part.length * sizeof *matrix->value);
    }
}

void sw_matrix_copy(sw_matrix *to, const sw_matrix *from)
{
    for (int column = 0; column < from->columns; column++) {
        const span part = lower_part(from, column);
        memcpy(to->value + part.start, from->value + part.start, part.length * sizeof *to->value);
    }
    if (from->grid)
        memcpy(to->band, from->band, band_length(from) * sizeof *to->band);
}

double sw_matrix_norm(const sw_matrix *matrix)
{
    double squares = 0.0;
    for (int column = 0; column < matrix->columns; column++) {
        const span part = lower_part(matrix, column);
        const double *const values = matrix->value + part.start;
        squares += cblas_ddot((int)part.length, values, 1, values, 1);
    }
    sw_grid_sum(matrix->grid, &squares, 1);
    return sqrt(squares);
}
