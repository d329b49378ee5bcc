/* Showing the chains' points to a task, many in a call, and tracing what it measures there. */
#ifndef SW_SAMPLER_MEASURE_H
#define SW_SAMPLER_MEASURE_H

#include "sampler/draws.h"
#include "sampler/trace.h"

/* A point as the task sees it. */
typedef struct sw_point {
    uint64_t draw;
    int chain;
    int inner_dimension;
    const double *y; /* In the rounding map, where the density is round. */
    const double *x;
} sw_point;

/* The most points in a call. With so many, a call into an interpreter costs little beside them. */
enum { SW_MOST_MEASURED = 2048 };

/* Not collective. Takes `count` of this rank's points, which come in order and have their x one
 * after another. Sets the quantities of each point in turn. */
typedef sw_status sw_measure_fn(void *data, size_t count, const sw_point *points, double *values);

typedef struct sw_measurer sw_measurer;

/* Lives in the run's pool, which the caller checks afterwards. */
sw_measurer *sw_measurer_new(const sw_ensemble *ensemble, int quantities, sw_measure_fn *measure,
                             void *data);

/* Not collective. Measures this rank's part of the points from number `from` up to `to`, whose
 * draws must be ready, and adds the values to the trace. */
sw_status sw_measure_points(sw_measurer *measurer, const sw_draws *draws, sw_trace *trace,
                            uint64_t from, uint64_t to);

#endif
