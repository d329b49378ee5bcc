/* A phase of the volume: chains in the body and a ball, and the share of their path that lies in a
 * smaller ball. That is far steadier than the share of their end points. Every call is collective.
 */
#ifndef SW_TASK_VOLUME_PHASES_H
#define SW_TASK_VOLUME_PHASES_H

#include "ensemble/ensemble.h"
#include "task/volume/ratio.h"

enum { SW_CDF_KNOTS = 24 };

/* Plain data: what a pilot learns of |y|, to choose the smaller ball. Start from zeros. */
typedef struct sw_radial_cdf {
    double moments[3]; /* The path's length, and its integrals of |y|^2 and |y|^4. */
    double
        length[SW_CDF_KNOTS]; /* The path within each of a range of radii; the last is infinite. */
} sw_radial_cdf;

/* An advance that adds to cdf->moments, and one that then adds to cdf->length. */
sw_status sw_radial_cdf_add_moments(sw_ensemble *ensemble, int passes, sw_radial_cdf *cdf);
sw_status sw_radial_cdf_add_lengths(sw_ensemble *ensemble, int passes, sw_radial_cdf *cdf);

/* The radius that holds `ratio` of the path. Not collective. NAN if the chains have not moved. */
double sw_radial_cdf_quantile(const sw_radial_cdf *cdf, double outer, double ratio);

/* A batch's lengths of path, in all and in the smaller ball. */
typedef struct sw_path_sums {
    double total[SW_LANES];
    double inside[SW_LANES];
} sw_path_sums;
SW_ASSERT_STORED(sw_path_sums, 256);

/* Not collective. Exact sums over independent chains, for the ratio of their summed `inside` to
 * their summed `total`. Once reduced, they give that ratio and its variance. */
enum { SW_RATIO_SUMS = 5 };
void sw_ratio_add_chain(sw_sum sums[SW_RATIO_SUMS], double inside, double total);

typedef struct sw_pooled {
    double ratio, variance;
} sw_pooled;
sw_pooled sw_ratio_pool(const sw_sum sums[SW_RATIO_SUMS], int chains);

/* Not collective. As many of `passes` as fit in a round. */
int sw_phase_round(const sw_ensemble *ensemble, uint64_t passes);

/* Not collective. Tunes the walk by its last advance, for measuring along its whole path. */
void sw_phase_tune(sw_ensemble *ensemble);

/* Brings the estimate up to date from sums that `passes` more have been added to. */
void sw_phase_summarise(const sw_ensemble *ensemble, int passes, const sw_path_sums *sums,
                        sw_ratio_estimate *estimate);

/* An advance that adds to `sums`, which has one element for each of this rank's batches, and brings
 * the estimate up to date. */
sw_status sw_phase_measure(sw_ensemble *ensemble, int passes, sw_path_sums *sums,
                           sw_ratio_estimate *estimate);

#endif
