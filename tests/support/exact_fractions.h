/* Pairs of bodies whose fraction is known, and how estimates of it fare over many seeds. */
#ifndef SW_TESTS_EXACT_FRACTIONS_H
#define SW_TESTS_EXACT_FRACTIONS_H

#include "support/exact_bodies.h"

typedef struct exact_pair {
    sw_lmi *body;
    sw_lmi *inside;
    double log_fraction;
} exact_pair;

/* The states of p x q levels and their partial transposes, with the share that the caller knows. */
exact_pair exact_ppt(sw_context *context, int p, int q, bool hermitian, double share);

/* The simplex of n dimensions, and the half-space x1 >= depth. */
exact_pair exact_half_space(sw_context *context, int n, double depth);

/* The cube [-1, 1]^n, and abs(x_i - shift) <= radius for its first `count` variables. */
exact_pair exact_slabs(sw_context *context, int n, int count, double shift, double radius);

/* That cube, halved along `count` axes, and with a thin margin taken off along the others. */
exact_pair exact_trimmed(sw_context *context, int n, int count, double margin);

void exact_pair_destroy(exact_pair pair);

/* Runs the seeds run->seed, run->seed + 1, ..., each of which must converge. Destroys the pair. */
coverage exact_pair_coverage(sw_context *context, exact_pair pair, const sw_run_options *run,
                             const sw_fraction_options *options, int runs);

#endif
