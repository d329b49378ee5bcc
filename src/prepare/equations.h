/* Linear equations that were computed, not given, solved in floating point for some of their
 * variables. They may repeat or contradict each other. */
#ifndef SW_PREPARE_EQUATIONS_H
#define SW_PREPARE_EQUATIONS_H

#include "lmi/block_spec.h"

/* A sum is taken for zero when it is less than this share of its terms. */
#define SW_CANCELLED 1e-13

typedef struct sw_equations {
    size_t count;
    int variables;
    /* By rows, each with a constant last: row . (x / unit, 1) = 0. The largest coefficients are
     * about 1. */
    double *rows;
    const double *unit;
    double loss;      /* Every cell is good to SW_CANCELLED times this, as a share of itself. */
    double noise;     /* The absolute error of every cell, beyond that. */
    double threshold; /* No smaller pivot counts for the rank. */
} sw_equations;

/* The solutions of `rank` independent equations among them. The others may not hold. */
typedef struct sw_solution {
    int rank;
    bool *solved;      /* By variable. */
    sw_affine_map map; /* From the other variables to all. Its log_det is not set. */

    /* How well it is known. A linear function takes a multiple of each of the `rank` equations,
     * which hold only to within a residual for each free variable and then the constant. */
    sw_row_matrix multipliers; /* variables x rank */
    sw_row_matrix residuals;   /* rank x (free variables + 1) */
} sw_solution;

/* Collective over the group, whose members give the same equations. */
sw_status sw_equations_solve(sw_context *context, sw_pool *pool, const sw_equations *equations,
                             sw_solution *out);

#endif
