/* A block-diagonal matrix that is affine in n variables: the one storage of LMIs and bodies. */
#ifndef SW_LMI_PENCIL_H
#define SW_LMI_PENCIL_H

#include <spectrawalk/lmi.h>

#include "matrix/matrix.h"
#include "matrix/row_matrix.h"

/* One real symmetric block, as a list of the entries of its lower triangle that are not always
 * zero, each at most once. Entry e is constant[e] + (row e of `linear`) . x.
 *
 * A Hermitian block X + iY is held in its real form [X -Y; Y X], of twice its size. */
typedef struct sw_block {
    sw_block_kind kind;
    int order;           /* Of the real matrix. */
    const sw_grid *grid; /* If not NULL, this rank lists only the entries that it owns there. */
    size_t entries;
    int32_t *row; /* row[e] >= column[e] */
    int32_t *column;
    double *constant;
    sw_row_matrix linear; /* For the first linear.rows entries; no variable touches the others. */
} sw_block;

typedef struct sw_pencil {
    int variables;
    int block_count;
    sw_block *blocks;
} sw_pencil;

/* det F is the product of the blocks' determinants to these powers. */
static inline double sw_block_det_power(const sw_block *block)
{
    return block->kind == SW_BLOCK_HERMITIAN ? 0.5 : 1.0;
}

#endif
