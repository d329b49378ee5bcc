/* How the volume within a piston (walk/piston.h) grows between two of its scales, from the pressure
 * on it. The range of scales is cut into strata, each of which has chains of its own, and all of
 * them run side by side. Every call is collective unless it says otherwise. */
#ifndef SW_TASK_VOLUME_STRATA_H
#define SW_TASK_VOLUME_STRATA_H

#include "ensemble/ensemble.h"
#include "task/volume/ratio.h"

typedef struct sw_strata sw_strata;

/* Lives in the run's pool. The ensemble runs the billiard. */
sw_status sw_strata_create(sw_ensemble *ensemble, sw_strata **out);

typedef struct sw_strata_plan {
    double low, top; /* The scales. */
    double taper;    /* The outermost stratum is this many times as wide as the innermost. */
    double probe;    /* For a second body, a scale just above `low`, which is 1. Otherwise 0. */
} sw_strata_plan;

/* Takes over the ensemble's chains, which are warm. If the piston is a second body, they are inside
 * it at scale 1. */
void sw_strata_begin(sw_strata *strata, sw_strata_plan plan, double effort);

/* Not collective. Whether a probe and the pilots have found that the pressure falls abruptly
 * somewhere. That is known before anything is measured. Such strata take long. */
bool sw_strata_are_rough(const sw_strata *strata);

/* Not collective. The logarithm of the ratio of the piston's own volumes at those two scales. */
double sw_strata_range(const sw_strata *strata);

/* One round towards whole->planned, with the same chains in the ensemble. `whole` becomes the ratio
 * of the volumes at the two ends, except that its `ratio` is only kept from underflow: for the
 * logarithm, add up the strata. Rounds that let the chains settle leave it as it is. `effort` is at
 * least 1, and lengthens those. */
sw_status sw_strata_measure(sw_strata *strata, double effort, sw_ratio_estimate *whole);

/* Plain data. */
typedef struct sw_stratum {
    double low, top;  /* Its scales. */
    double log_ratio; /* Of the volume at `low` to that at `top`. */
    double variance;
    uint64_t chains;
} sw_stratum;
SW_ASSERT_STORED(sw_stratum, 40);

/* Not collective. The strata from the outermost inwards, borrowed. */
const sw_stratum *sw_strata_list(const sw_strata *strata, int *count);

/* Lists all but the chains. */
sw_status sw_strata_archive(sw_strata *strata, sw_archive *archive);

#endif
