/* Reading a block entry by entry, and making a new one the same way. */
#ifndef SW_PREPARE_ENTRIES_H
#define SW_PREPARE_ENTRIES_H

#include "lmi/pencil.h"
#include "matrix/frame.h"

/* The stored coefficients of one entry. */
typedef struct sw_terms {
    int count;
    const double *value;
    const int32_t *index; /* NULL if value[k] belongs to variable k. */
} sw_terms;

static inline sw_terms sw_table_terms(const sw_table *table, size_t row)
{
    if (row >= table->rows || table->columns == 0)
        return (sw_terms){0};
    if (!table->start)
        return (sw_terms){table->columns, table->value + row * (size_t)table->columns, NULL};
    const size_t first = table->start[row];
    return (sw_terms){(int)(table->start[row + 1] - first), table->value + first,
                      table->index + first};
}

static inline sw_terms sw_block_terms(const sw_block *block, size_t entry)
{
    return sw_table_terms(&block->linear, entry);
}

static inline int sw_terms_variable(sw_terms terms, int k)
{
    return terms.index ? terms.index[k] : k;
}

/* sum[j] += factor * (the coefficient of variable j). */
void sw_terms_add(sw_terms terms, double factor, double *sum);

/* Whether any coefficient is nonzero. */
bool sw_terms_vary(sw_terms terms);

/* The entry at z, summed in extended precision. */
double sw_block_entry_at(const sw_block *block, size_t entry, const double *z);

/* This rank's entries at z. */
void sw_block_values(const sw_block *block, const double *z, double *values);

/* The lower triangle of the matrix with those entries. */
void sw_block_fill(const sw_block *block, const double *values, sw_matrix *matrix);

/* Of a matrix, whole on every rank. */
void sw_diagonal_of(const sw_matrix *matrix, double *diagonal);

/* Whether a block is one for the lanes kernel. */
bool sw_block_is_small(const sw_block *block);

/* The sum of the blocks' orders. An "index" counts the rows of all blocks in turn. */
size_t sw_pencil_order(const sw_pencil *pencil);

/* The diagonal of F(z), by index, whole on every rank. */
void sw_pencil_diagonal(const sw_pencil *pencil, const double *z, double *diagonal);

/* sw_memory_require() for so many doubles, agreed over this rank's group. */
sw_status sw_group_require(sw_context *context, double doubles);

typedef struct sw_draft_entry {
    int row, column;
    double constant;
    double *linear; /* A coefficient for each variable. */
} sw_draft_entry;

/* Describes candidate number `candidate` in *entry, which comes zeroed. May be asked twice. */
typedef void sw_draft_fn(void *data, size_t candidate, sw_draft_entry *entry);

typedef struct sw_draft {
    sw_block shape; /* Its kind, order and grid. */
    int variables;
    size_t candidates;
    sw_draft_fn *describe;
    void *data;
    bool dense; /* Make the table dense, however few its nonzeros. */
} sw_draft;

/* Describes an entry of `block` as it stands. */
void sw_draft_copy(const sw_block *block, size_t source, sw_draft_entry *entry);

/* A block of the candidates that are not zero: those that vary, then the others. Each part goes
 * by rows in a small block, as the lanes kernel packs it, and otherwise by columns, as sw_matrix
 * does. Collective over the group. */
sw_status sw_block_build(sw_context *context, sw_pool *pool, const sw_draft *draft, sw_block *out);

#endif
