/* Each block is written out in the split variables. One that needs no hidden variable stays with
 * the ordinary kernels, which answer for it in a small share of the time. */
#include "prepare/shadow_blocks.h"

#include "core/memory.h"
#include "lmi/block_spec.h"
#include "prepare/rounded_pencil.h"
#include "projection/build.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The variables reach 1 within the body, where the diagonal is about 1. So a smaller coefficient is
 * the rounding error of a zero, or moves no wall by more than the solvers' tolerance. */
static const double NEGLIGIBLE = 1e-13;

/* The tables, the echelon form and the barrier of the hidden variables each take a copy. */
static const double TABLE_COPIES = 5.0;

typedef struct sorter {
    sw_context *context;
    sw_pool *scratch;
    const sw_pencil *source;
    const sw_split *split;
    double **tables; /* By block: for each entry, its visible and then its hidden coefficients. */
    const sw_block *rows; /* The diagonal block, or NULL. */
    bool *hides;          /* By block, */
    bool *row_hides;      /* and by entry of `rows`. */

    const sw_block *block; /* The one that is being described, and the entries that it keeps. */
    size_t *kept;
} sorter;

static size_t width(const sorter *work)
{
    return (size_t)work->split->visible + (size_t)work->split->hidden;
}

static const double *coefficients(const sorter *work, const sw_block *block, size_t entry)
{
    return work->tables[block - work->source->blocks] + entry * width(work);
}

static sw_status write_out(sorter *work, int b)
{
    const sw_block *const block = &work->source->blocks[b];
    const size_t d = width(work);
    double *const table = work->tables[b] = SW_NEW(work->scratch, double, (block->entries * d));
    SW_TRY(sw_pool_status(work->context, work->scratch));
    sw_row_matrix linear = block->linear;
    if (linear.start)
        sw_row_matrix_apply(&linear, (int)d, d, work->split->to_pencil, table);
    else if (linear.rows > 0)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)linear.rows, (int)d, (int)d,
                    1.0, linear.value, linear.columns, work->split->to_pencil, (int)d, 0.0, table,
                    (int)d);
    for (size_t i = 0; i < block->entries * d; i++) {
        if (fabs(table[i]) < NEGLIGIBLE && i % d >= (size_t)work->split->visible)
            table[i] = 0.0;
        if (table[i] == 0.0 || i % d < (size_t)work->split->visible)
            continue;
        work->hides[b] = true;
        if (block == work->rows)
            work->row_hides[i / d] = true;
    }
    return SW_OK;
}

static void describe_visible(void *data, size_t candidate, sw_entry_spec *entry)
{
    const sorter *const work = data;
    const sw_block *const block = work->block;
    const size_t e = work->kept ? work->kept[candidate] : candidate;
    entry->row = work->kept ? (int)candidate : block->row[e];
    entry->column = work->kept ? (int)candidate : block->column[e];
    entry->constant = block->constant[e];
    cblas_dcopy(work->split->visible, coefficients(work, block, e), 1, entry->linear, 1);
}

static sw_status make_pencil(sorter *work, sw_pool *pool, sw_pencil *pencil)
{
    pencil->blocks = SW_NEW(pool, sw_block, work->source->block_count);
    size_t *const kept = SW_NEW(work->scratch, size_t, work->rows ? work->rows->entries : 0);
    SW_TRY(sw_pool_status(work->context, pool));
    SW_TRY(sw_pool_status(work->context, work->scratch));
    for (int b = 0; b < work->source->block_count; b++) {
        work->block = &work->source->blocks[b];
        work->kept = work->block == work->rows ? kept : NULL;
        sw_block_spec spec = {.shape = *work->block,
                              .variables = pencil->variables,
                              .candidates = work->kept || work->hides[b] ? 0 : work->block->entries,
                              .describe = describe_visible,
                              .data = work};
        for (size_t e = 0; work->kept && e < work->block->entries; e++)
            if (!work->row_hides[e])
                kept[spec.candidates++] = e;
        if (work->kept)
            spec.shape.order = (int)spec.candidates;
        if (spec.candidates == 0)
            continue;
        sw_block *const made = &pencil->blocks[pencil->block_count++];
        SW_TRY(sw_block_build(work->context, pool, &spec, made));
        if (work->block->linear.single)
            sw_rounding_add_single(pool, &made->linear);
    }
    return sw_pool_status(work->context, pool);
}

static void copy_entry(const sorter *work, const sw_block *block, size_t entry,
                       const sw_lift_tables *tables, size_t to)
{
    const double *const from = coefficients(work, block, entry);
    const int visible = work->split->visible;
    tables->centre[to] = block->constant[entry];
    for (int j = 0; j < visible; j++)
        tables->visible[to * (size_t)tables->variables + (size_t)j] =
            fabs(from[j]) < NEGLIGIBLE ? 0.0 : from[j];
    cblas_dcopy(tables->hidden, from + visible, 1, tables->span + to * (size_t)tables->hidden, 1);
}

static sw_status make_lift(sorter *work, sw_pool *pool, int variables, sw_lift *lift)
{
    const sw_pencil *const source = work->source;
    int *const orders = SW_NEW(work->scratch, int, source->block_count);
    SW_TRY(sw_pool_status(work->context, work->scratch));
    sw_lift_tables tables = {variables, work->split->hidden, .rows = 1, .orders = orders};
    for (size_t e = 0; work->rows && e < work->rows->entries; e++)
        tables.rows += work->row_hides[e];
    tables.entries = (size_t)tables.rows;
    for (int b = 0; b < source->block_count; b++)
        if (work->hides[b] && &source->blocks[b] != work->rows) {
            orders[tables.block_count++] = source->blocks[b].order;
            tables.entries += sw_packed(source->blocks[b].order, 0);
        }
    tables.centre = SW_NEW(work->scratch, double, tables.entries);
    tables.visible = SW_NEW(work->scratch, double, (tables.entries * (size_t)variables));
    tables.span = SW_NEW(work->scratch, double, (tables.entries * (size_t)tables.hidden));
    SW_TRY(sw_pool_status(work->context, work->scratch));

    size_t next = 0;
    tables.centre[next++] = 1.0;
    for (size_t e = 0; work->rows && e < work->rows->entries; e++)
        if (work->row_hides[e])
            copy_entry(work, work->rows, e, &tables, next++);
    for (const sw_block *block = source->blocks; block < source->blocks + source->block_count;
         block++) {
        if (!work->hides[block - source->blocks] || block == work->rows)
            continue;
        for (size_t e = 0; e < block->entries; e++)
            copy_entry(work, block, e, &tables, next + sw_packed(block->row[e], block->column[e]));
        next += sw_packed(block->order, 0);
    }
    return sw_lift_build(work->context, pool, &tables, lift);
}

sw_status sw_shadow_blocks(sw_context *context, sw_pool *pool, sw_pool *pencil_pool,
                           sw_pool *scratch, const sw_body *above, const sw_split *split,
                           sw_pencil *pencil, sw_lift *lift)
{
    *pencil = (sw_pencil){.variables = split->visible + above->lines};
    *lift = (sw_lift){0};
    if (split->visible == 0)
        return SW_OK;
    sorter work = {context,
                   scratch,
                   &above->pencil,
                   split,
                   .tables = SW_NEW(scratch, double *, above->pencil.block_count),
                   .hides = SW_NEW(scratch, bool, above->pencil.block_count)};
    double entries = 0.0;
    for (int b = 0; b < work.source->block_count; b++) {
        const sw_block *const block = &work.source->blocks[b];
        if (block->kind == SW_BLOCK_DIAGONAL)
            work.rows = block;
        entries += (double)(block == work.rows ? block->entries : sw_packed(block->order, 0));
    }
    SW_TRY(sw_memory_require(context,
                             TABLE_COPIES * entries * (double)width(&work) * sizeof(double),
                             "preparing the projection"));
    work.row_hides = SW_NEW(scratch, bool, work.rows ? work.rows->entries : 0);
    SW_TRY(sw_pool_status(context, scratch));
    for (int b = 0; b < work.source->block_count; b++)
        SW_TRY(write_out(&work, b));
    SW_TRY(make_pencil(&work, pencil_pool, pencil));
    return split->hidden > 0 ? make_lift(&work, pool, pencil->variables, lift) : SW_OK;
}
