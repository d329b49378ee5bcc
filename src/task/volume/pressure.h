/* The rounds of a volume by pressure, which follow those of the survey. Every call is collective
 * unless it says otherwise. */
#ifndef SW_TASK_VOLUME_PRESSURE_H
#define SW_TASK_VOLUME_PRESSURE_H

#include "task/volume/schedule.h"
#include "task/volume/strata.h"

typedef struct sw_pressure sw_pressure;

/* The two balls between which the pressure is integrated. */
typedef struct sw_pressure_radii {
    double low, top;
} sw_pressure_radii;

/* `low` is at least a little below `top`, even where the body needs no such range. */
sw_pressure_radii sw_pressure_find_radii(const sw_ensemble *ensemble, const sw_survey *survey);

/* Lives in the run's pool, and borrows the options. Either begin it, or read it from an archive. */
sw_status sw_pressure_create(sw_ensemble *ensemble, sw_inner_ball *inner,
                             const sw_volume_options *options, sw_pressure **out);
void sw_pressure_begin(sw_pressure *pressure, sw_pressure_radii radii);

/* As in sw_task. The archive leaves out what the survey has listed. */
sw_status sw_pressure_round(sw_pressure *pressure, sw_progress *progress, bool *done);
sw_status sw_pressure_archive(sw_pressure *pressure, sw_archive *archive);

/* Not collective. As for a schedule. The second of its three factors is that of the strata. */
sw_budget sw_pressure_budget(sw_pressure *pressure);
const sw_strata *sw_pressure_strata(const sw_pressure *pressure);
bool sw_pressure_stuck(const sw_pressure *pressure);

#endif
