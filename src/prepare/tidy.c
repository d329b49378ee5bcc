#include "prepare/tidy.h"

/* A constant block holds if it is positive definite once its diagonal has grown by this share. */
static const double CONSTANT_TOLERANCE = 1e-11;

typedef struct scalar {
    const sw_block *block;
    size_t entry, source;
} scalar;

typedef struct tidier {
    sw_context *context;
    sw_pool *pool;
    sw_pool scratch;
    sw_tidied made;
    size_t first; /* The index of the first row of the source block at hand. */
    size_t *rows; /* The source indices of a block that is about to be added. */
    size_t varying_rows, constant_rows;
    scalar *scalars;
    size_t scalar_count;
} tidier;

static sw_status add_scalar(tidier *work, const sw_block *block, size_t entry)
{
    const size_t source = work->first + (size_t)block->row[entry];
    if (sw_terms_vary(sw_block_terms(block, entry))) {
        work->scalars[work->scalar_count++] = (scalar){block, entry, source};
    } else if (block->constant[entry] < 0.0) {
        work->made.false_row = source;
        return SW_ERR_EMPTY;
    }
    return SW_OK;
}

static sw_status check_constant(tidier *work, const sw_block *block)
{
    sw_matrix matrix = sw_matrix_new(&work->scratch, block->order, block->grid);
    SW_TRY(sw_group_status(work->context, &work->scratch));
    sw_block_fill(block, block->constant, &matrix);
    for (int i = 0; i < block->order; i++)
        if (sw_grid_owns(block->grid, i, i))
            matrix.value[sw_matrix_offset(&matrix, i, i)] *= 1.0 + CONSTANT_TOLERANCE;
    return sw_matrix_factor(&matrix) ? SW_OK : SW_ERR_EMPTY;
}

static sw_status add_block(tidier *work, const sw_block *block)
{
    double varying = (double)block->linear.rows;
    sw_grid_sum(block->grid, &varying, 1);
    sw_traced_pencil *const to = varying > 0.0 ? &work->made.varying : &work->made.constant;
    size_t *const rows = varying > 0.0 ? &work->varying_rows : &work->constant_rows;
    to->pencil.blocks[to->pencil.block_count++] = *block;
    for (int i = 0; i < block->order; i++)
        to->source[(*rows)++] = work->rows[i];
    return varying > 0.0 ? SW_OK : check_constant(work, block);
}

typedef struct padding {
    const sw_block *block;
    const double *uses; /* By row. */
} padding;

static void describe_padded(void *data, size_t candidate, sw_entry_spec *entry)
{
    const padding *const source = data;
    if (candidate < source->block->entries) {
        sw_entry_spec_copy(source->block, candidate, entry);
        return;
    }
    const int i = (int)(candidate - source->block->entries);
    entry->row = i;
    entry->column = i;
    entry->constant = source->uses[i] == 0.0 && sw_grid_owns(source->block->grid, i, i);
}

static sw_status add_spread(tidier *work, const sw_block *block)
{
    double *const uses = SW_NEW(&work->scratch, double, block->order);
    SW_TRY(sw_group_status(work->context, &work->scratch));
    for (size_t e = 0; e < block->entries; e++)
        uses[block->row[e]] = uses[block->column[e]] = 1.0;
    sw_grid_sum(block->grid, uses, (size_t)block->order);
    bool all_used = true;
    for (int i = 0; i < block->order; i++) {
        all_used &= uses[i] > 0.0;
        work->rows[i] = work->first + (size_t)i;
    }
    if (all_used)
        return add_block(work, block);

    padding source = {block, uses};
    const sw_block_spec spec = {.shape = *block,
                                .variables = work->made.varying.pencil.variables,
                                .candidates = block->entries + (size_t)block->order,
                                .describe = describe_padded,
                                .data = &source};
    sw_block padded;
    SW_TRY(sw_block_build(work->context, work->pool, &spec, &padded));
    return add_block(work, &padded);
}

/* The connected parts of a block's graph. Rows i and i + half of a Hermitian block's real form are
 * one node. A part is known by its first node. */
typedef struct parts {
    const sw_block *block;
    int half;
    int *leader;     /* By node, as are the next four. */
    int *place;      /* Within its part. */
    int *size;       /* Of a part, in nodes. */
    bool *hermitian; /* Whether a part has an imaginary entry. */
    size_t *start;   /* Of a part's entries in `member`. */
    size_t *member;  /* The entries, part after part. */
    int current;
} parts;

static int find_leader(int *leader, int node)
{
    while (leader[node] != node)
        node = leader[node] = leader[leader[node]];
    return node;
}

static void find_parts(parts *found)
{
    const sw_block *const block = found->block;
    const int half = found->half;
    for (int i = 0; i < half; i++)
        found->leader[i] = i;
    for (size_t e = 0; e < block->entries; e++) {
        const int a = find_leader(found->leader, block->row[e] % half);
        const int b = find_leader(found->leader, block->column[e] % half);
        found->leader[a > b ? a : b] = a > b ? b : a;
    }
    for (int i = 0; i < half; i++) {
        found->leader[i] = find_leader(found->leader, i);
        found->place[i] = found->size[found->leader[i]]++;
    }
    for (size_t e = 0; e < block->entries; e++) {
        const int part = found->leader[block->row[e] % half];
        found->hermitian[part] |= block->row[e] >= half && block->column[e] < half;
        found->start[part + 2]++;
    }
    for (int i = 0; i < half; i++)
        found->start[i + 2] += found->start[i + 1];
    for (size_t e = 0; e < block->entries; e++)
        found->member[found->start[found->leader[block->row[e] % half] + 1]++] = e;
}

/* A real part of a Hermitian block stands twice in the real form, and is kept once. */
static void describe_part(void *data, size_t candidate, sw_entry_spec *entry)
{
    const parts *const found = data;
    const size_t e = found->member[found->start[found->current] + candidate];
    const int half = found->half;
    const int size = found->size[found->current];
    if (found->block->row[e] >= half && !found->hermitian[found->current])
        return;
    sw_entry_spec_copy(found->block, e, entry);
    entry->row = found->place[entry->row % half] + entry->row / half * size;
    entry->column = found->place[entry->column % half] + entry->column / half * size;
}

static sw_status add_part(tidier *work, parts *found, int part)
{
    const size_t entries = found->start[part + 1] - found->start[part];
    if (entries == 0)
        return SW_OK;
    if (found->size[part] == 1)
        return add_scalar(work, found->block, found->member[found->start[part]]);
    const bool hermitian = found->hermitian[part];
    const sw_block_spec spec = {.shape = {.kind = hermitian ? SW_BLOCK_HERMITIAN : SW_BLOCK_REAL,
                                          .order = (hermitian ? 2 : 1) * found->size[part]},
                                .variables = work->made.varying.pencil.variables,
                                .candidates = entries,
                                .describe = describe_part,
                                .data = found};
    sw_block block = *found->block;
    found->current = part;
    for (int i = 0; i < (hermitian ? 2 : 1) * found->half; i++)
        if (found->leader[i % found->half] == part)
            work->rows[found->place[i % found->half] + i / found->half * found->size[part]] =
                work->first + (size_t)i;
    if (spec.shape.order < block.order)
        SW_TRY(sw_block_build(work->context, work->pool, &spec, &block));
    sw_block_set_source(&block, sw_block_row_source(found->block, 0));
    return add_block(work, &block);
}

static sw_status add_whole(tidier *work, const sw_block *block)
{
    const int half = block->kind == SW_BLOCK_HERMITIAN ? block->order / 2 : block->order;
    sw_pool scratch = {0};
    parts found = {.block = block,
                   .half = half,
                   .leader = SW_NEW(&scratch, int, half),
                   .place = SW_NEW(&scratch, int, half),
                   .size = SW_NEW(&scratch, int, half),
                   .hermitian = SW_NEW(&scratch, bool, half),
                   .start = SW_NEW(&scratch, size_t, half + 2),
                   .member = SW_NEW(&scratch, size_t, block->entries)};
    sw_status status = sw_group_status(work->context, &scratch);
    if (status == SW_OK)
        find_parts(&found);
    for (int part = 0; part < half && status == SW_OK; part++)
        status = add_part(work, &found, part);
    sw_pool_release(&scratch);
    return status;
}

static void describe_scalar(void *data, size_t candidate, sw_entry_spec *entry)
{
    const scalar *const source = (const scalar *)data + candidate;
    sw_entry_spec_copy(source->block, source->entry, entry);
    entry->row = (int)candidate;
    entry->column = (int)candidate;
}

/* The linear inequalities as one block, in the order of their sources. */
static sw_status add_diagonal(tidier *work)
{
    sw_traced_pencil *const varying = &work->made.varying;
    scalar *const sorted = SW_NEW(&work->scratch, scalar, work->scalar_count);
    SW_TRY(sw_group_status(work->context, &work->scratch));
    int rows[SW_ROW_SOURCES] = {0};
    size_t placed = 0;
    for (int source = 0; source < SW_ROW_SOURCES; source++)
        for (const scalar *row = work->scalars; row < work->scalars + work->scalar_count; row++)
            if ((int)sw_block_row_source(row->block, row->block->row[row->entry]) == source) {
                varying->source[work->varying_rows + placed] = row->source;
                sorted[placed++] = *row;
                rows[source]++;
            }
    const sw_block_spec spec = {.shape = {.kind = SW_BLOCK_DIAGONAL,
                                          .order = (int)work->scalar_count,
                                          .added_rows = rows[SW_ROW_ADDED],
                                          .bound_rows = rows[SW_ROW_BOUND]},
                                .variables = varying->pencil.variables,
                                .candidates = work->scalar_count,
                                .describe = describe_scalar,
                                .data = sorted};
    return sw_block_build(work->context, work->pool, &spec,
                          &varying->pencil.blocks[varying->pencil.block_count++]);
}

static sw_status tidy(tidier *work, const sw_pencil *source)
{
    size_t most_blocks = 1;
    size_t most_scalars = 0;
    for (int b = 0; b < source->block_count; b++) {
        const sw_block *const block = &source->blocks[b];
        most_blocks += block->kind == SW_BLOCK_DIAGONAL ? 0 : (size_t)(block->order + 1) / 2;
        most_scalars +=
            block->linear.rows < (size_t)block->order ? block->linear.rows : (size_t)block->order;
    }
    const size_t order = sw_pencil_order(source);
    sw_traced_pencil *const varying = &work->made.varying;
    for (int k = 0; k < 2; k++)
        *(k == 0 ? varying : &work->made.constant) =
            (sw_traced_pencil){{source->variables, 0, SW_NEW(work->pool, sw_block, most_blocks)},
                               SW_NEW(work->pool, size_t, order)};
    work->rows = SW_NEW(&work->scratch, size_t, order);
    work->scalars = SW_NEW(&work->scratch, scalar, most_scalars);
    SW_TRY(sw_group_status(work->context, work->pool));
    SW_TRY(sw_group_status(work->context, &work->scratch));

    for (int b = 0; b < source->block_count; work->first += (size_t)source->blocks[b++].order) {
        const sw_block *const block = &source->blocks[b];
        if (block->kind != SW_BLOCK_DIAGONAL)
            SW_TRY(block->grid ? add_spread(work, block) : add_whole(work, block));
        for (size_t e = 0; block->kind == SW_BLOCK_DIAGONAL && e < block->entries; e++)
            SW_TRY(add_scalar(work, block, e));
    }
    return work->scalar_count > 0 ? add_diagonal(work) : SW_OK;
}

sw_status sw_pencil_tidy(sw_context *context, sw_pool *pool, const sw_pencil *source,
                         sw_tidied *out)
{
    tidier work = {.context = context, .pool = pool, .made.false_row = SIZE_MAX};
    const sw_status status = tidy(&work, source);
    sw_pool_release(&work.scratch);
    *out = work.made;
    return status;
}
