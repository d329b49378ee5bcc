/* Triangular solves with a spread factor. Beside its own part, every member keeps the factor's
 * "band": the squares along its diagonal, each a few tiles wide. */
#ifndef SW_MATRIX_BAND_H
#define SW_MATRIX_BAND_H

#include "matrix/layout.h"

/* Entry (index, index) of a factor, from its band. */
double sw_band_pivot(const sw_matrix *factor, int index);

/* Both are collective. The first fills the band from a new factor. */
void sw_band_gather(sw_matrix *factor);
void sw_band_solve(const sw_matrix *factor, bool transposed, int count, double *x);

#endif
