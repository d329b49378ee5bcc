/* One block of the BLAS engine: its polynomial's terms and its factors, lane by lane.
 *
 * A symmetric matrix on the block is given by its "values": one number for each entry that a
 * variable touches, in the block's order. With a grid, the calls on matrices are collective. */
#ifndef SW_ORACLE_BLAS_BLOCK_H
#define SW_ORACLE_BLAS_BLOCK_H

#include "oracle/oracle.h"

typedef struct sw_blas_block {
    const sw_block *source;
    int index;     /* In the pencil. */
    size_t count;  /* Of values. */
    bool sparse;   /* Products are faster from the values than from a matrix. */
    double *terms; /* The values of each lane of each term. */
    int width;
    sw_matrix *factors; /* One a lane. */
    sw_matrix direction;
    size_t *row_offset, *column_offset; /* Their sum is an entry's place in those matrices. */
} sw_blas_block;

/* Collective over the block's grid. Check the pool afterwards. */
sw_blas_block sw_blas_block_new(sw_pool *pool, const sw_pencil *pencil, int index,
                                const sw_oracle_plan *plan);

static inline double *sw_blas_term(const sw_blas_block *block, int term, int lane)
{
    return block->terms + (size_t)(term * block->width + lane) * block->count;
}

/* Factors the matrix that has these values, and the block's constants elsewhere. */
bool sw_blas_factor(sw_blas_block *block, int lane, const double *values);

/* Sets `direction` to scale times the matrix that has these values, and zeros elsewhere. */
void sw_blas_set_direction(sw_blas_block *block, double scale, const double *values);

/* y = that matrix, unscaled, times x. */
void sw_blas_multiply(const sw_blas_block *block, const double *values, const double *x, double *y);

/* weights . values = u' A u, or power * trace(inv(L L') A) for the lane's factor, which is spent.
 * On a grid that is this rank's part of the sum. */
void sw_blas_form_weights(const sw_blas_block *block, const double *u, double *weights);
void sw_blas_trace_weights(sw_blas_block *block, int lane, double *weights);

/* This rank's part of u' C u, for the entries that no variable touches. */
double sw_blas_constant_form(const sw_blas_block *block, const double *u);

#endif
