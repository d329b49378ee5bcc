/* The integral of a density over a body, with a confidence interval: a normalising constant, or the
 * evidence for a model. */
#ifndef SPECTRAWALK_INTEGRATE_H
#define SPECTRAWALK_INTEGRATE_H

#include <spectrawalk/body.h>
#include <spectrawalk/sampler.h>

typedef struct sw_integrate_options {
    size_t size;
    double error;      /* 0.1: the relative half-width of the interval. */
    double confidence; /* 0.95 */
    bool relative;     /* false. Integrate over a flat body within its affine hull. */
} sw_integrate_options;

SW_API void sw_integrate_options_init(sw_integrate_options *options, size_t size);

/* The logarithms are natural. They are NAN if the run stopped before it had an estimate. */
typedef struct sw_integrate_result {
    const sw_run_report *run;
    double log_integral;
    double log_integral_se;
    double log_integral_low; /* The interval, at the confidence asked for. */
    double log_integral_high;
    int phase_count; /* The ratios in the product. */
} sw_integrate_result;

/* Collective. The density is as sw_density_kind and sw_likelihood write it, with no normalising
 * factor, so that of the uniform one gives the volume. The body may be unbounded if the integral is
 * finite. The sampler's `start`, `burn_in` and `walk_length` are ignored; `boundary` and
 * collocation, which is not exact, are refused. */
SW_API sw_status sw_integrate(sw_context *context, const sw_body *body, const sw_run_options *run,
                              const sw_sampler_options *sampler,
                              const sw_integrate_options *options, sw_integrate_result **out);
SW_API void sw_integrate_result_destroy(sw_integrate_result *result);

#endif
