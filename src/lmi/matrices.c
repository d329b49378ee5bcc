/* The storage is by entries, not by matrices. So the matrices are gathered a slab at a time, each
 * in one sweep: few enough sweeps to be quick, and slabs small against the LMI. */
#include "lmi/matrices.h"

#include "core/memory.h"

#include <stdlib.h>

enum { SLABS = 16, SMALL_SLAB = 1 << 16 /* entries */ };

typedef struct sweep {
    const sw_lmi *lmi;
    int block, size;
    int first, end;    /* The matrices of the slab. */
    size_t *next;      /* For each matrix: its count, then its place in `entries`. */
    sw_entry *entries; /* NULL while counting. */
} sweep;

/* Of the real form [X -Y; Y X], the upper X and the part of Y below its diagonal say it all. */
static void gather(void *data, int matrix, int row, int column, double value)
{
    const sweep *const job = data;
    const bool imaginary = row >= job->size;
    const int lower_row = imaginary ? row - job->size : row;
    if (matrix < job->first || matrix >= job->end || column >= job->size || lower_row < column)
        return;
    const size_t at = job->next[matrix]++;
    if (job->entries)
        job->entries[at] = (sw_entry){matrix,
                                      job->block,
                                      column,
                                      lower_row,
                                      imaginary ? 0.0 : value,
                                      imaginary ? -value : 0.0};
}

static void run_sweep(sweep *job)
{
    for (job->block = 0; job->block < job->lmi->pencil.block_count; job->block++) {
        job->size = sw_lmi_block_size(job->lmi, job->block);
        sw_block_visit(&job->lmi->pencil.blocks[job->block], gather, job);
    }
}

static int compare_places(const void *left, const void *right)
{
    const sw_entry *const a = left;
    const sw_entry *const b = right;
    if (a->block != b->block)
        return a->block - b->block;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* Sorts one matrix, and joins real and imaginary parts. Returns the new count. */
static size_t arrange(sw_entry *entries, size_t count)
{
    size_t ordered = 1;
    while (ordered < count && compare_places(&entries[ordered - 1], &entries[ordered]) <= 0)
        ordered++;
    if (ordered < count)
        qsort(entries, count, sizeof *entries, compare_places);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept > 0 && compare_places(&entries[kept - 1], &entries[i]) == 0) {
            entries[kept - 1].real += entries[i].real;
            entries[kept - 1].imaginary += entries[i].imaginary;
        } else {
            entries[kept++] = entries[i];
        }
    return kept;
}

/* How many entries a slab has room for: at least the largest matrix. */
static size_t slab_room(const size_t *counts, int matrices)
{
    size_t total = 0;
    size_t largest = 0;
    for (int matrix = 0; matrix < matrices; matrix++) {
        total += counts[matrix];
        largest = counts[matrix] > largest ? counts[matrix] : largest;
    }
    const size_t room = largest + total / SLABS + SMALL_SLAB;
    return room < total ? room : total;
}

static sw_status each_slab(sweep *job, size_t room, sw_matrix_fn *take, void *data)
{
    const int matrices = job->lmi->pencil.variables + 1;
    for (job->first = 0; job->first < matrices; job->first = job->end) {
        size_t used = 0;
        for (job->end = job->first; job->end < matrices && used + job->next[job->end] <= room;
             job->end++) {
            const size_t count = job->next[job->end];
            job->next[job->end] = used;
            used += count;
        }
        run_sweep(job);
        size_t start = 0;
        for (int matrix = job->first; matrix < job->end; start = job->next[matrix++]) {
            sw_entry *const entries = job->entries + start;
            SW_TRY(take(data, matrix, entries, arrange(entries, job->next[matrix] - start)));
        }
    }
    return SW_OK;
}

static sw_status each_matrix(sw_context *context, sw_pool *pool, sweep *job, sw_matrix_fn *take,
                             void *data)
{
    job->next = SW_NEW(pool, size_t, job->end);
    SW_TRY(sw_pool_status(context, pool));
    run_sweep(job);
    const size_t room = slab_room(job->next, job->end);
    SW_TRY(sw_memory_require(context, (double)(room * sizeof(sw_entry)), "writing the LMI"));
    job->entries = SW_NEW(pool, sw_entry, room);
    SW_TRY(sw_pool_status(context, pool));
    return each_slab(job, room, take, data);
}

sw_status sw_lmi_each_matrix(sw_context *context, const sw_lmi *lmi, sw_matrix_fn *take, void *data)
{
    sw_pool pool = {0};
    sweep job = {.lmi = lmi, .end = lmi->pencil.variables + 1};
    const sw_status status = each_matrix(context, &pool, &job, take, data);
    sw_pool_release(&pool);
    return status;
}

typedef struct listing {
    size_t capacity, count;
    sw_entry *entries;
} listing;

static sw_status list_matrix(void *data, int matrix, const sw_entry *entries, size_t count)
{
    (void)matrix;
    listing *const list = data;
    for (size_t i = 0; i < count && list->count + i < list->capacity; i++)
        list->entries[list->count + i] = entries[i];
    list->count += count;
    return SW_OK;
}

sw_status sw_lmi_entries(sw_context *context, const sw_lmi *lmi, size_t capacity, sw_entry *entries,
                         size_t *count)
{
    *count = 0;
    if (sw_context_rank(context) != 0)
        return SW_FAIL(context, SW_ERR_USAGE, "only rank 0 has the entries of an LMI");
    for (int b = 0; b < lmi->pencil.block_count; b++)
        if (lmi->pencil.blocks[b].grid)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "an LMI that is spread over a group of ranks cannot be read back");
    listing list = {.capacity = capacity, .entries = entries};
    SW_TRY(sw_lmi_each_matrix(context, lmi, list_matrix, &list));
    *count = list.count;
    return SW_OK;
}
