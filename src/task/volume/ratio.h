/* One factor of the volume, as measured so far. */
#ifndef SW_TASK_VOLUME_RATIO_H
#define SW_TASK_VOLUME_RATIO_H

#include "core/stored.h"

#include <stdint.h>

/* Plain data, equal on all ranks. */
typedef struct sw_ratio_estimate {
    double radius; /* Of the smaller ball, in y. */
    double ratio;
    double variance; /* Of its logarithm; INFINITY while the ratio is 0. */
    double freedom;  /* The degrees of freedom of that variance. */
    uint64_t passes; /* Of each chain, behind the ratio. */
    uint64_t planned;
} sw_ratio_estimate;
SW_ASSERT_STORED(sw_ratio_estimate, 48);

#endif
