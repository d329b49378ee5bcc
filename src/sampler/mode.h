/* A first rounding map for a density, which may be far narrower than the body, and far from its
 * centre. */
#ifndef SW_SAMPLER_MODE_H
#define SW_SAMPLER_MODE_H

#include "run/run.h"
#include "walk/density.h"

/* Finds a rounding map whose origin is among the density's typical points, and in which the density
 * is about round, with a spread of about 1. Its arrays are in the run's pool. Every rank does the
 * same work, with no message beyond its group. Fails with SW_ERR_UNBOUNDED if the density's
 * integral is infinite, though that can go unseen for a potential that levels off. */
sw_status sw_mode_map(sw_run *run, const sw_density *density, sw_affine_map *out);

/* SW_ERR_UNBOUNDED, with the message for that. */
sw_status sw_fail_improper(sw_context *context);

#endif
