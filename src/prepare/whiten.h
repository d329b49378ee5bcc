/* The congruence that makes a block the identity at z = 0. */
#ifndef SW_PREPARE_WHITEN_H
#define SW_PREPARE_WHITEN_H

#include "lmi/block_spec.h"

/* For a whole block with a dense row matrix, which is positive definite at z = 0. The result's row
 * matrix is full. Collective over the group. */
sw_status sw_block_whiten(sw_context *context, sw_pool *pool, const sw_block *block, sw_block *out);

#endif
