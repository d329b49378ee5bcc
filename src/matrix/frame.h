/* An affine change of coordinates, outer = origin + map * inner. */
#ifndef SW_MATRIX_FRAME_H
#define SW_MATRIX_FRAME_H

#include "matrix/table.h"

typedef struct sw_frame {
    double *origin; /* map.rows values */
    sw_table map;   /* Of full column rank. */
    double log_det; /* How it scales volumes: log sqrt(det(map' map)). */
} sw_frame;

/* For `count` points, laid out as for sw_table_apply(). */
void sw_frame_apply(const sw_frame *frame, int count, size_t stride, const double *inner,
                    double *outer);

/* The inner point whose image is nearest to `outer`. */
sw_status sw_frame_invert(sw_context *context, const sw_frame *frame, const double *outer,
                          double *inner);

/* *out = `outer` after `inner`, with its arrays in `pool`. The log_dets add up, which needs `inner`
 * to be square. */
sw_status sw_frame_compose(sw_context *context, sw_pool *pool, const sw_frame *outer,
                           const sw_frame *inner, sw_frame *out);

/* The map whose diagonal is `scale`, or ones for NULL, with
 * origin 0. Check the pool afterwards. */
sw_frame sw_frame_diagonal(sw_pool *pool, int order, const double *scale);

#endif
