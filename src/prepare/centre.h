/* The analytic centre of a body with an interior and no line, or a ray if it has none. Collective
 * over the group. */
#ifndef SW_PREPARE_CENTRE_H
#define SW_PREPARE_CENTRE_H

#include "barrier/path.h"

typedef enum sw_extent { SW_EXTENT_UNKNOWN, SW_EXTENT_BOUNDED, SW_EXTENT_UNBOUNDED } sw_extent;

/* Runs Newton's method from a started path. If the body proves bounded the path ends at the centre,
 * and if unbounded its step is a ray. It gives up beyond a conditioning of `resolution`. */
sw_extent sw_centre_directly(sw_path *path, double resolution);

/* The same from any point inside, by a surer way if that one fails. If the body is unbounded the
 * path ends where it began, and `ray` gets a direction. */
sw_status sw_centre_find(sw_context *context, sw_path *path, const double *start, double resolution,
                         bool *bounded, double *ray);

#endif
