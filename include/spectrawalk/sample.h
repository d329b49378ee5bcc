/* Points from a body, under the uniform density or another log-concave one. */
#ifndef SPECTRAWALK_SAMPLE_H
#define SPECTRAWALK_SAMPLE_H

#include <spectrawalk/body.h>
#include <spectrawalk/sampler.h>

/* Takes point number `index`, which counts from 0. Returning false fails the task with
 * SW_ERR_SYSTEM. A resumed run repeats the points that came after its checkpoint. */
typedef bool sw_point_fn(void *data, uint64_t index, int chain, const double *x);

/* Returns the place where the library is to write the `count` points from number `first` on, one
 * after another. With an array for all the points that is `array + first * n`; a run whose length
 * is not known can grow its array here. Returning NULL fails the task with SW_ERR_SYSTEM. A resumed
 * run does not repeat the points that came before its checkpoint. */
typedef double *sw_buffer_fn(void *data, uint64_t first, uint64_t count, int chains);

typedef struct sw_sample_options {
    size_t size;
    /* Set at most one of these two. With neither, the count is 1000. */
    uint64_t count; /* Points, over all chains. */
    double ess;     /* Go on until min_ess has reached this, and the chains have mixed. */

    /* Where the points go: to at most one of these four, on rank 0. They come in turns, so point
     * i is from chain i mod chains. */
    const char *output; /* A .csv or .npy file, which appears whole or not at all. */
    FILE *stream;       /* CSV. It cannot be taken back, so it rules out a checkpoint. */
    sw_point_fn *point;
    void *point_data;
    sw_buffer_fn *buffer;
    void *buffer_data;

    /* A .npy file for F(x) at each point, of shape (count, m, m), complex if a block is Hermitian.
     * F is the own matrix of `lmi`, which the body was made from and is not a projection. */
    const char *matrices;
    const sw_lmi *lmi;

    /* false. If true, a pilot run chooses the walk length, so that the points are nearly
     * independent; and unless the number of chains is given, it is one that divides the count,
     * where a suitable one does. A run that is resumed keeps to what its checkpoint did. */
    bool auto_thin;
} sw_sample_options;

SW_API void sw_sample_options_init(sw_sample_options *options, size_t size);

/* What too few points cannot give is NAN. The last two are over the coordinates that vary, and the
 * squared standardised distance from the mean. */
typedef struct sw_sample_result {
    const sw_run_report *run;
    uint64_t count;
    int dimension;         /* Of the next three. */
    const double *mean;    /* Of the points. */
    const double *sd;      /* Their standard deviation. */
    const double *mean_se; /* The Monte Carlo standard error of `mean`. */
    double min_ess;        /* The least bulk effective sample size. */
    double max_rhat;       /* The largest rank-normalised split R-hat. */
    uint64_t walk_length;  /* As given or chosen. */
} sw_sample_result;

/* Collective. With a count, chains that have not mixed give SW_OK, a warning and converged ==
 * false. A run that is stopped delivers the points so far, except that with a checkpoint they wait
 * in `output`.partial for the run that resumes it. That run may ask for more. */
SW_API sw_status sw_sample(sw_context *context, const sw_body *body, const sw_run_options *run,
                           const sw_sampler_options *sampler, const sw_sample_options *options,
                           sw_sample_result **out);
SW_API void sw_sample_result_destroy(sw_sample_result *result);

#endif
