/* The largest eigenvalue of -inv(L) D inv(L'), with a chain in each lane. */
#ifndef SW_ORACLE_LANES_LANCZOS_H
#define SW_ORACLE_LANES_LANCZOS_H

#include "core/pool.h"
#include "oracle/lanes/vector.h"

#define lanczos_new VARIANT(lanczos_new)
#define lanczos_solve VARIANT(lanczos_solve)

typedef struct lanczos {
    real *start; /* A fixed random vector. */
    vec *basis;
    vec *work;
} lanczos;

typedef struct eigenproblem {
    int order;
    const vec *factor;    /* L */
    const vec *direction; /* D */
    const int *first;     /* As for triangle_multiply(). */
    bool hermitian;       /* Rows 2 i and 2 i + 1 are the real and imaginary parts of row i. */
    flags wanted;
    bool both_ends;
    int *expected_steps; /* When to look for convergence first; the solver adjusts it. */
    /* On entry, values under which accuracy is of no use. On return, the largest eigenvalue, and
     * with `both_ends` that for -D. */
    vec theta;
    vec back;
    const vec *u; /* On return, inv(L') times the unit eigenvector of theta, in the solver. */
} eigenproblem;

/* For orders up to `order`. Check the pool afterwards. */
lanczos lanczos_new(sw_pool *pool, int order);

/* Flags the wanted lanes that converged. */
flags lanczos_solve(const lanczos *solver, eigenproblem *problem);

#endif
