/* The blocks of a projection, from those of the body above it. Not collective. */
#ifndef SW_PREPARE_SHADOW_BLOCKS_H
#define SW_PREPARE_SHADOW_BLOCKS_H

#include "prepare/shadow_maps.h"
#include "projection/lift.h"

/* The blocks and rows with no hidden variable make *pencil, in `pencil_pool`. The others make
 * *lift, in `pool`, which has no entries if there are none. */
sw_status sw_shadow_blocks(sw_context *context, sw_pool *pool, sw_pool *pencil_pool,
                           sw_pool *scratch, const sw_body *above, const sw_split *split,
                           sw_pencil *pencil, sw_lift *lift);

#endif
