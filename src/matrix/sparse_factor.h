/* A sparse matrix G that rounds nearly as well as a dense square one M: G G' is about M M'. */
#ifndef SW_MATRIX_SPARSE_FACTOR_H
#define SW_MATRIX_SPARSE_FACTOR_H

#include "matrix/row_matrix.h"

typedef struct sw_sparse_factor sw_sparse_factor;

/* Borrows M, and starts with a diagonal G. *out is NULL if M is too ill-conditioned for this. */
sw_status sw_sparse_factor_create(sw_context *context, sw_pool *pool, const sw_row_matrix *dense,
                                  sw_sparse_factor **out);

/* Lets each column of G take more entries. Returns false, and spoils G, if none has a use for them
 * or roundoff is in the way. */
bool sw_sparse_factor_grow(sw_sparse_factor *factor);

size_t sw_sparse_factor_nonzeros(const sw_sparse_factor *factor);

/* If z has the covariance M M', then inv(G) z has a mean precision of 1 along its axes. This is
 * about its largest variance along any direction, which is 1 for a perfect G and more otherwise. */
double sw_sparse_factor_stretch(const sw_sparse_factor *factor);

/* Writes G, which is upper triangular, by rows. Returns the log of its determinant. */
double sw_sparse_factor_write(const sw_sparse_factor *factor, double *dense);

#endif
