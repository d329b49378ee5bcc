#include "ensemble/stored_map.h"

#include <inttypes.h>
#include <string.h>

typedef struct shape {
    uint64_t rows, columns, stored, sparse;
    double log_det;
} shape;
SW_ASSERT_STORED(shape, 40);

static shape shape_of(const sw_affine_map *to_pencil)
{
    return (shape){to_pencil->linear.rows, (uint64_t)to_pencil->linear.columns,
                   sw_row_matrix_stored(&to_pencil->linear), to_pencil->linear.start != NULL,
                   to_pencil->log_det};
}

static sw_affine_map new_map(sw_pool *pool, const shape *size)
{
    return (sw_affine_map){
        .origin = SW_NEW(pool, double, size->rows),
        .linear = {.rows = size->rows,
                   .columns = (int)size->columns,
                   .value = SW_NEW(pool, double, size->stored),
                   .start = size->sparse ? SW_NEW(pool, size_t, size->rows + 1) : NULL,
                   .index = size->sparse ? SW_NEW(pool, int32_t, size->stored) : NULL},
        .log_det = size->log_det};
}

sw_affine_map sw_affine_map_copy(sw_pool *pool, const sw_affine_map *to_pencil)
{
    const sw_row_matrix *const linear = &to_pencil->linear;
    const size_t stored = sw_row_matrix_stored(linear);
    sw_affine_map copy = {.linear = {.rows = linear->rows, .columns = linear->columns},
                          .log_det = to_pencil->log_det};
    copy.origin = sw_pool_copy(pool, to_pencil->origin, linear->rows, sizeof *to_pencil->origin);
    copy.linear.value = sw_pool_copy(pool, linear->value, stored, sizeof *linear->value);
    copy.linear.start = sw_pool_copy(pool, linear->start, linear->rows + 1, sizeof *linear->start);
    copy.linear.index = sw_pool_copy(pool, linear->index, stored, sizeof *linear->index);
    return copy;
}

static bool indexes_fit(const sw_row_matrix *linear, size_t stored)
{
    bool fit = !linear->start || (linear->start[0] == 0 && linear->start[linear->rows] == stored);
    for (size_t row = 0; linear->start && row < linear->rows; row++)
        fit = fit && linear->start[row] <= linear->start[row + 1];
    for (size_t at = 0; linear->start && at < stored; at++)
        fit = fit && linear->index[at] >= 0 && linear->index[at] < linear->columns;
    return fit;
}

/* A map that is read must have the rows and columns of the one that it replaces. Its records are
 * named "frame" in every version of the format. */
static sw_status transfer(sw_context *context, sw_archive *archive, sw_pool *pool,
                          sw_affine_map *to_pencil)
{
    const shape own = shape_of(to_pencil);
    shape size = own;
    sw_archive_shared(archive, "frame shape", &size, sizeof size);
    SW_TRY(sw_archive_status(archive));
    if (size.rows == own.rows && size.columns != own.columns)
        return SW_FAIL(context, SW_ERR_INPUT,
                       "the checkpoint's run took the body's dimension to be %" PRIu64
                       ", but it is %" PRIu64 ", so that run cannot be used; start a new one",
                       size.columns, own.columns);
    const uint64_t cells = own.rows * own.columns;
    bool fits = size.rows == own.rows && size.columns == own.columns &&
                (size.sparse ? size.stored <= cells : size.stored == cells);
    if (fits && sw_archive_reading(archive)) {
        *to_pencil = new_map(pool, &size);
        SW_TRY(sw_world_status(context, pool));
    }
    if (fits) {
        sw_archive_shared(archive, "frame origin", to_pencil->origin, size.rows * sizeof(double));
        sw_archive_shared(archive, "frame values", to_pencil->linear.value,
                          size.stored * sizeof(double));
    }
    if (fits && size.sparse) {
        sw_archive_shared(archive, "frame starts", to_pencil->linear.start,
                          (size.rows + 1) * sizeof(size_t));
        sw_archive_shared(archive, "frame columns", to_pencil->linear.index,
                          size.stored * sizeof(int32_t));
        fits = indexes_fit(&to_pencil->linear, size.stored);
    }
    SW_TRY(sw_archive_status(archive));
    return fits ? SW_OK
                : SW_FAIL(context, SW_ERR_INPUT,
                          "the checkpoint's rounding map does not fit the body");
}

static bool same_bytes(const void *a, const void *b, size_t count, size_t size)
{
    return !a == !b && (!a || memcmp(a, b, count * size) == 0);
}

static bool same_map(const sw_affine_map *a, const sw_affine_map *b)
{
    const size_t rows = a->linear.rows;
    const size_t stored = sw_row_matrix_stored(&a->linear);
    return stored == sw_row_matrix_stored(&b->linear) &&
           same_bytes(a->origin, b->origin, rows, sizeof(double)) &&
           same_bytes(a->linear.start, b->linear.start, rows + 1, sizeof(size_t)) &&
           same_bytes(a->linear.index, b->linear.index, stored, sizeof(int32_t)) &&
           same_bytes(a->linear.value, b->linear.value, stored, sizeof(double));
}

sw_status sw_archive_map(sw_context *context, const sw_body *body, sw_archive *archive,
                         sw_pool *pool, sw_affine_map *to_pencil)
{
    const sw_affine_map *const to_user = &body->to_user;
    sw_pool scratch = {0};
    sw_affine_map old = *to_user;
    sw_status status = transfer(context, archive, &scratch, &old);
    if (status == SW_OK)
        status = transfer(context, archive, pool, to_pencil);
    if (status == SW_OK && !same_map(&old, to_user)) {
        sw_affine_map change;
        if (to_pencil->linear.rows != (size_t)to_user->linear.columns)
            status =
                SW_FAIL(context, SW_ERR_INPUT, "the checkpoint's body was prepared differently");
        else
            status = sw_affine_map_relate(context, &scratch, to_user, &old, &change);
        if (status == SW_OK)
            status = sw_affine_map_compose(context, pool, &change, to_pencil, to_pencil);
    }
    sw_pool_release(&scratch);
    return sw_world_agree(context, status);
}
