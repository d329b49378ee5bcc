/* A semidefinite matrix for each lane, which an oracle subtracts from the pencil to move its walls
 * inward. It is Y Y' on a matrix block, and a number on each row of a diagonal one. */
#ifndef SW_ORACLE_OFFSETS_H
#define SW_ORACLE_OFFSETS_H

#include <stddef.h>

typedef struct sw_block_offset {
    int rows;     /* 0 or the order of a matrix block, or the first rows of a diagonal one. */
    int columns;  /* Of Y in its real form. 0 for a diagonal block. */
    size_t first; /* Its first coordinate in `values`. The columns follow one another. */
    double power; /* Of the block, in sw_oracle_weighted_log_det(). */
} sw_block_offset;

typedef struct sw_offsets {
    const sw_block_offset *blocks; /* One for each block of the pencil. */
    double *values;                /* A vector of the batch. */
} sw_offsets;

#endif
