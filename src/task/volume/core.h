/* The last phase of the volume: the share of the innermost ball that lies in the body.
 *
 * It needs no chain. If the wall is at distance rho from the centre along a random direction, the
 * share of a ball of radius r is the mean of min(rho / r, 1)^n. A line gives two such distances.
 * Every call is collective. */
#ifndef SW_TASK_VOLUME_CORE_H
#define SW_TASK_VOLUME_CORE_H

#include "ensemble/ensemble.h"
#include "task/volume/share.h"

typedef struct sw_core sw_core;

/* Lives in the run's pool, and borrows the ensemble's oracle and its frame. */
sw_status sw_core_create(sw_ensemble *ensemble, uint32_t stream, sw_core **out);

/* One round of the scout lines, which serve only to choose the radius. */
sw_status sw_core_scout(sw_core *core, bool *done);

/* What the scout lines say of a ball, as if from `passes` = their number for each chain. */
sw_share_estimate sw_core_guess(const sw_core *core, double radius);

/* Draws more lines for estimate->radius, and brings the estimate up to date. */
sw_status sw_core_measure(sw_core *core, int passes, sw_share_estimate *estimate);

void sw_core_archive(sw_core *core, sw_archive *archive);

#endif
