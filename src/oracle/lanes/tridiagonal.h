/* The largest eigenpair of a symmetric tridiagonal matrix, with a chain in each lane. */
#ifndef SW_ORACLE_LANES_TRIDIAGONAL_H
#define SW_ORACLE_LANES_TRIDIAGONAL_H

#include "oracle/lanes/vector.h"

#define tridiagonal_top VARIANT(tridiagonal_top)

enum { MAX_TRIDIAGONAL = 128 };

typedef struct tridiagonal {
    int order;
    vec alpha[MAX_TRIDIAGONAL];
    vec beta[MAX_TRIDIAGONAL]; /* beta[i] >= 0 links rows i and i + 1. The last is not read. */
    vec noise;                 /* The rounding error of an entry. */
} tridiagonal;

/* The largest eigenvalue once the diagonal is multiplied by `sign`, which is that of sign T. `y`
 * gets its unit eigenvector. */
vec tridiagonal_top(const tridiagonal *t, real sign, flags wanted, vec *y);

#endif
