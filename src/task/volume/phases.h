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

/* An advance that adds to `sums`, which has one element for each of this rank's batches, and brings
 * the estimate up to date. */
sw_status sw_phase_measure(sw_ensemble *ensemble, int passes, sw_path_sums *sums,
                           sw_ratio_estimate *estimate);

#endif
