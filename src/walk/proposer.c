#include "walk/proposer.h"

sw_status sw_proposer_create(sw_pool *pool, const sw_walk_setting *setting, void **out,
                             size_t *state_bytes)
{
    const sw_proposer made = {.setting = setting,
                              .energy = sw_energy_new(pool, setting),
                              .v = SW_NEW(pool, double, sw_at(setting->dimension, 0)),
                              .trial = SW_NEW(pool, double, sw_at(setting->dimension, 0))};
    *out = sw_pool_copy(pool, &made, 1, sizeof made);
    *state_bytes = 0;
    return sw_pool_status(setting->context, pool);
}
