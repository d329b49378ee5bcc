/* The last phase of the volume: the share of the innermost ball that lies in the body.
 *
 * It needs no chain. If the wall is at distance rho from the centre along a random direction, the
 * share of a ball of radius r is the mean of min(rho / r, 1)^n. A line gives two such distances.
 * Every call is collective. */
#ifndef SW_TASK_VOLUME_INNER_BALL_H
#define SW_TASK_VOLUME_INNER_BALL_H

#include "ensemble/ensemble.h"
#include "task/volume/ratio.h"

typedef struct sw_inner_ball sw_inner_ball;

/* Lives in the run's pool, and borrows the ensemble's oracle and its rounding map. */
sw_status sw_inner_ball_create(sw_ensemble *ensemble, uint32_t stream, sw_inner_ball **out);

/* One round of the pilot lines, which serve only to choose the radius. */
sw_status sw_inner_ball_pilot(sw_inner_ball *inner, bool *done);

/* What the pilot lines say of a ball, as if from `passes` = their number for each chain. */
sw_ratio_estimate sw_inner_ball_guess(const sw_inner_ball *inner, double radius);

/* Draws more lines for estimate->radius, and brings the estimate up to date. */
sw_status sw_inner_ball_measure(sw_inner_ball *inner, int passes, sw_ratio_estimate *estimate);

void sw_inner_ball_archive(sw_inner_ball *inner, sw_archive *archive);

#endif
