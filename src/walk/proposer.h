/* The scratch of the walks that try one point a step and keep no state: ball and hit-and-run. */
#ifndef SW_WALK_PROPOSER_H
#define SW_WALK_PROPOSER_H

#include "walk/energy.h"

typedef struct sw_proposer {
    const sw_walk_setting *setting;
    sw_energy *energy;
    double *v;
    double *trial;
} sw_proposer;

/* The `create` of such a walk. */
sw_status sw_proposer_create(sw_pool *pool, const sw_walk_setting *setting, void **out,
                             size_t *state_bytes);

#endif
