/* The LMI as given.
 *
 * Its storage depends on its values alone, not on their source or order. A block lists the entries
 * that a variable touches, then the others, each by columns, and a sparse one holds no zero. */
#ifndef SW_LMI_LMI_H
#define SW_LMI_LMI_H

#include "lmi/pencil.h"
#include "lmi/table_key.h"

#include <stdatomic.h>

enum {
    SW_MAX_VARIABLES = 1000000,
    SW_MAX_BLOCKS = 10000000,
    SW_MAX_BLOCK_SIZE = 100000, /* Of a block that is not diagonal. */
    SW_MAX_ROWS = 100000000     /* Of all blocks together. */
};

struct sw_lmi {
    sw_pool pool;     /* Owns this struct and all its arrays. */
    sw_pencil pencil; /* Outside the leading group, blocks have a kind and order but no entry. */
    int hidden;       /* How many of the pencil's variables, the last ones, are projected away. */
    sw_objective objective; /* With a coefficient for each of the pencil's variables. */
    sw_table_info table;    /* Of size 0 unless it is from one. */
    sw_table_key joined;    /* Of the tables in an intersection, for sw_lmi_table_key(). */
    struct sw_lmi_holders {
        atomic_int count;
        sw_lmi *lmi;
    } * holders;
};

/* Keeps the arrays that the LMI has now, which never change, until `pool` is released. Check the
 * pool afterwards. */
void sw_lmi_hold(const sw_lmi *lmi, sw_pool *pool);

/* Each gives SW_ERR_USAGE beyond its limit. The last adds `size` to *rows. */
sw_status sw_lmi_check_variables(sw_context *context, long long variables);
sw_status sw_lmi_check_block_count(sw_context *context, long long blocks);
sw_status sw_lmi_check_block(sw_context *context, sw_block_kind kind, long long size,
                             long long *rows);

/* An LMI whose blocks are zeroed and its own, with no objective. Not collective. */
sw_status sw_lmi_allocate(sw_context *context, int variables, int block_count, sw_lmi **out);

/* Collective. The leading group calls `make`, which is not collective, and then every other rank
 * gets the shape and objective. */
typedef sw_status sw_lmi_maker(sw_context *context, void *data, sw_lmi **out);
sw_status sw_lmi_make(sw_context *context, sw_lmi_maker *make, void *data, sw_lmi **out);

/* Collective. A new LMI, as sw_lmi_intersect() would make of `first`. */
sw_status sw_lmi_intersection(sw_context *context, const sw_lmi *first, const sw_lmi *second,
                              sw_lmi **out);

/* Collective. A hash of the shape and the entries, but not of the objective or of what is hidden.
 * It is the same on every rank, and for any ranks and grid. */
uint64_t sw_lmi_fingerprint(const sw_context *context, const sw_lmi *lmi);

/* A copy with its arrays in `pool`. Check the pool afterwards. */
sw_block sw_block_copy(sw_pool *pool, const sw_block *from);

/* Calls `visit` on each nonzero A_matrix[row, column] that this rank holds of a block's real form,
 * where row >= column. */
typedef void sw_term_fn(void *data, int matrix, int row, int column, double value);
void sw_block_visit(const sw_block *block, sw_term_fn *visit, void *data);

#endif
