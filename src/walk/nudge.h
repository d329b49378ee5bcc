/* Factoring a batch at its own points. */
#ifndef SW_WALK_NUDGE_H
#define SW_WALK_NUDGE_H

#include "walk/walk.h"

/* Places the batch and factors `lanes`. A point so near a wall that rounding now puts it outside is
 * drawn a hair towards y = 0, which counts as a fallback. Fails if a hair is not enough. */
sw_status sw_factor_or_nudge(const sw_walk_setting *setting, sw_batch *batch, sw_mask lanes,
                             sw_walk_counts *counts);

#endif
