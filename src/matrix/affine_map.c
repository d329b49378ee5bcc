/* A map is outer = origin + M inner, where M may have more rows than columns. So it is inverted by
 * least squares, through LAPACK's QR factorisation. */
#include "matrix/affine_map.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

void sw_affine_map_apply(const sw_affine_map *map, int count, size_t stride, const double *inner,
                         double *outer)
{
    sw_row_matrix_apply(&map->linear, count, stride, inner, outer);
    for (size_t i = 0; i < map->linear.rows; i++)
        for (size_t k = 0; k < (size_t)count; k++)
            outer[i * stride + k] += map->origin[i];
}

/* Rows are scaled to one size first, so that the answer does not depend on the units of the axes
 * for a point that the map does reach. `right` has `count` columns; both are by rows. */
static sw_status least_squares(sw_context *context, int rows, int columns, double *linear,
                               int count, double *right)
{
    for (int i = 0; i < rows; i++) {
        double *const row = linear + (size_t)i * (size_t)columns;
        double largest = 0.0;
        for (int j = 0; j < columns; j++)
            largest = fmax(largest, fabs(row[j]));
        for (int j = 0; largest > 0.0 && j < columns; j++)
            row[j] /= largest;
        double *const side = right + (size_t)i * (size_t)count;
        for (int k = 0; k < count; k++)
            side[k] = largest > 0.0 ? side[k] / largest : 0.0;
    }
    if (columns > 0 && LAPACKE_dgels(LAPACK_ROW_MAJOR, 'N', rows, columns, count, linear, columns,
                                     right, count) != 0)
        return SW_FAIL(context, SW_ERR_NUMERIC, "a change of coordinates could not be inverted");
    return SW_OK;
}

sw_status sw_affine_map_invert(sw_context *context, const sw_affine_map *map, const double *outer,
                               double *inner)
{
    const size_t rows = map->linear.rows;
    const size_t columns = (size_t)map->linear.columns;
    sw_pool scratch = {0};
    double *const linear = SW_NEW(&scratch, double, (rows * columns));
    double *const right = SW_NEW(&scratch, double, rows);
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK) {
        sw_row_matrix_to_dense(&map->linear, linear);
        for (size_t i = 0; i < rows; i++)
            right[i] = outer[i] - map->origin[i];
        status = least_squares(context, (int)rows, (int)columns, linear, 1, right);
    }
    if (status == SW_OK)
        memcpy(inner, right, columns * sizeof *inner);
    sw_pool_release(&scratch);
    return status;
}

sw_status sw_affine_map_compose(sw_context *context, sw_pool *pool, const sw_affine_map *outer,
                                const sw_affine_map *inner, sw_affine_map *out)
{
    const int columns = inner->linear.columns;
    sw_pool scratch = {0};
    double *const first = SW_NEW(&scratch, double, (inner->linear.rows * (size_t)columns));
    double *const product = SW_NEW(&scratch, double, (outer->linear.rows * (size_t)columns));
    sw_affine_map both = {.origin = SW_NEW(pool, double, outer->linear.rows),
                          .log_det = outer->log_det + inner->log_det};
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK && both.origin) {
        sw_row_matrix_to_dense(&inner->linear, first);
        sw_row_matrix_apply(&outer->linear, columns, (size_t)columns, first, product);
        sw_affine_map_apply(outer, 1, 1, inner->origin, both.origin);
        both.linear = sw_row_matrix_from_dense(pool, outer->linear.rows, columns, product);
    }
    sw_pool_release(&scratch);
    SW_TRY(status);
    SW_TRY(sw_pool_status(context, pool));
    *out = both;
    return SW_OK;
}

sw_status sw_affine_map_relate(sw_context *context, sw_pool *pool, const sw_affine_map *outer,
                               const sw_affine_map *target, sw_affine_map *out)
{
    const size_t rows = outer->linear.rows;
    const int n = outer->linear.columns;
    sw_pool scratch = {0};
    double *const linear = SW_NEW(&scratch, double, (rows * (size_t)n));
    double *const right = SW_NEW(&scratch, double, (rows * (size_t)n));
    *out = (sw_affine_map){.origin = SW_NEW(pool, double, n),
                           .log_det = target->log_det - outer->log_det};
    sw_status status = sw_pool_status(context, &scratch);
    if (status == SW_OK) {
        sw_row_matrix_to_dense(&outer->linear, linear);
        sw_row_matrix_to_dense(&target->linear, right);
        status = least_squares(context, (int)rows, n, linear, n, right);
    }
    if (status == SW_OK)
        out->linear = sw_row_matrix_from_dense(pool, (size_t)n, n, right);
    sw_pool_release(&scratch);
    SW_TRY(status);
    SW_TRY(sw_pool_status(context, pool));
    return sw_affine_map_invert(context, outer, target->origin, out->origin);
}

sw_affine_map sw_affine_map_diagonal(sw_pool *pool, int order, const double *scale)
{
    sw_affine_map map = {.origin = SW_NEW(pool, double, order),
                         .linear = {.rows = (size_t)order,
                                    .columns = order,
                                    .value = SW_NEW(pool, double, order),
                                    .start = SW_NEW(pool, size_t, order + 1),
                                    .index = SW_NEW(pool, int32_t, order)}};
    for (int j = 0; j < order && map.linear.value && map.linear.start && map.linear.index; j++) {
        map.linear.value[j] = scale ? scale[j] : 1.0;
        map.linear.index[j] = j;
        map.linear.start[j + 1] = (size_t)j + 1;
        map.log_det += log(map.linear.value[j]);
    }
    return map;
}

bool sw_affine_map_is_diagonal(const sw_affine_map *map)
{
    const sw_row_matrix *const linear = &map->linear;
    if (!linear->start)
        return linear->rows == 1;
    for (size_t i = 0; i < linear->rows; i++)
        if (linear->start[i + 1] != i + 1 || (size_t)linear->index[i] != i)
            return false;
    return true;
}
