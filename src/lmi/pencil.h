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

    /* Its last rows may be constraints beside the file's own matrix: first some that were added to
     * it, and then the bounds of a table. In a block that is not diagonal, all rows are alike. */
    int added_rows, bound_rows;
} sw_block;

/* Where a row came from. A determinant is that of the rows up to one of these. */
typedef enum sw_row_source { SW_ROW_OWN, SW_ROW_ADDED, SW_ROW_BOUND, SW_ROW_SOURCES } sw_row_source;

/* The number of a block's rows from `last` or an earlier source. They are its first. */
static inline int sw_block_rows_up_to(const sw_block *block, sw_row_source last)
{
    return block->order - (last < SW_ROW_BOUND ? block->bound_rows : 0) -
           (last < SW_ROW_ADDED ? block->added_rows : 0);
}

static inline sw_row_source sw_block_row_source(const sw_block *block, int row)
{
    if (row < sw_block_rows_up_to(block, SW_ROW_OWN))
        return SW_ROW_OWN;
    return row < sw_block_rows_up_to(block, SW_ROW_ADDED) ? SW_ROW_ADDED : SW_ROW_BOUND;
}

/* Makes that the source of all its rows. */
static inline void sw_block_set_source(sw_block *block, sw_row_source source)
{
    block->added_rows = source == SW_ROW_ADDED ? block->order : 0;
    block->bound_rows = source == SW_ROW_BOUND ? block->order : 0;
}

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
