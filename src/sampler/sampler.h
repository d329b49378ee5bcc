/* The machinery of sw_sample() and sw_expect(): warms the chains up for a density, shows their
 * points to the task draw by draw, and keeps a trace of what the task measures, until it has
 * enough. Every call is collective. */
#ifndef SW_SAMPLER_SAMPLER_H
#define SW_SAMPLER_SAMPLER_H

#include <spectrawalk/sampler.h>

#include "sampler/measure.h"

typedef struct sw_outcome {
    const sw_run *run;
    sw_status status;
    bool converged;
    uint64_t points;
    uint64_t wanted; /* The client's count, after any rounding to whole draws. */
    uint64_t walk_length;
    const sw_summary *summaries;
    double min_ess, max_rhat; /* Of the scores, over the quantities that varied. */
} sw_outcome;

typedef struct sw_client {
    const char *task;
    uint64_t settings; /* As for sw_run_open(), beside the sampler's own. */
    int quantities;    /* And `distance`, as for sw_trace_new(). */
    bool distance;
    uint64_t count;  /* The points to draw, or 0 to go on until `shortfall` is at most 1. */
    double accuracy; /* Then, the number that the user asked for. */
    bool chooses_walk_length; /* By a pilot run. A run that is resumed does as it did. */

    void *data;
    /* Once the chains are known, before any of them moves. It sets *draws, the most that are
     * measured between two deliveries. */
    sw_status (*prepare)(void *data, sw_ensemble *ensemble, uint64_t *draws);
    sw_measure_fn *measure;
    /* The same for the points of a pilot run, which are not delivered. NULL if there is never one.
     */
    sw_measure_fn *measure_pilot;
    /* Points number `from` up to `to` have been measured. */
    sw_status (*deliver)(void *data, uint64_t from, uint64_t to);
    /* By what factor the points are too few for the accuracy; NAN if that cannot be told. */
    double (*shortfall)(void *data, const sw_outcome *so_far);
    sw_status (*archive)(void *data, sw_archive *archive);
    /* Makes the result, for a run that has one. Its status is agreed on afterwards. */
    sw_status (*conclude)(void *data, const sw_outcome *outcome);
} sw_client;

/* The whole run. */
sw_status sw_sampler_run(sw_context *context, const sw_body *body, const sw_run_options *run,
                         const sw_sampler_options *options, const sw_client *client);

/* Checks that at most one of a count and an accuracy is asked for, and that it is in range. `name`
 * is the accuracy's argument, between backticks. */
sw_status sw_sampler_check_goal(sw_context *context, uint64_t count, const char *name,
                                double accuracy);

#endif
