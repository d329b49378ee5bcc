/* Rounding from samples, applied only where they differ from round by more than their noise.
 * Whitening by a sample covariance outright would put that noise into a body that was round. */
#ifndef SW_ENSEMBLE_ROUNDING_H
#define SW_ENSEMBLE_ROUNDING_H

#include "ensemble/moments.h"

typedef struct sw_reshaping {
    double spread; /* The typical standard deviation along an axis, which `change` keeps. */
    bool changes;  /* Whether `change` does anything. */
    bool slight; /* Whether it only moves the origin, by little beside the chains' distance from it.
                  */
    sw_affine_map change;
} sw_reshaping;

/* Collective. From moments with points in both halves. The rounding map's arrays are in `pool`. */
sw_status sw_rounding_find(sw_context *context, sw_pool *pool, const sw_moments *moments,
                           sw_reshaping *out);

#endif
