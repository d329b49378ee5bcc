/* The functions of F(x) that depend only on its eigenvalues. */
#ifndef SW_FUNCTION_INVARIANTS_H
#define SW_FUNCTION_INVARIANTS_H

#include "lmi/own_matrix.h"

typedef enum sw_invariant {
    SW_TRACE,
    SW_PURITY, /* tr F^2 */
    SW_LOGDET, /* -INFINITY where F is singular to within roundoff, or not positive. */
    SW_EIGMIN,
    SW_EIGMAX,
    SW_ENTROPY, /* -tr F ln F. NAN where F is clearly not positive semidefinite. */
    SW_INVARIANTS
} sw_invariant;

/* The one with this name, or SW_INVARIANTS. */
sw_invariant sw_invariant_named(const char *name, size_t length);

/* Scratch for one thread. */
typedef struct sw_invariants sw_invariants;

/* In `pool`. Borrows the matrix. Not collective. */
sw_status sw_invariants_create(sw_context *context, sw_pool *pool, const sw_own_matrix *matrix,
                               const bool wanted[SW_INVARIANTS], sw_invariants **out);

/* Sets at least those that are wanted. Where the eigensolver fails, they are NAN. */
void sw_invariants_at(const sw_invariants *self, const double *x, double out[SW_INVARIANTS]);

#endif
