/* Where the chains of a body are, with respect to a part of it that is a body too. Every call is
 * collective. */
#ifndef SW_TASK_FRACTION_COUNTER_H
#define SW_TASK_FRACTION_COUNTER_H

#include "task/volume/phases.h"

typedef struct sw_counter sw_counter;

/* Lives in the run's pool. The ensemble runs the billiard, and its coordinates are frozen. */
sw_status sw_counter_create(sw_ensemble *ensemble, const sw_body *part, sw_counter **out);

/* Sets the point about which the part is enlarged, in the part's own z. Until then only the scale 1
 * makes sense. */
sw_status sw_counter_set_centre(sw_counter *counter, const double *z);

/* As sw_phase_measure(), for the share of the path that is in the part enlarged estimate->radius
 * times. */
sw_status sw_counter_measure(sw_counter *counter, int passes, sw_path_sums *sums,
                             sw_ratio_estimate *estimate);

/* A histogram of gauges: how many times the part must be enlarged to hold a point. Plain data.
 * Start from zeros. */
enum { SW_GAUGE_BINS = 1024 };
typedef struct sw_gauges {
    uint64_t bins[SW_GAUGE_BINS];
} sw_gauges;
SW_ASSERT_STORED(sw_gauges, 8192);

/* An advance, after which a point of each chain's last segment is added. */
sw_status sw_counter_add_gauges(sw_counter *counter, int passes, sw_gauges *gauges);

/* Not collective. The scale that holds `share` of those points: at least 1, and perhaps INFINITY.
 */
double sw_gauges_quantile(const sw_gauges *gauges, double share);

/* Not collective. The most that the allowance for roundoff adds to the log of a counted share. */
double sw_counter_roundoff(const sw_ensemble *ensemble);

#endif
