/* Renumbering the variables of an LMI, as projecting and intersecting do. Not collective. */
#ifndef SW_LMI_PROJECT_H
#define SW_LMI_PROJECT_H

#include "lmi/lmi.h"

/* The same block in `variables` variables, where its variable j is number place[j]. It shares all
 * but its row matrix with `block`. Check the pool afterwards. */
sw_block sw_block_renumber(sw_pool *pool, const sw_block *block, const int *place, int variables);

/* The same for an objective of `given` coefficients. */
sw_objective sw_objective_renumber(sw_pool *pool, const sw_objective *objective, int given,
                                   const int *place, int variables);

/* SW_ERR_MEMORY unless there is room for one more copy of a pencil. */
sw_status sw_pencil_require_copy(sw_context *context, const sw_pencil *pencil, const char *what);

#endif
