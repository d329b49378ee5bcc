/* A density exp(-U) on a pencil's variables z, as a product of factors. U is called its energy. */
#ifndef SW_WALK_DENSITY_H
#define SW_WALK_DENSITY_H

#include <spectrawalk/sampler.h>

#include "lmi/likelihood.h"
#include "walk/walk.h"

/* U is the sum of the terms below. A term is absent if its pointer is NULL or its power is 0, and
 * the uniform density is a NULL density. All pointers are borrowed.
 *
 * Walks read the density afresh in each advance. So its numbers may change between advances, once
 * the chains are stopped between steps, provided that no new term appears. */
typedef struct sw_density {
    /* Boltzmann: objective . z / temperature */
    const double *objective;
    double temperature;

    /* Gaussian: |x - mean|^2 / (2 sigma^2), and potential: potential(x) */
    const sw_affine_map *to_user; /* From z to x. */
    const double *mean;
    double sigma;
    const sw_function *potential;

    /* Determinant: -power log det F(z), over the pencil's rows up to `last_source`. */
    double power;
    const sw_pencil *pencil;
    sw_row_source last_source;

    /* Likelihood: -sum count log(constant + linear z), and infinite unless every row is positive.
     * The rows of `linear` have length 1. */
    const sw_counted_rows *likelihood;

    /* On the way to a Gaussian in the rounding map's coordinates y, the energy is
     * (1 - blend) U + blend |y|^2 / (2 blend_sigma^2). It stays infinite wherever U is. */
    double blend;
    double blend_sigma;

    int degree; /* Of the arcs, when the walk is collocation. */
    bool lifts; /* Whether the fast walks may take a low power as a lift: see walk/det_lift.h. */
} sw_density;

/* Below this power of det F the chains come close to the walls, where the force has no bound. */
enum { SW_SOFT_POWER = 2 };

/* The power of the determinant in the blended density. */
static inline double sw_density_power(const sw_density *density)
{
    return (1.0 - density->blend) * density->power;
}

/* Whether it has any term beside the determinant. */
bool sw_density_has_other_terms(const sw_density *density);

/* The gradient in y of the Boltzmann term, which is the same everywhere. */
void sw_density_slope(const sw_density *density, const sw_affine_map *to_pencil, double *slope);

#endif
