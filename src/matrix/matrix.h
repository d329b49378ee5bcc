/* Factors, solves and eigenpairs of square dense matrices, on one rank or spread block-cyclically
 * over a group's ScaLAPACK grid.
 *
 * On a spread matrix every call is collective over the group, and vectors and scalars are whole
 * and equal, bit for bit, on all its members. A symmetric matrix and a Cholesky factor are held in
 * their lower triangle; the upper one is ignored. Matrices in one call have one order and grid. */
#ifndef SW_MATRIX_MATRIX_H
#define SW_MATRIX_MATRIX_H

#include "matrix/layout.h"

/* Replaces a symmetric matrix by L, where it is L L'. False if it is not positive definite. */
bool sw_matrix_factor(sw_matrix *matrix);

/* Of L L'. */
double sw_matrix_log_det(const sw_matrix *factor);

/* Replaces L by the symmetric inverse of L L'. */
void sw_matrix_invert(sw_matrix *factor);

/* Replaces x by inv(L) x, or by inv(L') x. */
void sw_matrix_solve(const sw_matrix *factor, bool transposed, double *x);

/* The same for `count` vectors, with coordinate i of vector k at [i * count + k]. */
void sw_matrix_solve_many(const sw_matrix *factor, bool transposed, int count, double *x);

/* y = A x, for a symmetric A. */
void sw_matrix_multiply(const sw_matrix *matrix, const double *x, double *y);

/* Replaces a symmetric A by inv(L) A inv(L'). */
void sw_matrix_whiten(sw_matrix *matrix, const sw_matrix *factor);

/* The least eigenvalue of a symmetric matrix, which it destroys, and its unit eigenvector unless
 * `vector` is NULL. */
sw_status sw_matrix_least_eigenpair(sw_context *context, sw_matrix *matrix, double *value,
                                    double *vector);

#endif
