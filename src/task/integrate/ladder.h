/* The integral of exp(-U) over y, as a telescoping product of ratios between densities that lead
 * from it to a Gaussian. Every call is collective unless it says otherwise. */
#ifndef SW_TASK_INTEGRATE_LADDER_H
#define SW_TASK_INTEGRATE_LADDER_H

#include <spectrawalk/integrate.h>

#include "task/integrate/levels.h"

typedef struct sw_ladder sw_ladder;

/* Lives in the run's pool, and borrows all. `density` is the ensemble's, whose blend it will set.
 */
sw_status sw_ladder_create(sw_ensemble *ensemble, sw_density *density, sw_gauge *gauge,
                           const sw_integrate_options *options, sw_ladder **out);

/* The two halves of an sw_task, for an ensemble that is warm. */
sw_status sw_ladder_round(sw_ladder *ladder, sw_progress *progress, bool *done);
sw_status sw_ladder_archive(sw_ladder *ladder, sw_archive *archive);

/* Not collective. The log of the integral, the number of ratios in it, and why a finished estimate
 * is not to be trusted or NULL. */
sw_log_ratio sw_ladder_estimate(const sw_ladder *ladder);
int sw_ladder_phases(const sw_ladder *ladder);
const char *sw_ladder_doubt(const sw_ladder *ladder);

#endif
