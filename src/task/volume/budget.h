/* The interval that the factors of a volume give, and how much more each needs. Not collective. */
#ifndef SW_TASK_VOLUME_BUDGET_H
#define SW_TASK_VOLUME_BUDGET_H

#include "task/volume/ratio.h"

#include <stdbool.h>

typedef struct sw_budget {
    sw_ratio_estimate *factors; /* The phases, then the inner ball. */
    int count;
    int chains;
    double confidence;
    double half_width;    /* Asked for, in the logarithm. */
    double mixing_passes; /* The passes in which a chain should forget its start. */
} sw_budget;

double sw_budget_standard_error(const sw_budget *budget);

/* Of the interval as it is now. */
double sw_budget_half_width(const sw_budget *budget);

typedef enum sw_verdict {
    SW_VERDICT_MET,
    SW_VERDICT_PLANNED, /* Some factor's `planned` is now above its `passes`. */
    SW_VERDICT_STUCK    /* The chains of some phase do not come to agree. */
} sw_verdict;

/* For when every factor has had its planned passes. *expected gets the passes in all that the run
 * now looks like needing. */
sw_verdict sw_budget_plan(const sw_budget *budget, double *expected);

#endif
