#include "prepare/draft.h"

#include "core/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SMALL_ORDER = 400 };

bool sw_block_is_small(const sw_block *block)
{
    return block->kind == SW_BLOCK_DIAGONAL ||
           (!block->grid && block->order <= LARGEST_SMALL_ORDER);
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
