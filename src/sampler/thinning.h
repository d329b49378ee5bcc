/* Choosing a walk length at which successive points are nearly independent, from a pilot run that
 * keeps every step. */
#ifndef SW_SAMPLER_THINNING_H
#define SW_SAMPLER_THINNING_H

#include "run/archive.h"

/* Plain data. Zeros mean that the options' own walk length holds. */
typedef struct sw_thinning {
    uint64_t piloting;
    uint64_t walk_length; /* What the pilot found. */
} sw_thinning;
SW_ASSERT_STORED(sw_thinning, 16);

/* By what factor the pilot is too short, as for the stopping rule. */
double sw_thinning_shortfall(double min_ess, double max_rhat);

/* The most draws that a pilot may take. */
uint64_t sw_thinning_longest_pilot(int chains);

/* Ends the pilot, whose `points` had this least effective sample size, which may be NAN. */
void sw_thinning_choose(sw_thinning *thinning, uint64_t points, double min_ess);

/* Collective. A checkpoint without the record is from a run that chose none, and goes on so. */
sw_status sw_thinning_archive(sw_context *context, sw_thinning *thinning, sw_archive *archive);

#endif
