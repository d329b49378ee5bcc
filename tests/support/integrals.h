/* Densities whose integrals have closed forms, and how estimates of them fare over many seeds. */
#ifndef SW_TESTS_INTEGRALS_H
#define SW_TESTS_INTEGRALS_H

#include "support/laws.h"

typedef struct exact_integral {
    law law; /* Without its moments. */
    double (*log_integral)(const law *of);
} exact_integral;

extern const exact_integral INTEGRALS[];
extern const size_t INTEGRAL_COUNT;

typedef struct integral_record {
    int runs;
    int held;      /* By the interval. */
    double bias;   /* The sum of the errors, in its own standard error. */
    double spread; /* The root mean square of error / standard error. */
    double widest; /* Half-width of an interval, in the logarithm. */
    double phases; /* For each run, as are the next two. */
    double segments;
    double seconds;
} integral_record;

/* Runs the seeds run->seed, run->seed + 1, ..., and fails unless each converges. */
sw_status integral_study(sw_context *context, const exact_integral *wanted, sw_walk walk,
                         const sw_run_options *run, double error, int runs, integral_record *out);

#endif
