#include "ensemble/stored_frame.h"

#include <string.h>

typedef struct shape {
    uint64_t rows, columns, stored, sparse;
    double log_det;
} shape;

static shape shape_of(const sw_frame *frame)
{
    return (shape){frame->map.rows, (uint64_t)frame->map.columns, sw_table_stored(&frame->map),
                   frame->map.start != NULL, frame->log_det};
}

static sw_frame new_frame(sw_pool *pool, const shape *size)
{
    return (sw_frame){.origin = SW_NEW(pool, double, size->rows),
                      .map = {.rows = size->rows,
                              .columns = (int)size->columns,
                              .value = SW_NEW(pool, double, size->stored),
                              .start = size->sparse ? SW_NEW(pool, size_t, size->rows + 1) : NULL,
                              .index = size->sparse ? SW_NEW(pool, int32_t, size->stored) : NULL},
                      .log_det = size->log_det};
}

sw_frame sw_frame_copy(sw_pool *pool, const sw_frame *frame)
{
    const sw_table *const map = &frame->map;
    const size_t stored = sw_table_stored(map);
    sw_frame copy = {.map = {.rows = map->rows, .columns = map->columns},
                     .log_det = frame->log_det};
    copy.origin = sw_pool_copy(pool, frame->origin, map->rows, sizeof *frame->origin);
    copy.map.value = sw_pool_copy(pool, map->value, stored, sizeof *map->value);
    copy.map.start = sw_pool_copy(pool, map->start, map->rows + 1, sizeof *map->start);
    copy.map.index = sw_pool_copy(pool, map->index, stored, sizeof *map->index);
    return copy;
}

static bool indexes_fit(const sw_table *map, size_t stored)
{
    bool fit = !map->start || (map->start[0] == 0 && map->start[map->rows] == stored);
    for (size_t row = 0; map->start && row < map->rows; row++)
        fit = fit && map->start[row] <= map->start[row + 1];
    for (size_t at = 0; map->start && at < stored; at++)
        fit = fit && map->index[at] >= 0 && map->index[at] < map->columns;
    return fit;
}

/* What is read must have the rows and columns of the frame that it replaces. */
static sw_status transfer(sw_context *context, sw_archive *archive, sw_pool *pool, sw_frame *frame)
{
    const shape own = shape_of(frame);
    shape size = own;
    sw_archive_shared(archive, "frame shape", &size, sizeof size);
    SW_TRY(sw_archive_status(archive));
    const uint64_t cells = own.rows * own.columns;
    bool fits = size.rows == own.rows && size.columns == own.columns &&
                (size.sparse ? size.stored <= cells : size.stored == cells);
    if (fits && sw_archive_reading(archive)) {
        *frame = new_frame(pool, &size);
        SW_TRY(sw_world_status(context, pool));
    }
    if (fits) {
        sw_archive_shared(archive, "frame origin", frame->origin, size.rows * sizeof(double));
        sw_archive_shared(archive, "frame values", frame->map.value, size.stored * sizeof(double));
    }
    if (fits && size.sparse) {
        sw_archive_shared(archive, "frame starts", frame->map.start,
                          (size.rows + 1) * sizeof(size_t));
        sw_archive_shared(archive, "frame columns", frame->map.index,
                          size.stored * sizeof(int32_t));
        fits = indexes_fit(&frame->map, size.stored);
    }
    SW_TRY(sw_archive_status(archive));
    return fits ? SW_OK
                : SW_FAIL(context, SW_ERR_INPUT, "the checkpoint's frame does not fit the body");
}

static bool same_bytes(const void *a, const void *b, size_t count, size_t size)
{
    return !a == !b && (!a || memcmp(a, b, count * size) == 0);
}

static bool same_frame(const sw_frame *a, const sw_frame *b)
{
    const size_t rows = a->map.rows;
    const size_t stored = sw_table_stored(&a->map);
    return stored == sw_table_stored(&b->map) &&
           same_bytes(a->origin, b->origin, rows, sizeof(double)) &&
           same_bytes(a->map.start, b->map.start, rows + 1, sizeof(size_t)) &&
           same_bytes(a->map.index, b->map.index, stored, sizeof(int32_t)) &&
           same_bytes(a->map.value, b->map.value, stored, sizeof(double));
}

/* *change takes the old z to the new one: to_user(change(z)) = old(z). */
static sw_status find_change(sw_context *context, sw_pool *pool, const sw_frame *to_user,
                             const sw_frame *old, sw_frame *change)
{
    const size_t rows = old->map.rows;
    const size_t n = (size_t)old->map.columns;
    const sw_frame linear = {.origin = SW_NEW(pool, double, rows), .map = to_user->map};
    double *const axis = SW_NEW(pool, double, n);
    double *const image = SW_NEW(pool, double, rows);
    double *const column = SW_NEW(pool, double, n);
    *change = new_frame(pool, &(shape){n, n, n * n, false, old->log_det - to_user->log_det});
    SW_TRY(sw_pool_status(context, pool));
    for (size_t j = 0; j < n; j++) {
        axis[j] = 1.0;
        sw_table_apply(&old->map, 1, 1, axis, image);
        axis[j] = 0.0;
        SW_TRY(sw_frame_invert(context, &linear, image, column));
        for (size_t i = 0; i < n; i++)
            change->map.value[i * n + j] = column[i];
    }
    return sw_frame_invert(context, to_user, old->origin, change->origin);
}

sw_status sw_archive_frame(const sw_run *run, sw_archive *archive, sw_pool *pool, sw_frame *frame)
{
    sw_context *const context = run->context;
    const sw_frame *const to_user = &run->body->to_user;
    sw_pool scratch = {0};
    sw_frame old = *to_user;
    sw_status status = transfer(context, archive, &scratch, &old);
    if (status == SW_OK)
        status = transfer(context, archive, pool, frame);
    if (status == SW_OK && !same_frame(&old, to_user)) {
        sw_frame change;
        if (frame->map.rows != (size_t)to_user->map.columns)
            status =
                SW_FAIL(context, SW_ERR_INPUT, "the checkpoint's body was prepared differently");
        else
            status = find_change(context, &scratch, to_user, &old, &change);
        if (status == SW_OK)
            status = sw_frame_compose(context, pool, &change, frame, frame);
    }
    sw_pool_release(&scratch);
    return sw_world_agree(context, status);
}
