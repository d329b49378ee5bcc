#include "oracle/blas/block.h"

#include "lmi/entries.h"

#include <string.h>

/* A listed entry costs about as much in a product as this many cells of a square matrix. */
enum { CELLS_AN_ENTRY = 16 };

sw_blas_block sw_blas_block_new(sw_pool *pool, const sw_pencil *pencil, int index,
                                const sw_oracle_plan *plan)
{
    const sw_block *const source = &pencil->blocks[index];
    const int m = source->order;
    const size_t count = source->linear.rows;
    double group_count = (double)count;
    sw_grid_sum(source->grid, &group_count, 1);
    sw_blas_block block = {
        .source = source,
        .index = index,
        .count = count,
        .sparse = CELLS_AN_ENTRY * group_count <= (double)m * m,
        .terms = SW_NEW(pool, double, (size_t)((plan->degree + 1) * plan->width) * count),
        .width = plan->width,
        .factors = SW_NEW(pool, sw_matrix, plan->width),
        .direction = sw_matrix_new(pool, m, source->grid),
        .row_offset = SW_NEW(pool, size_t, m),
        .column_offset = SW_NEW(pool, size_t, m)};
    if (!block.factors || !block.row_offset || !block.column_offset)
        return block;
    for (int lane = 0; lane < plan->width; lane++)
        block.factors[lane] = sw_matrix_new(pool, m, source->grid);
    for (int i = 0; i < m; i++) {
        block.row_offset[i] = sw_matrix_offset(&block.direction, i, 0);
        block.column_offset[i] = sw_matrix_offset(&block.direction, 0, i);
    }
    return block;
}

static size_t offset(const sw_blas_block *block, size_t entry)
{
    return block->row_offset[block->source->row[entry]] +
           block->column_offset[block->source->column[entry]];
}

static void fill(const sw_blas_block *block, double scale, const double *values, sw_matrix *matrix)
{
    sw_matrix_zero(matrix);
    for (size_t e = 0; e < block->count; e++)
        matrix->value[offset(block, e)] = scale * values[e];
}

bool sw_blas_factor(sw_blas_block *block, int lane, const double *values)
{
    sw_matrix *const factor = &block->factors[lane];
    fill(block, 1.0, values, factor);
    for (size_t e = block->count; e < block->source->entries; e++)
        factor->value[offset(block, e)] = block->source->constant[e];
    return sw_matrix_factor(factor);
}

void sw_blas_set_direction(sw_blas_block *block, double scale, const double *values)
{
    fill(block, scale, values, &block->direction);
}

void sw_blas_multiply(const sw_blas_block *block, const double *values, const double *x, double *y)
{
    const sw_block *const source = block->source;
    memset(y, 0, (size_t)source->order * sizeof *y);
    for (size_t e = 0; e < block->count; e++) {
        const int32_t row = source->row[e];
        const int32_t column = source->column[e];
        y[row] += values[e] * x[column];
        if (row != column)
            y[column] += values[e] * x[row];
    }
    sw_grid_sum(source->grid, y, (size_t)source->order);
}

static double form_weight(const sw_block *source, size_t entry, const double *u)
{
    return sw_entry_copies(source, entry) * u[source->row[entry]] * u[source->column[entry]];
}

void sw_blas_form_weights(const sw_blas_block *block, const double *u, double *weights)
{
    for (size_t e = 0; e < block->count; e++)
        weights[e] = form_weight(block->source, e, u);
}

void sw_blas_trace_weights(sw_blas_block *block, int lane, double *weights)
{
    sw_matrix *const inverse = &block->factors[lane];
    const double power = sw_block_det_power(block->source);
    sw_matrix_invert(inverse);
    for (size_t e = 0; e < block->count; e++)
        weights[e] = power * sw_entry_copies(block->source, e) * inverse->value[offset(block, e)];
}

double sw_blas_constant_form(const sw_blas_block *block, const double *u)
{
    double sum = 0.0;
    for (size_t e = block->count; e < block->source->entries; e++)
        sum += form_weight(block->source, e, u) * block->source->constant[e];
    return sum;
}
