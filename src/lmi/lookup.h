/* Finding an entry of an LMI by its place. */
#ifndef SW_LMI_LOOKUP_H
#define SW_LMI_LOOKUP_H

#include "lmi/entries.h"

/* constant + terms . x */
typedef struct sw_affine {
    sw_terms terms;
    double constant;
} sw_affine;

static inline sw_affine sw_block_affine(const sw_block *block, size_t entry)
{
    return (sw_affine){sw_block_terms(block, entry), block->constant[entry]};
}

/* Entry (row, column), which may be zero, of a block of an LMI or from sw_block_build(). For a
 * spread block the call is collective over the group, and the result lies in `buffer`, which holds
 * the variables and one more. */
sw_affine sw_block_lookup(const sw_block *block, int row, int column, double *buffer);

/* The index of each block's first row, and then the order. Check the pool afterwards. */
size_t *sw_pencil_offsets(sw_pool *pool, const sw_pencil *pencil);

#endif
