/* Making a block entry by entry. */
#ifndef SW_LMI_BLOCK_SPEC_H
#define SW_LMI_BLOCK_SPEC_H

#include "lmi/entries.h"
#include "matrix/affine_map.h"

/* Whether a block is one for the lanes kernel. */
bool sw_block_is_small(const sw_block *block);

/* sw_memory_require() for so many doubles, agreed over this rank's group. */
sw_status sw_group_require(sw_context *context, double doubles);

typedef struct sw_entry_spec {
    int row, column;
    double constant;
    double *linear; /* A coefficient for each variable. */
} sw_entry_spec;

/* Describes candidate number `candidate` in *entry, which comes zeroed. May be asked twice. */
typedef void sw_entry_spec_fn(void *data, size_t candidate, sw_entry_spec *entry);

typedef struct sw_block_spec {
    sw_block shape; /* Its kind, order and grid. */
    int variables;
    size_t candidates;
    sw_entry_spec_fn *describe;
    void *data;
    bool dense; /* Store the coefficients densely, however few are nonzero. */
} sw_block_spec;

/* Describes an entry of `block` as it stands. */
void sw_entry_spec_copy(const sw_block *block, size_t source, sw_entry_spec *entry);

/* A block of the candidates that are not zero: those that vary, then the others. Each part goes
 * by rows in a small block, as the lanes kernel packs it, and otherwise by columns, as sw_matrix
 * does. Collective over the group. */
sw_status sw_block_build(sw_context *context, sw_pool *pool, const sw_block_spec *spec,
                         sw_block *out);

#endif
