#include "lmi/builder.h"

#include "core/memory.h"
#include "lmi/filler.h"

#include <stdlib.h>

typedef enum pass {
    COUNTING,
    STORING,
    TRACING /* Looking for the entries behind a clash. */
} pass;

struct sw_builder {
    sw_context *context;
    const sw_source *source;
    sw_lmi *lmi;
    sw_pool scratch;
    sw_filler *fillers; /* One for each block. */
    sw_cells cells;
    pass pass;
    sw_status status;
    bool turned_hermitian; /* A block did so while counting, which voids the counts. */
    size_t pending;        /* Terms counted and not yet stored. */
    sw_term *notes;        /* Those terms, if they are few: it saves a second pass. Or NULL. */
    bool clashed;
    sw_term clash;
    sw_listed traced[2]; /* The earlier entries in the place of the clash. */
    int traced_count;
};

enum {
    BLOCK_OVERHEAD = 640, /* The bytes that malloc and the pool add to a block's arrays. */
    /* The room for noted terms doubles from the first to the most, which takes 16 MB. */
    FIRST_NOTES = 1 << 10,
    MOST_NOTES = 1 << 19
};

static sw_status source_changed(const sw_builder *builder)
{
    return SW_FAIL(builder->context, SW_ERR_INPUT, "the input changed while it was being read");
}

static void note(sw_builder *builder, const sw_term *term)
{
    const size_t count = builder->pending++;
    const bool full = count >= FIRST_NOTES && (count & (count - 1)) == 0;
    if (count == 0 || (builder->notes && full)) {
        const size_t room = count ? 2 * count : FIRST_NOTES;
        sw_term *const more =
            room <= MOST_NOTES ? realloc(builder->notes, room * sizeof *more) : NULL;
        if (!more)
            free(builder->notes);
        builder->notes = more;
    }
    if (builder->notes)
        builder->notes[count] = *term;
}

static void take_term(sw_builder *builder, const sw_term *term)
{
    sw_filler *const filler = &builder->fillers[term->block];
    const sw_grid *const grid = filler->block->grid;
    if (builder->status != SW_OK || (grid && !sw_grid_owns(grid, term->row, term->column)))
        return;
    const uint64_t key = sw_cell_key(filler->offset + term->row, filler->offset + term->column);
    sw_cell *cell = sw_cells_find(&builder->cells, key);
    if (builder->pass == COUNTING) {
        if (!cell)
            builder->status = sw_cells_insert(builder->context, &builder->cells, key, &cell);
        if (cell)
            cell->terms += term->matrix > 0;
        note(builder, term);
    } else if (!cell || (term->matrix > 0 && cell->terms == 0)) {
        builder->status = source_changed(builder);
    } else if (sw_filler_store(filler, cell, term)) {
        builder->pending--;
    } else {
        builder->status = SW_ERR_INPUT;
        builder->clashed = true;
        builder->clash = *term;
    }
}

static void set_shape(const sw_context *context, sw_block *block, sw_block_kind kind, int size)
{
    block->kind = kind;
    block->order = kind == SW_BLOCK_HERMITIAN ? 2 * size : size;
    block->grid = sw_grid_for_block(context, kind, block->order);
}

/* Hands on the terms that an entry of X + iY gives in the lower triangle of [X -Y; Y X]. */
static void take_entry(sw_builder *builder, const sw_entry *entry, bool keep_zeros)
{
    sw_block *const block = builder->fillers[entry->block].block;
    if (entry->imaginary != 0.0 && block->kind == SW_BLOCK_REAL) {
        if (builder->pass != COUNTING) {
            builder->status = source_changed(builder);
            return;
        }
        set_shape(builder->context, block, SW_BLOCK_HERMITIAN, block->order);
        builder->turned_hermitian = true;
    }
    const bool mirrored = entry->row < entry->column;
    const int row = mirrored ? entry->column : entry->row;
    const int column = mirrored ? entry->row : entry->column;
    const int a = entry->matrix;
    const int b = entry->block;
    const double x = entry->real;
    if (keep_zeros || x != 0.0)
        take_term(builder, &(sw_term){a, b, row, column, mirrored, x});
    if (block->kind != SW_BLOCK_HERMITIAN)
        return;
    const int size = block->order / 2;
    const double y = mirrored ? -entry->imaginary : entry->imaginary;
    if (x != 0.0)
        take_term(builder, &(sw_term){a, b, size + row, size + column, mirrored, x});
    if (row != column && (keep_zeros || y != 0.0))
        take_term(builder, &(sw_term){a, b, size + row, column, mirrored, y});
    if (y != 0.0)
        take_term(builder, &(sw_term){a, b, size + column, row, mirrored, -y});
}

void sw_builder_add(sw_builder *builder, const sw_entry *entry)
{
    take_entry(builder, entry, false);
}

static void trace(sw_builder *builder, const sw_listed *listed)
{
    const sw_entry *const entry = &listed->entry;
    const sw_term *const clash = &builder->clash;
    const int size = builder->source->sizes[clash->block];
    const int i = clash->row % size;
    const int j = clash->column % size;
    if (builder->status != SW_OK || entry->matrix != clash->matrix ||
        entry->block != clash->block ||
        !((entry->row == i && entry->column == j) || (entry->row == j && entry->column == i)))
        return;
    /* Two that do not clash fill both triangles, so a third always does. */
    for (int k = 0; k < builder->traced_count; k++) {
        const sw_entry *const earlier = &builder->traced[k].entry;
        if (earlier->row == entry->row || earlier->real != entry->real ||
            earlier->imaginary != -entry->imaginary) {
            builder->status =
                builder->source->refuse_repeat(builder->source->data, &builder->traced[k], listed);
            return;
        }
    }
    builder->traced[builder->traced_count++] = *listed;
}

void sw_builder_list(sw_builder *builder, const sw_listed *listed)
{
    if (builder->pass == TRACING)
        trace(builder, listed);
    else
        take_entry(builder, &listed->entry, true);
}

static sw_status run_pass(sw_builder *builder, pass which)
{
    builder->pass = which;
    builder->status = SW_OK;
    if (which == STORING && builder->notes)
        for (size_t i = 0, count = builder->pending; i < count; i++)
            take_term(builder, &builder->notes[i]);
    else
        SW_TRY(builder->source->emit(builder->source->data, builder));
    return builder->status;
}

static sw_status start(sw_builder *builder)
{
    sw_context *const context = builder->context;
    const sw_source *const source = builder->source;
    SW_TRY(sw_lmi_allocate(context, source->variables, source->block_count, &builder->lmi));
    SW_TRY(sw_lmi_set_objective(context, builder->lmi, &source->objective));
    builder->fillers = SW_NEW(&builder->scratch, sw_filler, source->block_count);
    SW_TRY(sw_pool_status(context, &builder->scratch));
    for (int b = 0; b < source->block_count; b++) {
        sw_block *const block = &builder->lmi->pencil.blocks[b];
        set_shape(context, block, source->kinds[b], source->sizes[b]);
        block->linear.columns = source->variables;
        builder->fillers[b].block = block;
    }
    return SW_OK;
}

static sw_status count(sw_builder *builder)
{
    sw_cells_release(&builder->cells);
    builder->pending = 0;
    builder->turned_hermitian = false;
    for (int b = 1; b < builder->source->block_count; b++) {
        const sw_filler *const before = &builder->fillers[b - 1];
        builder->fillers[b].offset = before->offset + before->block->order;
    }
    return run_pass(builder, COUNTING);
}

/* Counts the terms, and gives the bytes that they will take. */
static sw_status plan(sw_builder *builder, double *bytes)
{
    SW_TRY(start(builder));
    SW_TRY(count(builder));
    if (builder->turned_hermitian)
        SW_TRY(count(builder));
    if (builder->turned_hermitian)
        return source_changed(builder);
    sw_cells *const cells = &builder->cells;
    sw_cells_sort(cells);
    *bytes = 0.0;
    size_t taken = 0;
    for (int b = 0; b < builder->source->block_count; b++) {
        sw_filler *const filler = &builder->fillers[b];
        const size_t left = cells->count - taken;
        *bytes += BLOCK_OVERHEAD + sw_filler_plan(filler, left ? cells->cell + taken : NULL, left);
        taken += filler->block->entries;
    }
    return SW_OK;
}

static sw_status store(sw_builder *builder)
{
    sw_context *const context = builder->context;
    const sw_source *const source = builder->source;
    for (int b = 0; b < source->block_count; b++)
        sw_filler_allocate(&builder->fillers[b], &builder->lmi->pool,
                           source->refuse_repeat ? &builder->scratch : NULL);
    SW_TRY(sw_pool_status(context, &builder->lmi->pool));
    SW_TRY(sw_pool_status(context, &builder->scratch));
    SW_TRY(run_pass(builder, STORING));
    if (builder->pending != 0)
        return source_changed(builder);
    for (int b = 0; b < source->block_count; b++) {
        builder->clash.block = b;
        const sw_status status = sw_filler_finish(context, &builder->fillers[b], &builder->clash);
        builder->clashed = status == SW_ERR_INPUT;
        SW_TRY(status);
    }
    return SW_OK;
}

static sw_status fill(sw_builder *builder)
{
    double bytes;
    SW_TRY(plan(builder, &bytes));
    SW_TRY(sw_memory_require(builder->context, bytes, "the LMI"));
    const sw_status status = store(builder);
    if (!builder->clashed)
        return status;
    if (builder->source->refuse_repeat)
        SW_TRY(run_pass(builder, TRACING));
    return source_changed(builder);
}

static void release(sw_builder *builder)
{
    free(builder->notes);
    sw_cells_release(&builder->cells);
    sw_pool_release(&builder->scratch);
    sw_lmi_destroy(builder->lmi);
}

typedef struct copy {
    const sw_pencil *from;
    sw_builder *to;
    int block;
} copy;

static void copy_term(void *data, int matrix, int row, int column, double value)
{
    const copy *const job = data;
    take_term(job->to, &(sw_term){matrix, job->block, row, column, false, value});
}

static sw_status emit_copy(void *data, sw_builder *builder)
{
    copy *const job = data;
    job->to = builder;
    for (job->block = 0; job->block < job->from->block_count; job->block++)
        sw_block_visit(&job->from->blocks[job->block], copy_term, job);
    return SW_OK;
}

/* Where listed zeros or mirror images have shaped the storage, builds it again from itself. */
static sw_status tidy(sw_builder *builder)
{
    const sw_pencil *const pencil = &builder->lmi->pencil;
    int b = 0;
    while (b < pencil->block_count && sw_filler_is_tidy(&builder->fillers[b]))
        b++;
    if (b == pencil->block_count)
        return SW_OK;
    sw_cells_release(&builder->cells);
    sw_block_kind *const kinds = SW_NEW(&builder->scratch, sw_block_kind, pencil->block_count);
    SW_TRY(sw_pool_status(builder->context, &builder->scratch));
    for (b = 0; b < pencil->block_count; b++)
        kinds[b] = pencil->blocks[b].kind;

    copy job = {.from = pencil};
    sw_source source = *builder->source;
    source.kinds = kinds;
    source.emit = emit_copy;
    source.refuse_repeat = NULL;
    source.data = &job;
    sw_builder again = {.context = builder->context, .source = &source};
    const sw_status status = fill(&again);
    sw_lmi *const untidy = builder->lmi;
    builder->lmi = again.lmi;
    again.lmi = untidy;
    release(&again);
    return status;
}

sw_status sw_lmi_build(sw_context *context, const sw_source *source, sw_lmi **out)
{
    *out = NULL;
    sw_builder builder = {.context = context, .source = source};
    sw_status status = fill(&builder);
    if (status == SW_OK && source->refuse_repeat)
        status = tidy(&builder);
    if (status == SW_OK) {
        *out = builder.lmi;
        builder.lmi = NULL;
    }
    release(&builder);
    return status;
}

sw_status sw_lmi_measure(sw_context *context, const sw_source *source, sw_footprint *out)
{
    *out = (sw_footprint){.variables = source->variables};
    sw_builder builder = {.context = context, .source = source};
    const sw_status status = plan(&builder, &out->bytes);
    for (int b = 0; status == SW_OK && b < source->block_count; b++) {
        const sw_block *const block = builder.fillers[b].block;
        if (block->kind == SW_BLOCK_DIAGONAL)
            continue;
        out->square_cells += (double)block->order * block->order;
        if (block->order > out->largest_order)
            out->largest_order = block->order;
    }
    release(&builder);
    return status;
}
