/* Two passes over the candidates: the first counts and orders those that are not zero, and the
 * second stores them in arrays of the exact size. */
#include "lmi/block_spec.h"

#include "core/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The largest order that oracle/plan.c gives to the lanes kernel unasked. */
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

void sw_entry_spec_copy(const sw_block *block, size_t source, sw_entry_spec *entry)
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

static sw_entry_spec describe(const sw_block_spec *spec, size_t candidate, double *linear)
{
    memset(linear, 0, (size_t)spec->variables * sizeof *linear);
    sw_entry_spec entry = {.linear = linear};
    spec->describe(spec->data, candidate, &entry);
    return entry;
}

static void take_survey(const sw_block_spec *spec, double *linear, survey *found)
{
    const bool by_rows = sw_block_is_small(&spec->shape);
    bool sorted = true;
    for (size_t candidate = 0; candidate < spec->candidates; candidate++) {
        const sw_entry_spec entry = describe(spec, candidate, linear);
        size_t nonzeros = 0;
        for (int j = 0; j < spec->variables; j++)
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

static sw_block allocate(sw_pool *pool, const sw_block_spec *spec, const survey *found)
{
    sw_block block = {.kind = spec->shape.kind,
                      .order = spec->shape.order,
                      .grid = spec->shape.grid,
                      .entries = found->entries,
                      .row = SW_NEW(pool, int32_t, found->entries),
                      .column = SW_NEW(pool, int32_t, found->entries),
                      .constant = SW_NEW(pool, double, found->entries),
                      .linear = {.rows = found->varying, .columns = spec->variables},
                      .added_rows = spec->shape.added_rows,
                      .bound_rows = spec->shape.bound_rows};
    size_t stored = found->varying * (size_t)spec->variables;
    if (!spec->dense &&
        sw_row_matrix_prefers_sparse(found->varying, spec->variables, found->nonzeros)) {
        stored = found->nonzeros;
        block.linear.start = SW_NEW(pool, size_t, found->varying + 1);
        block.linear.index = SW_NEW(pool, int32_t, stored);
    }
    block.linear.value = SW_NEW(pool, double, stored);
    return block;
}

static void store_row(sw_row_matrix *coefficients, size_t row, const double *linear)
{
    const size_t columns = (size_t)coefficients->columns;
    if (!coefficients->start) {
        memcpy(coefficients->value + row * columns, linear, columns * sizeof *linear);
        return;
    }
    size_t next = coefficients->start[row];
    for (int j = 0; j < coefficients->columns; j++)
        if (linear[j] != 0.0) {
            coefficients->index[next] = j;
            coefficients->value[next++] = linear[j];
        }
    coefficients->start[row + 1] = next;
}

static sw_status build(sw_context *context, sw_pool *pool, sw_pool *scratch,
                       const sw_block_spec *spec, sw_block *out)
{
    double *const linear = SW_NEW(scratch, double, spec->variables);
    survey found = {.places = SW_NEW(scratch, place, spec->candidates)};
    SW_TRY(sw_group_status(context, scratch));
    take_survey(spec, linear, &found);
    sw_block block = allocate(pool, spec, &found);
    SW_TRY(sw_group_status(context, pool));

    for (size_t e = 0; e < found.entries; e++) {
        const sw_entry_spec entry = describe(spec, found.places[e].candidate, linear);
        block.row[e] = entry.row;
        block.column[e] = entry.column;
        block.constant[e] = entry.constant;
        if (e < found.varying)
            store_row(&block.linear, e, linear);
    }
    *out = block;
    return SW_OK;
}

sw_status sw_block_build(sw_context *context, sw_pool *pool, const sw_block_spec *spec,
                         sw_block *out)
{
    sw_pool scratch = {0};
    const sw_status status = build(context, pool, &scratch, spec, out);
    sw_pool_release(&scratch);
    return status;
}
