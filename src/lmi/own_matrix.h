/* An LMI's own matrix F(x), at hand on every rank: without the blocks that were added to it, or a
 * table's bounds. Where a block is spread, the members of a group evaluate it together. */
#ifndef SW_LMI_OWN_MATRIX_H
#define SW_LMI_OWN_MATRIX_H

#include "lmi/lmi.h"
#include "lmi/shared_pencil.h"

/* Never changes once made, so threads may share it. It does not refer to its LMI. */
typedef struct sw_own_matrix {
    sw_shared_pencil *shared;
    sw_pencil pencil;
    int size; /* m, in which a Hermitian block counts with its complex size. */
    bool hermitian;
    size_t most_entries; /* Of a block, on this rank. */
} sw_own_matrix;

/* Collective. Gives every rank a copy of the first `count` blocks, which only the leading group
 * has. `pencil` lasts as long as *shared. */
sw_status sw_lmi_share_blocks(sw_context *context, const sw_lmi *lmi, int count, sw_pencil *pencil,
                              sw_shared_pencil **shared);

/* Both are collective. The second accepts a zeroed struct. */
sw_status sw_own_matrix_create(sw_context *context, const sw_lmi *lmi, sw_own_matrix *out);
void sw_own_matrix_destroy(sw_own_matrix *matrix);

/* m x m, or twice that where any block is Hermitian. */
size_t sw_own_matrix_doubles(const sw_own_matrix *matrix);

/* The whole of F(x) by rows, with each imaginary part after its real one if there are any. `values`
 * is scratch for `most_entries`. */
void sw_own_matrix_fill(const sw_own_matrix *matrix, const double *x, double *values, double *out);

/* Where one part of an entry of F comes from: `sign` times an entry of a block. The sign is 0 if
 * the part is always 0, or if another member of the group has it. */
typedef struct sw_own_part {
    const sw_block *block;
    size_t entry;
    double sign;
} sw_own_part;

/* The row and column count from 0. */
sw_own_part sw_own_matrix_find(const sw_own_matrix *matrix, int row, int column, bool imaginary);
double sw_own_part_value(const sw_own_part *part, const double *x);

#endif
