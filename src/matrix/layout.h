/* Where the entries of a square dense matrix lie, and all that needs no back end. The conventions
 * are those of matrix.h. */
#ifndef SW_MATRIX_LAYOUT_H
#define SW_MATRIX_LAYOUT_H

#include <spectrawalk/lmi.h>

#include "comm/comm.h"
#include "core/pool.h"

typedef struct sw_grid sw_grid;

typedef struct sw_matrix {
    int order;
    const sw_grid *grid; /* NULL on one rank. */
    int rows, columns;   /* Of this rank's part. */
    double *value;       /* This rank's part, by columns. */
    double *work;        /* Scratch for the calls on vectors. */
    double *band;        /* Of a spread factor: see band.h. */
} sw_matrix;

/* The grid that a block of this kind and (real) order is spread over, or NULL if it stays whole. */
const sw_grid *sw_grid_for_block(const sw_context *context, sw_block_kind kind, int order);

/* A zero matrix. Check the pool afterwards: it also refuses a part too large for ScaLAPACK. */
sw_matrix sw_matrix_new(sw_pool *pool, int order, const sw_grid *grid);

/* Whether this rank holds entry (row, column) of the matrices on `grid`, and where in `value`. */
bool sw_grid_owns(const sw_grid *grid, int row, int column);
size_t sw_matrix_offset(const sw_matrix *matrix, int row, int column);

/* Adds up the members' values, leaving equal bits on all of them. Does nothing for NULL. */
void sw_grid_sum(const sw_grid *grid, double *values, size_t count);

/* These two leave the upper triangle alone. */
void sw_matrix_zero(sw_matrix *matrix);
void sw_matrix_copy(sw_matrix *to, const sw_matrix *from);

/* The Frobenius norm of the lower triangle. */
double sw_matrix_norm(const sw_matrix *matrix);

/* The order of the squares in a spread factor's band. */
int sw_band_width(const sw_matrix *factor);

/* The most vectors that one solve with the band takes. */
enum { SW_BAND_VECTORS = 64 };

#endif
