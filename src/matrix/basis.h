/* Orthonormal bases of subspaces whose coordinates may be in very different units. */
#ifndef SW_MATRIX_BASIS_H
#define SW_MATRIX_BASIS_H

#include "core/pool.h"

/* A basis B of a subspace, and a square T for which B T is orthonormal. All are by rows. */
typedef struct sw_basis {
    int rows, columns;
    double *vectors;     /* B */
    double *orthonormal; /* B T */
    double *change;      /* T */
    double log_det;      /* Of B. */
} sw_basis;

/* Fills in the last three from the first three. Collective over the group. */
sw_status sw_basis_orthonormalise(sw_context *context, sw_pool *pool, sw_basis *span);

/* Slides `count` vectors, the columns of an array by rows, along a subspace until they are at right
 * angles to it. `overlap` holds `count` values for each of its columns. */
void sw_basis_slide(const sw_basis *lines, int count, double *vectors, double *overlap);

#endif
