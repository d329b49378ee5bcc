/* Finding the blocks of a pencil. */
#ifndef SW_PREPARE_TIDY_H
#define SW_PREPARE_TIDY_H

#include "lmi/block_spec.h"

/* A pencil made of rows of another. */
typedef struct sw_traced_pencil {
    sw_pencil pencil;
    size_t *source; /* By index: the index that the row had. */
} sw_traced_pencil;

typedef struct sw_tidied {
    sw_traced_pencil varying;
    sw_traced_pencil constant; /* The matrix blocks that were left out. */
    /* After SW_ERR_EMPTY: the source's index of a negative constant, or SIZE_MAX if it is the last
     * of those blocks that is false. */
    size_t false_row;
} sw_tidied;

/* The same inequality, with each block split as far as it falls apart, all linear inequalities in
 * one diagonal block, and no zero row or constant block. SW_ERR_EMPTY, with no message, if one of
 * those constants is false. Each row keeps its sw_row_source. *out may borrow from `source`.
 *
 * Moving an entry of a spread block would change its owner, so such a block is not split, and a
 * zero row gets a one on the diagonal. Collective over the group. */
sw_status sw_pencil_tidy(sw_context *context, sw_pool *pool, const sw_pencil *source,
                         sw_tidied *out);

#endif
