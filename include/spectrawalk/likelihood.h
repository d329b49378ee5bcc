/* Likelihoods of counts: the product over some rows of (b + a . x) ^ count.
 *
 * That is the likelihood of an experiment whose outcomes have probabilities affine in x, as in
 * quantum tomography. It is 0 wherever a row with a count is negative. No multinomial coefficient
 * is included. A density takes it through sw_sampler_options. */
#ifndef SPECTRAWALK_LIKELIHOOD_H
#define SPECTRAWALK_LIKELIHOOD_H

#include <spectrawalk/context.h>

/* Never changes once made, so tasks and threads may share it. Making one is collective. */
typedef struct sw_likelihood sw_likelihood;

/* From `rows` counts, as many constants b, and the n coefficients a of one row after another. All
 * must be finite. A count need not be whole, but must not be negative. */
SW_API sw_status sw_likelihood_from_arrays(sw_context *context, int n, size_t rows,
                                           const double *counts, const double *constants,
                                           const double *coefficients, sw_likelihood **out);

/* From a CSV file whose rows are count, b, a1, ..., an, with or without a header. Rank 0 reads it.
 * A bad cell is SW_ERR_INPUT, and the message has its row and column. */
SW_API sw_status sw_likelihood_read(sw_context *context, const char *path, int n,
                                    sw_likelihood **out);

SW_API void sw_likelihood_destroy(sw_likelihood *likelihood);

#endif
