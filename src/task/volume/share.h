/* One factor of the volume, as measured so far. */
#ifndef SW_TASK_VOLUME_SHARE_H
#define SW_TASK_VOLUME_SHARE_H

#include <stdint.h>

/* Plain data, equal on all ranks. */
typedef struct sw_share_estimate {
    double radius; /* Of the smaller ball, in y. */
    double ratio;
    double variance; /* Of its logarithm; INFINITY while the ratio is 0. */
    double freedom;  /* The degrees of freedom of that variance. */
    uint64_t passes; /* Of each chain, behind the ratio. */
    uint64_t planned;
} sw_share_estimate;

#endif
