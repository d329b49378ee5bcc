/* Points that are uniform by surface area, from the billiard walk's reflections.
 *
 * Those are uniform by area in y. The map to x stretches the area about a unit normal u by
 * |inv(M') u|, up to a constant, so a reflection is kept with a probability in that proportion. */
#ifndef SW_SAMPLER_SURFACE_H
#define SW_SAMPLER_SURFACE_H

#include "matrix/affine_map.h"
#include "oracle/lanes.h"

typedef struct sw_surface {
    sw_row_matrix stretch; /* |stretch u| is that probability. */
    double *scratch;
} sw_surface;

/* For x = to_user(to_pencil(y)), with arrays in `pool`. */
sw_status sw_surface_create(sw_context *context, sw_pool *pool, const sw_affine_map *to_user,
                            const sw_affine_map *to_pencil, sw_surface *out);

/* For one lane of a batch's normals, which need not be of unit length. */
double sw_surface_chance(const sw_surface *surface, const double *normal, int lane);

#endif
