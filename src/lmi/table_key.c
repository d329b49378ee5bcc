#include "lmi/table_key.h"

#include "comm/comm.h"
#include "core/hash.h"
#include "lmi/lmi.h"
#include "lmi/table_info.h"

#include <stdio.h>
#include <string.h>

enum { CELL_BYTES = 128 }; /* Two cells and the advice must fit in a message. */

static const char ADVICE[] = "two tables must have the same rows in the same order, and the same "
                             "fixed entries, so that only their bounds differ";

typedef struct tally {
    int size;
    uint64_t *rows;
} tally;

/* Programs print different numbers of digits, so only those of a float count. */
static void add_entry(void *data, int matrix, int row, int column, double value)
{
    const tally *const sums = data;
    const float rounded = (float)value;
    if (matrix == 0 && column < row && row < sums->size)
        sums->rows[row] += sw_hash(sw_hash(0, &column, sizeof column), &rounded, sizeof rounded);
}

sw_status sw_lmi_table_key(sw_context *context, sw_pool *pool, const sw_lmi *lmi, sw_table_key *out)
{
    const sw_table_key known = lmi->joined;
    const sw_table_info *const table = known.table.size > 0 ? &known.table : &lmi->table;
    sw_table_key made = {0};
    if (table->size > 0) {
        const size_t size = (size_t)table->size;
        tally sums = {table->size, SW_NEW(pool, uint64_t, size)};
        SW_TRY(sw_world_agree(
            context, sw_table_info_copy(context, pool, table, sw_lmi_dimension(lmi), &made.table)));
        if (known.table.size > 0) {
            memcpy(sums.rows, known.fixed, size * sizeof *sums.rows);
        } else {
            if (sw_comm_rank(context->world) == 0 || lmi->pencil.blocks[0].grid)
                sw_block_visit(&lmi->pencil.blocks[0], add_entry, &sums);
            sw_comm_sum_counts(context->world, sums.rows, size);
        }
        made.fixed = sums.rows;
    }
    *out = made;
    return SW_OK;
}

static const char *cell_text(const sw_table_info *table, bool named, int variable,
                             char out[CELL_BYTES])
{
    const int row = table->row[variable];
    const int column = table->column[variable];
    if (named)
        (void)snprintf(out, CELL_BYTES, "F(%s, %s)", table->names[row], table->names[column]);
    else
        (void)snprintf(out, CELL_BYTES, "F(%d, %d)", row + 1, column + 1);
    return out;
}

static bool have_other_names(const sw_table_info *a, const sw_table_info *b, int row)
{
    return a->names && b->names && strcmp(a->names[row], b->names[row]) != 0;
}

sw_status sw_table_keys_check(sw_context *context, int variables, const sw_table_key *first,
                              const sw_table_key *second, const char *name)
{
    const sw_table_info *const a = &first->table;
    const sw_table_info *const b = &second->table;
    if (a->size == 0 || b->size == 0)
        return SW_OK;
    if (a->size != b->size)
        return SW_FAIL(context, SW_ERR_USAGE, "the first table has %d rows, but %s has %d: %s",
                       a->size, name, b->size, ADVICE);
    const bool named = a->names && b->names;
    char cells[2][CELL_BYTES];
    for (int k = 0; k < variables; k++)
        if (a->row[k] != b->row[k] || a->column[k] != b->column[k] ||
            have_other_names(a, b, a->row[k]) || have_other_names(a, b, a->column[k]))
            return SW_FAIL(context, SW_ERR_USAGE, "x%d is %s in the first table, but %s in %s: %s",
                           k + 1, cell_text(a, named, k, cells[0]),
                           cell_text(b, named, k, cells[1]), name, ADVICE);
    for (int i = 0; i < a->size; i++) {
        if (have_other_names(a, b, i))
            return SW_FAIL(context, SW_ERR_USAGE,
                           "row %d is %s in the first table, but %s in %s: %s", i + 1, a->names[i],
                           b->names[i], name, ADVICE);
        if (first->fixed[i] != second->fixed[i])
            return SW_FAIL(
                context, SW_ERR_USAGE,
                "the first table and %s fix different values in row %d of the matrix: %s", name,
                i + 1, ADVICE);
    }
    return SW_OK;
}
