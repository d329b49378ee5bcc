/* The rounds of a volume by ratios: warm-up, then a pilot for each smaller ball until the innermost
 * lies enough in the body, then measuring until the interval is narrow enough. Every call is
 * collective. */
#ifndef SW_TASK_VOLUME_SCHEDULE_H
#define SW_TASK_VOLUME_SCHEDULE_H

#include <spectrawalk/volume.h>

#include "ensemble/ensemble.h"
#include "task/volume/budget.h"
#include "task/volume/inner_ball.h"
#include "task/volume/phases.h"

typedef struct sw_schedule sw_schedule;

/* Lives in the run's pool, and borrows the options. */
sw_status sw_schedule_create(sw_ensemble *ensemble, const sw_volume_options *options,
                             sw_schedule **out);

/* As in sw_task. */
sw_status sw_schedule_round(sw_schedule *schedule, sw_progress *progress, bool *done);
sw_status sw_schedule_archive(sw_schedule *schedule, sw_archive *archive);

/* What the rounds before the first ball have learnt, with the chains still free. */
typedef struct sw_survey {
    sw_inner_ball *inner;
    const sw_radial_cdf
        *cdf; /* NULL before those rounds have ended, and once the chains are bound. */
} sw_survey;

/* Not collective. */
sw_survey sw_schedule_survey(const sw_schedule *schedule);

/* Not collective. The factors so far; its count is 0 until all of them have an estimate. */
sw_budget sw_schedule_budget(const sw_schedule *schedule);

/* Not collective. Why a finished run is not to be trusted, or NULL. */
const char *sw_schedule_doubt(const sw_schedule *schedule);

#endif
