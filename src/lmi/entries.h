/* Reading a block entry by entry. */
#ifndef SW_LMI_ENTRIES_H
#define SW_LMI_ENTRIES_H

#include "lmi/pencil.h"

/* The stored coefficients of one entry. */
typedef struct sw_terms {
    int count;
    const double *value;
    const int32_t *index; /* NULL if value[k] belongs to variable k. */
} sw_terms;

static inline sw_terms sw_row_matrix_terms(const sw_row_matrix *coefficients, size_t row)
{
    if (row >= coefficients->rows || coefficients->columns == 0)
        return (sw_terms){0};
    if (!coefficients->start)
        return (sw_terms){coefficients->columns,
                          coefficients->value + row * (size_t)coefficients->columns, NULL};
    const size_t first = coefficients->start[row];
    return (sw_terms){(int)(coefficients->start[row + 1] - first), coefficients->value + first,
                      coefficients->index + first};
}

static inline sw_terms sw_block_terms(const sw_block *block, size_t entry)
{
    return sw_row_matrix_terms(&block->linear, entry);
}

static inline int sw_terms_variable(sw_terms terms, int k)
{
    return terms.index ? terms.index[k] : k;
}

/* An entry below the diagonal stands for its mirror image too. */
static inline int sw_entry_copies(const sw_block *block, size_t entry)
{
    return block->row[entry] == block->column[entry] ? 1 : 2;
}

/* sum[j] += factor * (the coefficient of variable j). */
void sw_terms_add(sw_terms terms, double factor, double *sum);

/* Whether any coefficient is nonzero. */
bool sw_terms_vary(sw_terms terms);

/* The entry at z, summed in extended precision. */
double sw_block_entry_at(const sw_block *block, size_t entry, const double *z);

/* The sum of the absolute values of its terms at z, by which to judge its roundoff. */
double sw_block_entry_size(const sw_block *block, size_t entry, const double *z);

/* This rank's entries at z. */
void sw_block_values(const sw_block *block, const double *z, double *values);

/* The lower triangle of the matrix with those entries. */
void sw_block_fill(const sw_block *block, const double *values, sw_matrix *matrix);

/* Of a matrix, whole on every rank. */
void sw_diagonal_of(const sw_matrix *matrix, double *diagonal);

/* The sum of the blocks' orders. An "index" counts the rows of all blocks in turn. */
size_t sw_pencil_order(const sw_pencil *pencil);

/* The diagonal of F(z), by index, whole on every rank. */
void sw_pencil_diagonal(const sw_pencil *pencil, const double *z, double *diagonal);

#endif
