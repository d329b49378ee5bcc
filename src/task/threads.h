/* Running a task on the threads that its context allows. */
#ifndef SW_TASK_THREADS_H
#define SW_TASK_THREADS_H

#include "run/run.h"

/* One rank's part of a task, from sw_run_open() on. It must not change `arguments`, which the
 * threads share. *result is NULL, or comes from sw_result_seal(). */
typedef sw_status sw_task_part(sw_context *context, const void *arguments, void **result);

/* Collective. Starts no more threads than the run will have batches of chains, which it foresees
 * from the body, the options, and `default_chains` as in sw_ensemble_plan. Unless they add chains,
 * it also starts no more than fit in memory. Returns the status and the result of rank 0. */
sw_status sw_task_on_threads(sw_context *context, const sw_body *body, const sw_run_options *run,
                             int default_chains, sw_task_part *part, const void *arguments,
                             void **result);

#endif
