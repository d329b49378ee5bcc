/* A density exp(-U) on a pencil's variables z. U is called its energy. */
#ifndef SW_WALK_DENSITY_H
#define SW_WALK_DENSITY_H

#include <spectrawalk/sampler.h>

#include "walk/walk.h"

/* Nothing here depends on the setting's rounding map, and walks read it afresh in each advance. So
 * its values may change between advances, once the chains are stopped between steps. All pointers
 * are borrowed. */
typedef struct sw_density {
    sw_density_kind kind; /* Never uniform: that is a NULL density. */
    /* Boltzmann: U = objective . z / temperature */
    const double *objective;
    double temperature;
    /* Gaussian: U = |x - mean|^2 / (2 sigma^2), and potential: U = potential(x). */
    const sw_affine_map *to_user; /* From z to x. */
    const double *mean;
    double sigma;
    const sw_function *potential;
    /* Determinant: U = -power log det F(z) */
    double power;
    /* Of the arcs, when the walk is collocation. */
    int degree;
} sw_density;

/* The gradient in y of a Boltzmann density's energy, which is the same everywhere. */
void sw_density_slope(const sw_density *density, const sw_affine_map *to_pencil, double *slope);

#endif
