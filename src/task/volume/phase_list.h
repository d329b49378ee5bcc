/* A budget's factors as the phases of a result. Not collective. */
#ifndef SW_TASK_VOLUME_PHASE_LIST_H
#define SW_TASK_VOLUME_PHASE_LIST_H

#include <spectrawalk/volume.h>

#include "task/volume/budget.h"
#include "task/volume/strata.h"

typedef struct sw_phase_list {
    int count;
    const sw_phase *const *phases;
    double log_chain_ratios; /* The sum of the ratios' logarithms, but for that of the lines. */
} sw_phase_list;

/* The factor of `strata`, unless that is NULL, becomes a phase for each. Radii are multiplied by
 * `unit`. Check the pool afterwards. */
sw_phase_list sw_list_phases(sw_pool *pool, const sw_budget *budget, const sw_strata *strata,
                             double unit);

#endif
