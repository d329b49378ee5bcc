/* An affine change of coordinates, outer = origin + linear * inner. */
#ifndef SW_MATRIX_AFFINE_MAP_H
#define SW_MATRIX_AFFINE_MAP_H

#include "matrix/row_matrix.h"

typedef struct sw_affine_map {
    double *origin;       /* linear.rows values */
    sw_row_matrix linear; /* Of full column rank. */
    double log_det;       /* How it scales volumes: log sqrt(det(linear' linear)). */
} sw_affine_map;

/* For `count` points, laid out as for sw_row_matrix_apply(). */
void sw_affine_map_apply(const sw_affine_map *map, int count, size_t stride, const double *inner,
                         double *outer);

/* The inner point whose image is nearest to `outer`. */
sw_status sw_affine_map_invert(sw_context *context, const sw_affine_map *map, const double *outer,
                               double *inner);

/* *out = `outer` after `inner`, with its arrays in `pool`. The log_dets add up, which needs `inner`
 * to be square. */
sw_status sw_affine_map_compose(sw_context *context, sw_pool *pool, const sw_affine_map *outer,
                                const sw_affine_map *inner, sw_affine_map *out);

/* The square map with outer(*out(z)) = target(z), for two maps onto one affine subspace. Its arrays
 * are in `pool`. */
sw_status sw_affine_map_relate(sw_context *context, sw_pool *pool, const sw_affine_map *outer,
                               const sw_affine_map *target, sw_affine_map *out);

/* The map whose diagonal is `scale`, or ones for NULL, with origin 0. Check the pool afterwards. */
sw_affine_map sw_affine_map_diagonal(sw_pool *pool, int order, const double *scale);

/* Whether linear.value is the diagonal of the map, and all there is to it. */
bool sw_affine_map_is_diagonal(const sw_affine_map *map);

#endif
