/* Summaries and diagnostics of some quantities along the chains, in memory that does not grow.
 *
 * Each quantity is kept as a series of its values and a series of their rank-normalised scores. The
 * ranks are those in a reference sample, which is the chains' first draws. */
#ifndef SW_SAMPLER_TRACE_H
#define SW_SAMPLER_TRACE_H

#include "ensemble/ensemble.h"
#include "stats/mixing.h"

typedef struct sw_trace sw_trace;

/* With `distance`, one more quantity follows the caller's: their squared standardised distance from
 * their mean. Lives in the run's pool, which the caller checks afterwards. */
sw_trace *sw_trace_new(sw_ensemble *ensemble, int quantities, bool distance);

/* Points are numbered draw by draw, over all chains. These two take this rank's points in that
 * order: first a chain's values, and once its batch has them all, the batch's draw. */
void sw_trace_set(sw_trace *trace, const sw_batch *batch, int lane, const double *values);
void sw_trace_record(sw_trace *trace, const sw_batch *batch, uint64_t draw);

/* The draws of the reference. No later one may be recorded before the collective sw_trace_fix(). */
uint64_t sw_trace_reference_draws(const sw_trace *trace);
void sw_trace_fix(sw_trace *trace);

/* Forgets all points, so that the next one is number 0 again. */
void sw_trace_restart(sw_trace *trace);

/* What too few points cannot give is NAN. */
typedef struct sw_summary {
    double mean, sd;
    double se;       /* Of the mean. 0 for a quantity that never varied. */
    sw_mixing plain; /* Of the values. */
    sw_mixing bulk;  /* Of their scores. */
} sw_summary;

/* Collective. One for each quantity, valid until the next call. An unfinished last draw counts
 * towards the mean and sd only. */
const sw_summary *sw_trace_summarize(sw_trace *trace, uint64_t points);

void sw_trace_archive(sw_trace *trace, uint64_t points, sw_archive *archive);

#endif
