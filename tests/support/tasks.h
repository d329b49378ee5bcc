/* Small runs of every task, for tests of what the tasks share. */
#ifndef SW_TESTS_TASKS_H
#define SW_TESTS_TASKS_H

#include <spectrawalk.h>

typedef enum task_kind {
    VOLUME_TASK,
    PRESSURE_TASK, /* A volume by that estimator. */
    FRACTION_TASK,
    SAMPLE_TASK,
    EXPECT_TASK,
    INTEGRATE_TASK,
    OPTIMIZE_TASK,
    TASK_KINDS
} task_kind;

/* A body with an objective, and a function of each kind but a plug-in. */
typedef struct task_problem {
    sw_body *body;
    sw_lmi *lmis[2];           /* Its own, and another in its variables. */
    sw_function *functions[3]; /* An expression, an indicator and the callback. */
} task_problem;

task_problem open_task_problem(sw_context *context, sw_function_fn *callback, void *data);
void close_task_problem(task_problem *problem);

typedef struct task_outcome {
    sw_status status;
    uint64_t digest; /* Of the result's numbers, and of every point of a sample. */
    sw_run_report run;
} task_outcome;

/* Makes no check, so that a test may have it fail. `expect` takes the callback as a potential too.
 */
task_outcome run_task(sw_context *context, const task_problem *problem, const sw_run_options *run,
                      task_kind kind);

#endif
