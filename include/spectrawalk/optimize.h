/* Semidefinite programs by simulated annealing, with a proved bound. */
#ifndef SPECTRAWALK_OPTIMIZE_H
#define SPECTRAWALK_OPTIMIZE_H

#include <spectrawalk/body.h>
#include <spectrawalk/run.h>

typedef struct sw_optimize_options {
    size_t size;
    double error; /* 1e-4: the gap between the objective and the bound, relative to both. */
    /* A gap that is small enough in any case. 0: a floor that follows the objective's range over
     * the body, and holds only while the optimum cannot be told from 0. */
    double abs_error;
    /* n coefficients. NULL: the file's objective, with its constant and its sense. */
    const double *objective;
    bool maximize;      /* false. If true, maximise whatever the file says. */
    bool minimize;      /* false. The same for minimising. */
    sw_walk walk;       /* HMC, or hit-and-run. */
    int walk_length;    /* Steps of each chain at each temperature. 0: as many as it takes. */
    double target;      /* NAN. A known optimum: stop as soon as the objective is that close. */
    int max_iterations; /* Temperatures. 0 for no limit. */
} sw_optimize_options;

SW_API void sw_optimize_options_init(sw_optimize_options *options, size_t size);

/* What the stop rested on. The first three give SW_OK. */
typedef enum sw_stop {
    SW_STOP_PROVED = 0,     /* The bound is within the error of the objective. */
    SW_STOP_TARGET = 1,     /* The objective is within the error of the target, or better. */
    SW_STOP_ESTIMATE = 2,   /* No bound could be proved, but an estimate of one is that close. */
    SW_STOP_ITERATIONS = 3, /* The limit on temperatures. */
    SW_STOP_STALLED = 4,    /* Cooling further would not close the gap. */
    SW_STOP_INTERRUPTED = 5 /* The time limit or the cancel callback. */
} sw_stop;

/* One word, such as "proved", and a phrase for people. */
SW_API const char *sw_stop_name(sw_stop stop);
SW_API const char *sw_stop_text(sw_stop stop);

/* The state of the search after one temperature. */
typedef struct sw_iteration {
    double temperature;
    double best;  /* The best objective so far. */
    double mean;  /* Of the objective over the chains. */
    double bound; /* The best so far, or NAN. */
} sw_iteration;

typedef struct sw_optimize_result {
    const sw_run_report *run;
    double objective;    /* At `point`. */
    const double *point; /* The best that any chain has visited. It is feasible. */
    /* No feasible point has a lower objective, or a higher one when maximising. NAN if no bound
     * has been proved. */
    double bound;
    bool maximize;
    sw_stop stop;
    int iterations;
    const sw_iteration *const *history; /* `iterations` entries. */
    /* `bound` has a dual matrix that was checked on the LMI as given. If not it is NAN, the stop is
     * not SW_STOP_PROVED, and there is a warning. */
    bool certified;
} sw_optimize_result;

/* Collective. The body may be flat or unbounded. Fails with SW_ERR_UNBOUNDED, and a direction in
 * the message, if the objective is. Where neither the options nor the file give an objective it is
 * zero, and any point is optimal. */
SW_API sw_status sw_optimize(sw_context *context, const sw_body *body, const sw_run_options *run,
                             const sw_optimize_options *options, sw_optimize_result **out);
SW_API void sw_optimize_result_destroy(sw_optimize_result *result);

#endif
