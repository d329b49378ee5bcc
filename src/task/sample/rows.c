#include "task/sample/rows.h"

#include "core/memory.h"
#include "io/digits.h"

#include <string.h>

enum {
    DELIVERY_BYTES = 1 << 20, /* About what rank 0 holds at once, unless one draw is larger. */
    MOST_DRAWS = 128,         /* No more are ever ready at once: see sampler/draws.c. */
    CHAIN_BYTES = 12          /* A chain's number as text, and the end of its line. */
};

static bool leads(const sw_rows *rows)
{
    return sw_context_rank(rows->context) == 0;
}

/* The other members of a group have the same points. */
static bool speaks(const sw_rows *rows)
{
    return rows->wanted && sw_comm_rank(sw_comm_group(rows->context)) == 0;
}

static sw_status open_destination(sw_rows *rows, bool resumable)
{
    const sw_sample_options *const options = rows->options;
    const int given = (options->output != NULL) + (options->stream != NULL) +
                      (options->point != NULL) + (options->buffer != NULL);
    if (given > 1)
        return SW_FAIL(rows->context, SW_ERR_USAGE,
                       "the points go to a file, a stream, a callback or a buffer, not to several");
    rows->wanted = given > 0;
    rows->binary = options->point || options->buffer;
    if (options->output)
        SW_TRY(sw_sample_format(rows->context, options->output, &rows->binary));
    if (!options->output && !options->stream)
        return SW_OK;
    const sw_sample_plan plan = {.path = options->output,
                                 .stream = options->stream,
                                 .binary = rows->binary,
                                 .resumable = resumable,
                                 .columns = rows->columns,
                                 .matrix_size = rows->matrix_size,
                                 .rows = options->count};
    return sw_sample_file_open(rows->context, &plan, &rows->file);
}

sw_status sw_rows_open(sw_context *context, const sw_sample_options *options, int columns,
                       int matrix_size, bool resumable, sw_rows *rows)
{
    *rows = (sw_rows){
        .context = context, .options = options, .columns = columns, .matrix_size = matrix_size};
    SW_TRY(sw_world_agree(rows->context, leads(rows) ? open_destination(rows, resumable) : SW_OK));
    sw_comm_broadcast(context->world, 0, &rows->wanted, sizeof rows->wanted);
    sw_comm_broadcast(context->world, 0, &rows->binary, sizeof rows->binary);
    return SW_OK;
}

sw_status sw_rows_allocate(sw_rows *rows, sw_ensemble *ensemble, uint64_t *draws)
{
    *draws = MOST_DRAWS;
    if (!rows->wanted)
        return SW_OK;
    const sw_ensemble_shape shape = sw_ensemble_get_shape(ensemble);
    const size_t columns = (size_t)rows->columns;
    const size_t row_bytes =
        rows->binary ? columns * sizeof(double) : CHAIN_BYTES + columns * (SW_DIGITS_BYTES + 1);
    const size_t fitting = 1 + DELIVERY_BYTES / (row_bytes * (size_t)shape.chains);
    rows->chains = shape.chains;
    *draws = rows->draws = fitting < MOST_DRAWS ? fitting : MOST_DRAWS;

    sw_pool *const pool = &sw_ensemble_run(ensemble)->pool;
    const int held = leads(rows) ? shape.chains : shape.batches * shape.width;
    const size_t senders = leads(rows) ? (size_t)sw_comm_size(sw_comm_peers(rows->context)) : 1;
    SW_TRY(sw_world_agree(rows->context,
                          sw_memory_require(rows->context,
                                            (double)rows->draws * held * (double)row_bytes,
                                            "writing the points")));
    rows->text = sw_pool_array(pool, rows->draws * (size_t)held, row_bytes);
    rows->sizes = SW_NEW(pool, uint64_t, senders * rows->draws);
    rows->cursors = SW_NEW(pool, uint64_t, senders);
    return sw_world_status(rows->context, pool);
}

static char *write_csv(const sw_point *point, int columns, char *out)
{
    out = sw_digits_write(point->chain + 0.0, out);
    for (int i = 0; i < columns; i++) {
        *out++ = ',';
        out = sw_digits_write(point->x[i], out);
    }
    *out = '\n';
    return out + 1;
}

void sw_rows_add(sw_rows *rows, const sw_point *point)
{
    if (!speaks(rows))
        return;
    char *const start = rows->text + rows->used;
    size_t bytes = (size_t)rows->columns * sizeof *point->x;
    if (rows->binary)
        memcpy(start, point->x, bytes);
    else
        bytes = (size_t)(write_csv(point, rows->columns, start) - start);
    rows->used += bytes;
    rows->sizes[point->draw % rows->draws] += bytes;
}

static void receive(sw_rows *rows, const sw_comm *peers)
{
    rows->cursors[0] = 0;
    for (int sender = 1; sender < sw_comm_size(peers); sender++) {
        uint64_t *const sizes = rows->sizes + (size_t)sender * rows->draws;
        sw_comm_receive(peers, sender, sizes, rows->draws * sizeof *sizes);
        rows->cursors[sender] = rows->used;
        for (size_t draw = 0; draw < rows->draws; draw++)
            rows->used += sizes[draw];
        sw_comm_receive(peers, sender, rows->text + rows->cursors[sender],
                        rows->used - rows->cursors[sender]);
    }
}

/* *index is the number of the next point, and only a callback needs it kept up. *place is where
 * the next point goes in the caller's buffer, or NULL. */
static sw_status hand_over(const sw_rows *rows, const char *text, size_t bytes, uint64_t *index,
                           double **place)
{
    if (rows->file)
        return sw_sample_file_write(rows->file, text, bytes);
    if (*place) {
        memcpy(*place, text, bytes);
        *place += bytes / sizeof **place;
        return SW_OK;
    }
    for (size_t at = 0; at < bytes; at += (size_t)rows->columns * sizeof(double), ++*index)
        if (!rows->options->point(rows->options->point_data, *index,
                                  (int)(*index % (uint64_t)rows->chains),
                                  (const void *)(text + at)))
            return SW_FAIL(rows->context, SW_ERR_SYSTEM, "the callback refused point %llu",
                           (unsigned long long)*index);
    return SW_OK;
}

/* Ranks own rising ranges of chains, so a draw is their parts one after another. */
static sw_status merge(const sw_rows *rows, int senders, uint64_t from, uint64_t to)
{
    const uint64_t chains = (uint64_t)rows->chains;
    const sw_sample_options *const options = rows->options;
    uint64_t index = from;
    double *place = NULL;
    if (options->buffer) {
        place = options->buffer(options->buffer_data, from, to - from, rows->chains);
        if (!place)
            return SW_FAIL(rows->context, SW_ERR_SYSTEM, "the buffer has no room for point %llu",
                           (unsigned long long)to - 1);
    }
    for (uint64_t draw = from / chains; draw * chains < to; draw++)
        for (int sender = 0; sender < senders; sender++) {
            const uint64_t bytes = rows->sizes[(size_t)sender * rows->draws + draw % rows->draws];
            SW_TRY(hand_over(rows, rows->text + rows->cursors[sender], bytes, &index, &place));
            rows->cursors[sender] += bytes;
        }
    return SW_OK;
}

sw_status sw_rows_deliver(sw_rows *rows, uint64_t from, uint64_t to)
{
    if (!rows->wanted)
        return SW_OK;
    const sw_comm *const peers = sw_comm_peers(rows->context);
    sw_status status = SW_OK;
    if (leads(rows)) {
        receive(rows, peers);
        status = merge(rows, sw_comm_size(peers), from, to);
    } else if (speaks(rows)) {
        sw_comm_send(peers, 0, rows->sizes, rows->draws * sizeof *rows->sizes);
        sw_comm_send(peers, 0, rows->text, rows->used);
    }
    memset(rows->sizes, 0, rows->draws * sizeof *rows->sizes);
    rows->used = 0;
    return sw_world_agree(rows->context, status);
}

sw_status sw_rows_archive(sw_rows *rows, sw_archive *archive)
{
    const bool reading = sw_archive_reading(archive);
    sw_sample_mark mark = {0};
    SW_TRY(sw_world_agree(rows->context,
                          rows->file && !reading ? sw_sample_file_mark(rows->file, &mark) : SW_OK));
    sw_comm_broadcast(rows->context->world, 0, &mark, sizeof mark);
    sw_archive_shared(archive, "sample file", &mark, sizeof mark);
    SW_TRY(sw_archive_status(archive));
    return sw_world_agree(rows->context,
                          rows->file && reading ? sw_sample_file_resume(rows->file, &mark) : SW_OK);
}

sw_status sw_rows_commit(sw_rows *rows, uint64_t count)
{
    return rows->file ? sw_sample_file_commit(rows->file, count) : SW_OK;
}

void sw_rows_close(sw_rows *rows)
{
    sw_sample_file_close(rows->file);
}
