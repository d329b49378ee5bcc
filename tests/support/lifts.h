/* Projections whose volumes are known, and a way to write small lifts by hand. */
#ifndef SW_TESTS_LIFTS_H
#define SW_TESTS_LIFTS_H

#include "support/exact_bodies.h"

/* An LMI in the variables a, b, c, ..., projected onto the first `visible`. Blocks are parted by |,
 * rows by ; and cells by a comma, and only the lower triangle is given. A cell is a sum of terms
 * such as 2, -b, 0.5c or 3ia, where i is the imaginary unit and so no variable. "1+a; b, 1-a" is a
 * disc. */
sw_lmi *lift_parse(sw_context *context, int visible, const char *text);

typedef enum lift_name {
    LIFT_CHSH,    /* The quantum correlators, from 4 x 4 correlation matrices. */
    LIFT_QUARTIC, /* x1^4 + x2^4 <= 1 */
    LIFT_NUCLEAR, /* The 2 x 2 matrices of nuclear norm at most 1. */
    LIFT_CROSS,   /* The sum of six |x_i| is at most 1. */
    LIFT_BLOCH,   /* One qubit's Bloch vector, from the states of two. */
    LIFT_NAMES
} lift_name;

exact_body lift_exact(sw_context *context, lift_name name);
const char *lift_title(lift_name name);

/* The same after a change of x that stretches its axes by up to 1000, a change of the hidden
 * variables that mixes x into them, and a shift of both. Destroys the original. */
exact_body lift_skewed(sw_context *context, exact_body original);

/* The hull of random points on the sphere, or the zonotope that random segments add up to. */
sw_lmi *lift_random_polytope(sw_context *context, bool zonotope, int dimension, int count,
                             uint64_t seed);

#endif
