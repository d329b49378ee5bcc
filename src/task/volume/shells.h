/* A phase of the volume: chains in the body and a ball, and the share of their path that lies in a
 * smaller ball. That is far steadier than the share of their end points. Every call is collective.
 */
#ifndef SW_TASK_VOLUME_SHELLS_H
#define SW_TASK_VOLUME_SHELLS_H

#include "ensemble/ensemble.h"
#include "task/volume/share.h"

enum { SW_RUNGS = 24 };

/* Plain data: what a pilot learns of |y|, to choose the smaller ball. Start from zeros. */
typedef struct sw_ladder {
    double moments[3];       /* The path's length, and its integrals of |y|^2 and |y|^4. */
    double length[SW_RUNGS]; /* The path within each of a range of radii; the last is infinite. */
} sw_ladder;

/* A leg that adds to ladder->moments, and one that then adds to ladder->length. */
sw_status sw_ladder_survey(sw_ensemble *ensemble, int passes, sw_ladder *ladder);
sw_status sw_ladder_climb(sw_ensemble *ensemble, int passes, sw_ladder *ladder);

/* The radius that holds `ratio` of the path. Not collective. NAN if the chains have not moved. */
double sw_ladder_radius(const sw_ladder *ladder, double outer, double ratio);

/* Confines the chains to a smaller ball, and gives them the streams of another phase. */
void sw_shell_enter(sw_ensemble *ensemble, double radius, uint32_t stream);

/* A batch's lengths of path, in all and in the smaller ball. */
typedef struct sw_path_sums {
    double total[SW_LANES];
    double inside[SW_LANES];
} sw_path_sums;

/* A leg that adds to `sums`, which has one element for each of this rank's batches, and brings the
 * estimate up to date. */
sw_status sw_shell_measure(sw_ensemble *ensemble, int passes, sw_path_sums *sums,
                           sw_share_estimate *estimate);

#endif
