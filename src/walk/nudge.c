#include "walk/nudge.h"

#include <math.h>

/* A hair is a share of the way to y = 0, as a power of 2. It starts at a few roundoffs, and grows
 * until it would move the chain in earnest. */
enum { FIRST_EXPONENT = -48, LAST_EXPONENT = -4 };

sw_status sw_factor_or_nudge(const sw_walk_setting *setting, sw_batch *batch, sw_mask lanes,
                             sw_walk_counts *counts)
{
    sw_mask outside = 0;
    for (int exponent = FIRST_EXPONENT; exponent <= LAST_EXPONENT; exponent += 2) {
        sw_oracle_place(setting->oracle, batch->y);
        outside = lanes & ~sw_oracle_factor(setting->oracle, lanes, 0, NULL);
        if (!outside)
            return SW_OK;
        SW_EACH_LANE_IN (lane, outside) {
            counts->fallbacks++;
            for (int i = 0; i < setting->dimension; i++)
                batch->y[sw_at(i, lane)] *= 1.0 - ldexp(1.0, exponent);
        }
    }
    return SW_FAIL(setting->context, SW_ERR_NUMERIC,
                   "chain %d has left the body and cannot be brought back",
                   batch->first + sw_next_lane(outside, 0));
}
