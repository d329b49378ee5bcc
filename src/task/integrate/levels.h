/* The densities on the way from the user's to a Gaussian, as plain data: what each has measured,
 * the estimate that they give together, and how long each should run. */
#ifndef SW_TASK_INTEGRATE_LEVELS_H
#define SW_TASK_INTEGRATE_LEVELS_H

#include "task/integrate/gauge.h"

/* The tallies of all chains, after as many points each. */
typedef struct sw_level_summary {
    double points;   /* Of each chain. 0 until there is a summary. */
    double mean, sd; /* Of the excess. */
    double ess;      /* Its effective sample size in each chain. */
    double up, down; /* The mean chances. */
    double variance; /* Of log(down / up), leaving out a bridge that the level does not have. */
} sw_level_summary;

typedef struct sw_level {
    double blend; /* The last level has 1, and independent points in place of chains. */
    sw_bridge up; /* To the next level. */
    double origin;
    sw_tuning tuning;
    uint64_t taken, goal; /* Points of each chain. */
    double work;          /* The segments behind them, or what stands for those. */
    sw_level_summary summary;
} sw_level;
SW_ASSERT_STORED(sw_level, 152);

/* Collective. Of tallies about `origin`, with `points` for each chain. */
sw_level_summary sw_level_summarize(const sw_ensemble *ensemble, const sw_tally *tallies,
                                    double origin, uint64_t points);

/* The log of the first level's integral over the last one's. NAN until every level has a summary.
 */
typedef struct sw_log_ratio {
    double value, se, freedom;
} sw_log_ratio;

sw_log_ratio sw_levels_estimate(const sw_level *levels, int count, int chains);

/* Raises the levels' goals towards this standard error, each by at least that factor. False if that
 * is out of reach. */
bool sw_levels_plan(sw_level *levels, int count, double se, double least_growth);

#endif
