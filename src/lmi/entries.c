#include "lmi/entries.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

void sw_terms_add(sw_terms terms, double factor, double *sum)
{
    if (terms.index)
        for (int k = 0; k < terms.count; k++)
            sum[terms.index[k]] += factor * terms.value[k];
    else if (terms.count > 0)
        cblas_daxpy(terms.count, factor, terms.value, 1, sum, 1);
}

bool sw_terms_vary(sw_terms terms)
{
    for (int k = 0; k < terms.count; k++)
        if (terms.value[k] != 0.0)
            return true;
    return false;
}

double sw_block_entry_at(const sw_block *block, size_t entry, const double *z)
{
    const sw_terms terms = sw_block_terms(block, entry);
    long double sum = (long double)block->constant[entry];
    for (int k = 0; k < terms.count; k++)
        sum += (long double)terms.value[k] * (long double)z[sw_terms_variable(terms, k)];
    return (double)sum;
}

double sw_block_entry_size(const sw_block *block, size_t entry, const double *z)
{
    const sw_terms terms = sw_block_terms(block, entry);
    double size = fabs(block->constant[entry]);
    for (int k = 0; k < terms.count; k++)
        size += fabs(terms.value[k] * z[sw_terms_variable(terms, k)]);
    return size;
}

void sw_block_values(const sw_block *block, const double *z, double *values)
{
    sw_row_matrix_apply(&block->linear, 1, 1, z, values);
    for (size_t e = 0; e < block->entries; e++)
        values[e] = block->constant[e] + (e < block->linear.rows ? values[e] : 0.0);
}

void sw_block_fill(const sw_block *block, const double *values, sw_matrix *matrix)
{
    sw_matrix_zero(matrix);
    for (size_t e = 0; e < block->entries; e++)
        matrix->value[sw_matrix_offset(matrix, block->row[e], block->column[e])] = values[e];
}

void sw_diagonal_of(const sw_matrix *matrix, double *diagonal)
{
    for (int i = 0; i < matrix->order; i++)
        diagonal[i] =
            sw_grid_owns(matrix->grid, i, i) ? matrix->value[sw_matrix_offset(matrix, i, i)] : 0.0;
    sw_grid_sum(matrix->grid, diagonal, (size_t)matrix->order);
}

size_t sw_pencil_order(const sw_pencil *pencil)
{
    size_t order = 0;
    for (int b = 0; b < pencil->block_count; b++)
        order += (size_t)pencil->blocks[b].order;
    return order;
}

void sw_pencil_diagonal(const sw_pencil *pencil, const double *z, double *diagonal)
{
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        memset(diagonal, 0, (size_t)block->order * sizeof *diagonal);
        for (size_t e = 0; e < block->entries; e++)
            if (block->row[e] == block->column[e])
                diagonal[block->row[e]] = sw_block_entry_at(block, e, z);
        sw_grid_sum(block->grid, diagonal, (size_t)block->order);
        diagonal += block->order;
    }
}
