/* Solves with a triangular factor that is whole on this rank. */
#ifndef SW_MATRIX_TRIANGLE_H
#define SW_MATRIX_TRIANGLE_H

#include <stdbool.h>

/* sw_matrix_solve_many() for a plain lower triangle, with the rows of x `stride` apart. */
void sw_triangle_solve(int order, const double *lower, bool transposed, int count, double *x,
                       int stride);

#endif
