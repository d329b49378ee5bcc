/* The coordinates of a projection, from those of the body above it. Not collective. */
#ifndef SW_PREPARE_SHADOW_MAPS_H
#define SW_PREPARE_SHADOW_MAPS_H

#include "prepare/body.h"

/* How the variables of the pencil above split into visible and hidden ones. */
typedef struct sw_split {
    int visible; /* The projection's dimension, less its lines. */
    int hidden;
    /* From those, the visible first, to the pencil's, less its lines: square, and by rows. Its
     * columns are orthonormal in the metric of Dikin's ellipsoid. */
    double *to_pencil;
} sw_split;

/* `above` is not empty, and its hidden variables are bounded for each x. The projection onto its
 * first `visible` variables has at most the dimension `most`. Sets the lines and maps of *out, in
 * `pool`, and *split, in `scratch`. */
sw_status sw_shadow_maps(sw_context *context, sw_pool *pool, sw_pool *scratch, const sw_body *above,
                         int visible, int most, bool rounding, sw_split *split, sw_prepared *out);

#endif
