/* Preparation, as the leading group does it. */
#ifndef SW_PREPARE_PREPARE_H
#define SW_PREPARE_PREPARE_H

#include "prepare/prepared.h"

/* The pencil's arrays go in `pencil_pool`, and the others in `pool`. The proof borrows the LMI.
 * Collective over the group. */
sw_status sw_prepare(sw_context *context, const sw_pencil *lmi, const sw_body_options *options,
                     sw_pool *pool, sw_pool *pencil_pool, sw_prepared *out);

#endif
