/* The quantiles of the functions of `expect`. Each rank sketches the values at its own points. */
#ifndef SW_TASK_EXPECT_QUANTILES_H
#define SW_TASK_EXPECT_QUANTILES_H

#include "run/archive.h"
#include "stats/sketch.h"

/* Collective. Gives every rank the sketches of all the points, compacted. */
void sw_sketches_combine(const sw_context *context, sw_sketch *sketches, int count);

/* Collective. Afterwards the leading group alone has the points so far. */
sw_status sw_sketches_archive(sw_context *context, sw_sketch *sketches, int count,
                              sw_archive *archive);

/* The Monte Carlo standard error of a quantile, from `ess` effectively independent points. NAN if
 * too few of them lie beyond it to tell. */
double sw_quantile_error(const sw_sketch *sketch, double probability, double ess);

#endif
