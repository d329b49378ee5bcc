/* From the factors that the sampler options name, in x, to a density in the body's variables z. Not
 * collective. */
#ifndef SW_SAMPLER_FACTORS_H
#define SW_SAMPLER_FACTORS_H

#include "prepare/body.h"
#include "walk/density.h"

/* The kinds that the options name, as a set of SW_FACTOR() without the uniform one. */
sw_status sw_factors_named(sw_context *context, const sw_sampler_options *options, unsigned *kinds);

/* Checks their parameters, and makes the density of those kinds and the likelihood, with its arrays
 * in `pool`. The user's density is exp(*log_scale - U), where det F is that of the body's pencil.
 */
sw_status sw_factors_make(sw_context *context, sw_pool *pool, const sw_body *body,
                          const sw_sampler_options *options, unsigned kinds, sw_density *density,
                          double *log_scale);

/* The Boltzmann density's objective in x is this vector, or its negative. */
const double *sw_factors_objective(const sw_body *body, const sw_sampler_options *options);
bool sw_factors_negate_objective(const sw_body *body, const sw_sampler_options *options);

/* How many rows of the pencil the determinant leaves out. */
uint64_t sw_factors_uncounted_rows(const sw_density *density);

/* SW_ERR_USAGE unless the value is in the range, or the vector is NULL or finite. */
sw_status sw_check_range(sw_context *context, const char *name, double value, double low,
                         double high);
sw_status sw_check_vector(sw_context *context, const char *name, const double *vector, int n);

#endif
