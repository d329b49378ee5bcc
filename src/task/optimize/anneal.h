/* The annealing schedule, in rounds, and the rules that end it. Every call is collective. */
#ifndef SW_TASK_OPTIMIZE_ANNEAL_H
#define SW_TASK_OPTIMIZE_ANNEAL_H

#include "task/optimize/chains.h"

/* Objectives and bounds are values of the cost, and a bound that is not proved is -INFINITY. */
typedef struct sw_annealing {
    const sw_optimize_options *options;
    sw_dual_bound dual;
    sw_annealed_chains chains;
    double cooling; /* From one temperature to the next. */
    int capacity;   /* Of the history. */
    sw_stop stop;

    struct {
        double temperature;
        double cap;
        double effort; /* How much longer than usual an epoch is. */
        uint64_t iterations;
        uint64_t epochs;  /* Finished at this temperature. */
        uint64_t started; /* The chains have been rounded once. */
        uint64_t walking; /* An epoch is under way. */
        uint64_t stalled;
    } now;
    sw_iteration *history;
} sw_annealing;
SW_ASSERT_STORED(((sw_annealing *)NULL)->now, 64);
SW_ASSERT_STORED(sw_iteration, 32);

/* For a cost that is not constant. Fills in *out, whose arrays are in the run's pool, and leaves it
 * as the rounds do: it holds an answer after SW_OK and after SW_STOPPED. */
sw_status sw_anneal(sw_run *run, const sw_cost *cost, const sw_optimize_options *options,
                    sw_annealing *out);

#endif
