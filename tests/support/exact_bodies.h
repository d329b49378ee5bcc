/* Bodies of known volume, and how estimates of it fare over many seeds. */
#ifndef SW_TESTS_EXACT_BODIES_H
#define SW_TESTS_EXACT_BODIES_H

#include <spectrawalk.h>

typedef struct exact_body {
    sw_lmi *lmi;
    double log_volume;
} exact_body;

/* `size` is the family's size or dimension, whichever it takes. */
exact_body exact_family(sw_context *context, sw_family family, int size);

/* The p x q matrices of norm at most 1, for p <= q. */
exact_body exact_contractions(sw_context *context, int p, int q);

/* The doubly stochastic 10 x 10 matrices, in the entries outside their last row and column. */
exact_body exact_birkhoff_10(sw_context *context);

/* The correlation matrices of that order in which each variable has this correlation with the next.
 */
exact_body exact_linked(sw_context *context, int order, double link);

/* The product of a ball and a simplex of those dimensions. As a ball about its centre grows, it
 * reaches the round factor's wall all at once, which puts a kink in the pressure. */
exact_body exact_ball_by_simplex(sw_context *context, int ball, int simplex);

/* A body of one real or diagonal block after a rotation, a stretch of its axes by factors from 1
 * to 1000, another rotation, and a shift. Destroys the original. */
exact_body exact_skewed(sw_context *context, exact_body original);

typedef struct coverage {
    int runs;
    int held;        /* By the interval. */
    double bias;     /* The mean error in the logarithm. */
    double bias_se;  /* From the spread between the runs. */
    double spread;   /* The root mean square of error / standard error. */
    double mean_se;  /* As the runs report it. */
    double segments; /* For each run. */
    double fallbacks;
    int by_pressure; /* The runs that took it. */
} coverage;

/* Start from {.runs = ...}, add that many runs, and finish. `error` is the estimate's, in the
 * logarithm, and the interval's ends are relative to the exact value too. */
void coverage_add(coverage *found, const sw_run_report *run, double error, double se, double low,
                  double high);
void coverage_finish(coverage *found);

/* Runs the seeds run->seed, run->seed + 1, ..., each of which must converge. Destroys the body. */
coverage exact_coverage(sw_context *context, exact_body body, const sw_run_options *run,
                        const sw_volume_options *options, int runs);

#endif
