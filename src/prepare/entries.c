#include "prepare/entries.h"

#include "core/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SMALL_ORDER = 400 };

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

void sw_block_values(const sw_block *block, const double *z, double *values)
{
    sw_table_apply(&block->linear, 1, 1, z, values);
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

bool sw_block_is_small(const sw_block *block)
{
    return block->kind == SW_BLOCK_DIAGONAL ||
           (!block->grid && block->order <= LARGEST_SMALL_ORDER);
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

sw_status sw_group_require(sw_context *context, double doubles)
{
    return sw_group_agree(
        context, sw_memory_require(context, doubles * sizeof(double), "preparing the body"));
}

void sw_draft_copy(const sw_block *block, size_t source, sw_draft_entry *entry)
{
    entry->row = block->row[source];
    entry->column = block->column[source];
    entry->constant = block->constant[source];
    sw_terms_add(sw_block_terms(block, source), 1.0, entry->linear);
}

/* A candidate that is kept. Keys rise in the order of the block's entries. */
typedef struct place {
    uint64_t key;
    size_t candidate;
} place;

typedef struct survey {
    place *places;
    size_t entries, varying, nonzeros;
} survey;

static int compare_places(const void *left, const void *right)
{
    const uint64_t a = ((const place *)left)->key;
    const uint64_t b = ((const place *)right)->key;
    return (a > b) - (a < b);
}

static sw_draft_entry describe(const sw_draft *draft, size_t candidate, double *linear)
{
    memset(linear, 0, (size_t)draft->variables * sizeof *linear);
    sw_draft_entry entry = {.linear = linear};
    draft->describe(draft->data, candidate, &entry);
    return entry;
}

static void take_survey(const sw_draft *draft, double *linear, survey *found)
{
    const bool by_rows = sw_block_is_small(&draft->shape);
    bool sorted = true;
    for (size_t candidate = 0; candidate < draft->candidates; candidate++) {
        const sw_draft_entry entry = describe(draft, candidate, linear);
        size_t nonzeros = 0;
        for (int j = 0; j < draft->variables; j++)
            nonzeros += linear[j] != 0.0;
        if (nonzeros == 0 && entry.constant == 0.0)
            continue;
        const uint64_t major = (uint64_t)(by_rows ? entry.row : entry.column);
        const uint64_t minor = (uint64_t)(by_rows ? entry.column : entry.row);
        const uint64_t key = (uint64_t)(nonzeros == 0) << 63 | major << 32 | minor;
        sorted &= found->entries == 0 || found->places[found->entries - 1].key < key;
        found->places[found->entries++] = (place){key, candidate};
        found->varying += nonzeros > 0;
        found->nonzeros += nonzeros;
    }
    if (!sorted)
        qsort(found->places, found->entries, sizeof *found->places, compare_places);
}

static sw_block allocate(sw_pool *pool, const sw_draft *draft, const survey *found)
{
    sw_block block = {.kind = draft->shape.kind,
                      .order = draft->shape.order,
                      .grid = draft->shape.grid,
                      .entries = found->entries,
                      .row = SW_NEW(pool, int32_t, found->entries),
                      .column = SW_NEW(pool, int32_t, found->entries),
                      .constant = SW_NEW(pool, double, found->entries),
                      .linear = {.rows = found->varying, .columns = draft->variables}};
    size_t stored = found->varying * (size_t)draft->variables;
    if (!draft->dense &&
        sw_table_prefers_sparse(found->varying, draft->variables, found->nonzeros)) {
        stored = found->nonzeros;
        block.linear.start = SW_NEW(pool, size_t, found->varying + 1);
        block.linear.index = SW_NEW(pool, int32_t, stored);
    }
    block.linear.value = SW_NEW(pool, double, stored);
    return block;
}

static void store_row(sw_table *table, size_t row, const double *linear)
{
    const size_t columns = (size_t)table->columns;
    if (!table->start) {
        memcpy(table->value + row * columns, linear, columns * sizeof *linear);
        return;
    }
    size_t next = table->start[row];
    for (int j = 0; j < table->columns; j++)
        if (linear[j] != 0.0) {
            table->index[next] = j;
            table->value[next++] = linear[j];
        }
    table->start[row + 1] = next;
}

static sw_status build(sw_context *context, sw_pool *pool, sw_pool *scratch, const sw_draft *draft,
                       sw_block *out)
{
    double *const linear = SW_NEW(scratch, double, draft->variables);
    survey found = {.places = SW_NEW(scratch, place, draft->candidates)};
    SW_TRY(sw_group_status(context, scratch));
    take_survey(draft, linear, &found);
    sw_block block = allocate(pool, draft, &found);
    SW_TRY(sw_group_status(context, pool));

    for (size_t e = 0; e < found.entries; e++) {
        const sw_draft_entry entry = describe(draft, found.places[e].candidate, linear);
        block.row[e] = entry.row;
        block.column[e] = entry.column;
        block.constant[e] = entry.constant;
        if (e < found.varying)
            store_row(&block.linear, e, linear);
    }
    *out = block;
    return SW_OK;
}

sw_status sw_block_build(sw_context *context, sw_pool *pool, const sw_draft *draft, sw_block *out)
{
    sw_pool scratch = {0};
    const sw_status status = build(context, pool, &scratch, draft, out);
    sw_pool_release(&scratch);
    return status;
}
