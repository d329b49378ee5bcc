/* Making a block entry by entry. */
#ifndef SW_PREPARE_DRAFT_H
#define SW_PREPARE_DRAFT_H

#include "lmi/entries.h"
#include "matrix/frame.h"

/* Whether a block is one for the lanes kernel. */
bool sw_block_is_small(const sw_block *block);

/* sw_memory_require() for so many doubles, agreed over this rank's group. */
sw_status sw_group_require(sw_context *context, double doubles);

typedef struct sw_draft_entry {
    int row, column;
    double constant;
    double *linear; /* A coefficient for each variable. */
} sw_draft_entry;

/* Describes candidate number `candidate` in *entry, which comes zeroed. May be asked twice. */
typedef void sw_draft_fn(void *data, size_t candidate, sw_draft_entry *entry);

typedef struct sw_draft {
    sw_block shape; /* Its kind, order and grid. */
    int variables;
    size_t candidates;
    sw_draft_fn *describe;
    void *data;
    bool dense; /* Make the table dense, however few its nonzeros. */
} sw_draft;

/* Describes an entry of `block` as it stands. */
void sw_draft_copy(const sw_block *block, size_t source, sw_draft_entry *entry);

/* A block of the candidates that are not zero: those that vary, then the others. Each part goes
 * by rows in a small block, as the lanes kernel packs it, and otherwise by columns, as sw_matrix
 * does. Collective over the group. */
sw_status sw_block_build(sw_context *context, sw_pool *pool, const sw_draft *draft, sw_block *out);

#endif
