/* The rounds of a fraction: pilots that choose the method, and then that method. Every call is
 * collective unless it says otherwise. */
#ifndef SW_TASK_FRACTION_ROUNDS_H
#define SW_TASK_FRACTION_ROUNDS_H

#include <spectrawalk/fraction.h>

#include "run/run.h"

typedef struct sw_fraction_rounds sw_fraction_rounds;

/* Not collective. The `default_chains` for sw_task_on_threads(). */
int sw_fraction_default_chains(const sw_body *body, double error);

/* For a `part` of the run's body that has its dimension, which is at least 1. Lives in the run's
 * pool, and borrows the part and the options. */
sw_status sw_fraction_rounds_create(sw_run *run, const sw_body *part,
                                    const sw_fraction_options *options, sw_fraction_rounds **out);
void sw_fraction_rounds_destroy(sw_fraction_rounds *rounds);

sw_task sw_fraction_rounds_task(sw_fraction_rounds *rounds);

/* Not collective. Sets the members that it has an estimate for. Check the pool afterwards. */
void sw_fraction_rounds_result(sw_fraction_rounds *rounds, sw_pool *pool,
                               sw_fraction_result *result);

/* Not collective. Why a finished run is not to be trusted, or NULL. */
const char *sw_fraction_rounds_doubt(const sw_fraction_rounds *rounds);

#endif
