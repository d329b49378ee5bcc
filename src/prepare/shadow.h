/* Preparing a projection from the body above it. Not collective. */
#ifndef SW_PREPARE_SHADOW_H
#define SW_PREPARE_SHADOW_H

#include "prepare/body.h"
#include "prepare/confine.h"

/* The preparation of the body above takes the cube of its variables, and so does a Newton step. */
enum { SW_MAX_HIDDEN = 2000 };

/* As sw_prepare(), for the projection of `above` onto its first `visible` variables. Its hidden
 * variables must be bounded for each x. `trust` is that of the steps which made them so. */
sw_status sw_shadow_prepare(sw_context *context, const sw_body *above, int visible, bool rounding,
                            sw_trust trust, sw_pool *pool, sw_pool *pencil_pool, sw_prepared *out);

#endif
