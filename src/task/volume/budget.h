/* The interval that the factors of a volume give, and how much more each needs. Not collective. */
#ifndef SW_TASK_VOLUME_BUDGET_H
#define SW_TASK_VOLUME_BUDGET_H

#include <spectrawalk/context.h>

#include "task/volume/ratio.h"

#include <stdbool.h>

typedef struct sw_budget {
    sw_ratio_estimate *factors; /* Shares of a path, but as the last two members say. */
    int count;
    int chains;
    double confidence;
    double half_width;     /* Asked for, in the logarithm. */
    double mixing_passes;  /* The passes in which a chain should forget its start. */
    bool ends_with_lines;  /* Whether the last factor is the inner ball's. */
    double pressure_range; /* If not 0, the second factor is that of strata with this range. */
} sw_budget;

typedef enum sw_factor_kind { SW_FACTOR_SHARE, SW_FACTOR_PRESSURE, SW_FACTOR_LINES } sw_factor_kind;

sw_factor_kind sw_budget_kind(const sw_budget *budget, int factor);

/* The budget, with a count of 0 unless every factor has an estimate. */
sw_budget sw_budget_if_whole(sw_budget budget);

double sw_budget_standard_error(const sw_budget *budget);
double sw_budget_freedom(const sw_budget *budget);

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

/* Start from zeros. */
typedef struct sw_spending {
    int plans;
    bool stuck;
} sw_spending;

#define SW_STUCK_MESSAGE "the chains of some phase did not come to agree"

/* The factor to give the next round to, after a new plan if need be, or -1 once the run is over.
 * Fills in the progress. */
int sw_budget_next(const sw_budget *budget, sw_spending *spending, double *expected,
                   sw_progress *progress);

/* How many times the usual length a run to this error gives to the stages whose sums are dropped;
 * and the same for that many chains, which see a smaller bias. Both are at least 1. */
double sw_effort(double error);
double sw_crowded_effort(double effort, int chains);

#endif
