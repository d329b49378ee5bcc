/* Handing a pencil from the leading group to every rank. */
#ifndef SW_LMI_SHARED_PENCIL_H
#define SW_LMI_SHARED_PENCIL_H

#include "lmi/pencil.h"

/* Owns a read-only copy of a pencil, which the ranks of a node hold between them. */
typedef struct sw_shared_pencil sw_shared_pencil;

/* Collective. `source` is read in the leading group only, where `pool` owns its blocks and their
 * arrays. The call takes all that `pool` holds, even when it fails, so that a lone group needs no
 * second copy. *copy borrows from *out, and may be *source. */
sw_status sw_shared_pencil_create(sw_context *context, sw_pool *pool, const sw_pencil *source,
                                  sw_pencil *copy, sw_shared_pencil **out);

/* Collective. Accepts NULL. */
void sw_shared_pencil_destroy(sw_shared_pencil *share);

#endif
