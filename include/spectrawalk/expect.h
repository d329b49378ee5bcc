/* Expectations of functions over a body. */
#ifndef SPECTRAWALK_EXPECT_H
#define SPECTRAWALK_EXPECT_H

#include <spectrawalk/body.h>
#include <spectrawalk/sampler.h>

typedef struct sw_expect_options {
    size_t size;
    /* Set at most one of these two. With neither, the count is 10000. */
    uint64_t count;    /* Points, over all chains. */
    double abs_error;  /* Go on until no interval reaches further than this from its mean. */
    double confidence; /* 0.95 */

    /* Probabilities from 0 to 1, at which each function's quantiles are wanted. They take 400 kB
     * for each function on each rank and thread, however many points there are. */
    const double *quantiles;
    int quantile_count;
} sw_expect_options;

SW_API void sw_expect_options_init(sw_expect_options *options, size_t size);

/* What too few points cannot give is NAN. */
typedef struct sw_estimate {
    const char *name;
    double mean;
    double se;
    /* The Monte Carlo interval for the mean, at the confidence asked for. For a function that was
     * only ever 0 or 1 it is Wilson's, so an event that never happened has a mean of 0, and `high`
     * and `se` above 0. */
    double low;
    double high;
    double ess;  /* The number of independent points that would give this standard error. */
    double rhat; /* Rank-normalised and split. NAN for a function that never varied. */

    /* The spread of the function itself, which more points do not shrink. */
    double sd;
    int quantile_count;
    const double *quantiles;   /* In the order of the options. */
    const double *quantile_se; /* Their Monte Carlo standard errors, roughly. */
} sw_estimate;

typedef struct sw_expect_result {
    const sw_run_report *run;
    uint64_t count; /* Of points. */
    int estimate_count;
    const sw_estimate *const *estimates; /* In the order of the functions. */
} sw_expect_result;

/* Collective. A value that is not finite fails with SW_ERR_NUMERIC, and the message has the point.
 * With a count, chains that have not mixed give SW_OK, a warning and converged == false. */
SW_API sw_status sw_expect(sw_context *context, const sw_body *body, const sw_run_options *run,
                           const sw_sampler_options *sampler, int function_count,
                           sw_function *const *functions, const sw_expect_options *options,
                           sw_expect_result **out);
SW_API void sw_expect_result_destroy(sw_expect_result *result);

#endif
