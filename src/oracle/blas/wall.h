/* Where a direction meets the wall of one block, by Lanczos or by the dense eigensolver. */
#ifndef SW_ORACLE_BLAS_WALL_H
#define SW_ORACLE_BLAS_WALL_H

#include "oracle/blas/block.h"
#include "oracle/blas/lanczos.h"

typedef struct sw_wall_finder {
    sw_context *context;
    sw_lanczos *lanczos; /* NULL for the dense eigensolver alone. */
    double *vector, *spare;
    uint64_t fallbacks;
} sw_wall_finder;

/* Check the pool afterwards. */
sw_wall_finder sw_wall_finder_new(sw_context *context, sw_pool *pool, int largest_order,
                                  bool dense);

/* The nearest walls over the blocks seen so far, as in sw_oracle_solve(). */
typedef struct sw_walls {
    bool both_ways; /* Whether `back` is wanted. */
    double theta, back;
    int block; /* That u lies in. */
    double *u;
} sw_walls;

/* Brings `walls` up to date with one more block, for the lane's factor and the direction that has
 * these values. False if no eigensolver converged. */
bool sw_wall_find(sw_wall_finder *finder, sw_blas_block *block, int lane, const double *direction,
                  sw_walls *walls);

#endif
