#include "matrix/frame.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

void sw_frame_apply(const sw_frame *frame, int count, size_t stride, const double *inner,
                    double *outer)
{
    sw_table_apply(&frame->map, count, stride, inner, outer);
    for (size_t i = 0; i < frame->map.rows; i++)
        for (size_t k = 0; k < (size_t)count; k++)
            outer[i * stride + k] += frame->origin[i];
}

/* Rows are scaled to one size first, so that the answer does not depend on the units of the axes
 * for a point that the frame does reach. */
static sw_status least_squares(sw_context *context, int rows, int columns, double *map,
                               double *right)
{
    for (int i = 0; i < rows; i++) {
        double *const row = map + (size_t)i * (size_t)columns;
        double largest = 0.0;
        for (int j = 0; j < columns; j++)
            largest = fmax(largest, fabs(row[j]));
        for (int j = 0; largest > 0.0 && j < columns; j++)
            row[j] /= largest;
        right[i] = largest > 0.0 ? right[i] / largest : 0.0;
    }
    if (columns > 0 &&
        LAPACKE_dgels(LAPACK_ROW_MAJOR, 'N', rows, columns, 1, map, columns, right, 1) != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "a change of coordinates could not be inverted");
    return SW_OK;
}

sw_status sw_frame_invert(sw_context *context, const sw_frame *frame, const double *outer,
                          double *inner)
{
    const size_t rows = frame->map.rows;
    const size_t columns = (size_t)frame->map.columns;
    sw_pool scratch = {0};
    double *const map = SW_NEW(&scratch, double, (rows * columns));
    double *const right = SW_NEW(&scratch, double, rows);
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK) {
        sw_table_to_dense(&frame->map, map);
        for (size_t i = 0; i < rows; i++)
            right[i] = outer[i] - frame->origin[i];
        status = least_squares(context, (int)rows, (int)columns, map, right);
    }
    if (status == SW_OK)
        memcpy(inner, right, columns * sizeof *inner);
    sw_pool_release(&scratch);
    return status;
}

sw_status sw_frame_compose(sw_context *context, sw_pool *pool, const sw_frame *outer,
                           const sw_frame *inner, sw_frame *out)
{
    const int columns = inner->map.columns;
    sw_pool scratch = {0};
    double *const first = SW_NEW(&scratch, double, (inner->map.rows * (size_t)columns));
    double *const product = SW_NEW(&scratch, double, (outer->map.rows * (size_t)columns));
    sw_frame both = {.origin = SW_NEW(pool, double, outer->map.rows),
                     .log_det = outer->log_det + inner->log_det};
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK && both.origin) {
        sw_table_to_dense(&inner->map, first);
        sw_table_apply(&outer->map, columns, (size_t)columns, first, product);
        sw_frame_apply(outer, 1, 1, inner->origin, both.origin);
        both.map = sw_table_from_dense(pool, outer->map.rows, columns, product);
    }
    sw_pool_release(&scratch);
    SW_TRY(status);
    SW_TRY(sw_pool_status(context, pool));
    *out = both;
    return SW_OK;
}

sw_frame sw_frame_diagonal(sw_pool *pool, int order, const double *scale)
{
    sw_frame frame = {.origin = SW_NEW(pool, double, order),
                      .map = {.rows = (size_t)order,
                              .columns = order,
                              .value = SW_NEW(pool, double, order),
                              .start = SW_NEW(pool, size_t, order + 1),
                              .index = SW_NEW(pool, int32_t, order)}};
    for (int j = 0; j < order && frame.map.value && frame.map.start && frame.map.index; j++) {
        frame.map.value[j] = scale ? scale[j] : 1.0;
        frame.map.index[j] = j;
        frame.map.start[j + 1] = (size_t)j + 1;
        frame.log_det += log(frame.map.value[j]);
    }
    return frame;
}
