/* The user's sampler options, checked, and turned into a density and a walk. Not collective. */
#ifndef SW_SAMPLER_TARGET_H
#define SW_SAMPLER_TARGET_H

#include "run/run.h"
#include "walk/density.h"

typedef struct sw_target {
    sw_sampler_options options;
    sw_density *density; /* NULL for the uniform one. */
    double log_scale;    /* As from sw_factors_make(). */
    const sw_walk_type *walk;
    bool fills_body;   /* The density is about as wide as the uniform one. */
    uint64_t settings; /* A hash of all that the chains depend on. */
} sw_target;

/* Borrows the body and the options' pointers. Refuses an empty body, and an unbounded one unless
 * the density may be proper there. The walk is the one that the options name, or that release 0.1
 * took for them. */
sw_status sw_target_make(sw_context *context, sw_pool *pool, const sw_body *body,
                         const sw_sampler_options *given, sw_target *target);

/* Where the options leave it open, takes the fastest walk instead and notes it in run->method. A
 * run that resumes keeps to what it had. Every rank gets the same answer. */
sw_status sw_target_choose_method(sw_target *target, sw_run *run);

/* Whether the chains should start from a search for the mode, not from the body's rounding map. */
bool sw_target_seeks_mode(const sw_target *target);

#endif
