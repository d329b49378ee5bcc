/* Until a sparse block is finished, the index of each coefficient holds twice its variable, plus
 * one for a term that came from the upper triangle. */
#include "lmi/filler.h"

#include <stdlib.h>

enum { LOOK_AHEAD = 16 /* rows */ };

static bool is_sparse(const sw_filler *filler)
{
    const sw_row_matrix *const coefficients = &filler->block->linear;
    return coefficients->rows > 0 &&
           sw_row_matrix_prefers_sparse(coefficients->rows, coefficients->columns, filler->terms);
}

double sw_filler_plan(sw_filler *filler, sw_cell *cells, size_t count)
{
    sw_block *const block = filler->block;
    filler->cells = cells;
    for (; block->entries < count; block->entries++) {
        const sw_cell *const cell = &cells[block->entries];
        if (sw_cell_column(cell) >= filler->offset + block->order)
            break;
        filler->terms += cell->terms;
        block->linear.rows += cell->terms > 0;
    }
    const double rows = (double)block->linear.rows;
    const double coefficients =
        is_sparse(filler)
            ? (double)filler->terms * (sizeof(double) + sizeof(int32_t)) + rows * sizeof(size_t)
            : rows * block->linear.columns * sizeof(double);
    return coefficients + (double)block->entries * (sizeof(double) + 2 * sizeof(int32_t));
}

static void number_cells(sw_filler *filler)
{
    sw_block *const block = filler->block;
    size_t *const start = block->linear.start;
    size_t touched = 0;
    size_t untouched = block->linear.rows;
    for (size_t i = 0; i < block->entries; i++) {
        sw_cell *const cell = &filler->cells[i];
        const size_t e = cell->terms ? touched++ : untouched++;
        cell->entry = (uint32_t)e;
        block->row[e] = sw_cell_row(cell) - filler->offset;
        block->column[e] = sw_cell_column(cell) - filler->offset;
        if (start && cell->terms)
            start[e + 1] = start[e] + cell->terms;
    }
}

void sw_filler_allocate(sw_filler *filler, sw_pool *pool, sw_pool *scratch)
{
    sw_block *const block = filler->block;
    sw_row_matrix *const coefficients = &block->linear;
    const bool sparse = is_sparse(filler);
    const size_t dense_values = sparse ? 0 : coefficients->rows * (size_t)coefficients->columns;
    block->row = SW_NEW(pool, int32_t, block->entries);
    block->column = SW_NEW(pool, int32_t, block->entries);
    block->constant = SW_NEW(pool, double, block->entries);
    coefficients->value = SW_NEW(pool, double, sparse ? filler->terms : dense_values);
    if (sparse) {
        coefficients->index = SW_NEW(pool, int32_t, filler->terms);
        coefficients->start = SW_NEW(pool, size_t, coefficients->rows + 1);
    }
    if (scratch)
        filler->given = SW_NEW(scratch, uint8_t, (block->entries + dense_values) / 4 + 1);
    if (block->row && block->column)
        number_cells(filler);
}

/* Stores a term in *value, whose marks are the `mark`th pair of bits in `given`. */
static bool store_once(uint8_t *given, size_t mark, const sw_term *term, double *value)
{
    if (given) {
        const unsigned shift = 2 * (unsigned)(mark % 4);
        const unsigned side = term->mirrored ? 2U : 1U;
        const unsigned earlier = (unsigned)given[mark / 4] >> shift & 3U;
        if (earlier && ((earlier & side) || *value != term->value))
            return false;
        given[mark / 4] |= (uint8_t)(side << shift);
    }
    *value = term->value + 0.0; /* Never -0. */
    return true;
}

bool sw_filler_store(sw_filler *filler, sw_cell *cell, const sw_term *term)
{
    sw_block *const block = filler->block;
    sw_row_matrix *const coefficients = &block->linear;
    const size_t e = cell->entry;
    if (term->matrix == 0)
        return store_once(filler->given, e, term, &block->constant[e]);
    const int variable = term->matrix - 1;
    const size_t left = cell->terms--;
    if (!coefficients->start) {
        const size_t at = e * (size_t)coefficients->columns + (size_t)variable;
        /* A file lists one variable at a time, a stride that the processor does not foresee. */
        if (e + LOOK_AHEAD < coefficients->rows)
            __builtin_prefetch(
                &coefficients->value[at + LOOK_AHEAD * (size_t)coefficients->columns], 1);
        return store_once(filler->given, block->entries + at, term, &coefficients->value[at]);
    }
    const size_t at = coefficients->start[e + 1] - left;
    coefficients->index[at] = 2 * variable + term->mirrored;
    coefficients->value[at] = term->value;
    return true;
}

typedef struct coefficient {
    int32_t index;
    double value;
} coefficient;

static int compare_indices(const void *left, const void *right)
{
    return ((const coefficient *)left)->index - ((const coefficient *)right)->index;
}

static sw_status sort_row(sw_context *context, int32_t *index, double *value, size_t count)
{
    size_t ordered = 1;
    while (ordered < count && index[ordered - 1] <= index[ordered])
        ordered++;
    if (ordered >= count)
        return SW_OK;
    coefficient *const row = malloc(count * sizeof *row);
    if (!row)
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    for (size_t i = 0; i < count; i++)
        row[i] = (coefficient){index[i], value[i]};
    qsort(row, count, sizeof *row, compare_indices);
    for (size_t i = 0; i < count; i++) {
        index[i] = row[i].index;
        value[i] = row[i].value;
    }
    free(row);
    return SW_OK;
}

sw_status sw_filler_finish(sw_context *context, sw_filler *filler, sw_term *clash)
{
    const sw_block *const block = filler->block;
    const sw_row_matrix *const coefficients = &block->linear;
    size_t at = 0;
    size_t kept = 0;
    for (size_t e = 0; coefficients->start && e < coefficients->rows; e++) {
        const size_t end = coefficients->start[e + 1];
        SW_TRY(sort_row(context, coefficients->index + at, coefficients->value + at, end - at));
        for (coefficient last = {-2, 0.0}; at < end; at++) {
            const coefficient next = {coefficients->index[at], coefficients->value[at]};
            const bool repeats = next.index / 2 == last.index / 2;
            if (repeats && (next.index == last.index || next.value != last.value)) {
                clash->matrix = next.index / 2 + 1;
                clash->row = block->row[e];
                clash->column = block->column[e];
                return SW_ERR_INPUT;
            }
            if (!repeats && next.value != 0.0) {
                coefficients->index[kept] = next.index / 2;
                coefficients->value[kept++] = next.value;
            }
            last = next;
        }
        coefficients->start[e + 1] = kept;
    }
    return SW_OK;
}

static size_t row_nonzeros(const sw_row_matrix *coefficients, size_t row)
{
    if (coefficients->start)
        return coefficients->start[row + 1] - coefficients->start[row];
    const double *const value = coefficients->value + row * (size_t)coefficients->columns;
    size_t nonzeros = 0;
    for (int column = 0; column < coefficients->columns; column++)
        nonzeros += value[column] != 0.0;
    return nonzeros;
}

bool sw_filler_is_tidy(const sw_filler *filler)
{
    const sw_block *const block = filler->block;
    const sw_row_matrix *const coefficients = &block->linear;
    size_t nonzeros = 0;
    for (size_t e = 0; e < block->entries; e++) {
        const size_t count = e < coefficients->rows ? row_nonzeros(coefficients, e) : 0;
        if (count == 0 && (e < coefficients->rows || block->constant[e] == 0.0))
            return false;
        nonzeros += count;
    }
    return coefficients->rows == 0 ||
           sw_row_matrix_prefers_sparse(coefficients->rows, coefficients->columns, nonzeros) ==
               is_sparse(filler);
}
