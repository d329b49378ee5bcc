/* The names lie one after another in one array, so that they travel together. */
#include "lmi/table_info.h"

#include <string.h>

typedef struct storage {
    size_t size, name_bytes;
    int *cells; /* The rows of the variables, then their columns. */
    char *text;
    const char **names;
} storage;

static size_t name_bytes(const sw_table_info *table)
{
    size_t bytes = 0;
    for (int i = 0; table->names && i < table->size; i++)
        bytes += strlen(table->names[i]) + 1;
    return bytes;
}

/* Check the pool afterwards. */
static storage allocate(sw_lmi *lmi, size_t size, size_t bytes)
{
    return (storage){size, bytes, SW_NEW(&lmi->pool, int, 2 * sw_lmi_dimension(lmi)),
                     SW_NEW(&lmi->pool, char, bytes), SW_NEW(&lmi->pool, const char *, size)};
}

static void fill(const storage *to, size_t variables, const sw_table_info *table)
{
    memcpy(to->cells, table->row, variables * sizeof *to->cells);
    memcpy(to->cells + variables, table->column, variables * sizeof *to->cells);
    char *end = to->text;
    for (int i = 0; table->names && i < table->size; i++)
        end = stpcpy(end, table->names[i]) + 1;
}

static void adopt(sw_lmi *lmi, const storage *from)
{
    for (size_t i = 0, at = 0; at < from->name_bytes; at += strlen(from->text + at) + 1)
        from->names[i++] = from->text + at;
    lmi->table = (sw_table_info){(int)from->size, from->name_bytes > 0 ? from->names : NULL,
                                 from->cells, from->cells + sw_lmi_dimension(lmi)};
}

static bool fits(const sw_lmi *lmi, const sw_table_info *table)
{
    bool sound = table && table->size == sw_lmi_own_matrix_size(lmi) && table->row && table->column;
    for (int k = 0; sound && k < sw_lmi_dimension(lmi); k++)
        sound = table->column[k] >= 0 && table->column[k] < table->row[k] &&
                table->row[k] < table->size;
    for (int i = 0; sound && table->names && i < table->size; i++)
        sound = table->names[i] != NULL;
    return sound;
}

sw_status sw_lmi_set_table(sw_context *context, sw_lmi *lmi, const sw_table_info *table)
{
    if (!fits(lmi, table))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`table` must have the size of the LMI's own matrix, and a cell below the "
                       "diagonal for each variable");
    const storage made = allocate(lmi, (size_t)table->size, name_bytes(table));
    SW_TRY(sw_pool_status(context, &lmi->pool));
    fill(&made, (size_t)sw_lmi_dimension(lmi), table);
    adopt(lmi, &made);
    return SW_OK;
}

sw_table_info sw_table_info_select(sw_pool *pool, const sw_table_info *table, int count,
                                   const int *variables)
{
    int *const cells = table->size > 0 ? SW_NEW(pool, int, 2 * count) : NULL;
    if (!cells)
        return *table;
    for (int k = 0; k < count; k++) {
        cells[k] = table->row[variables[k]];
        cells[count + k] = table->column[variables[k]];
    }
    return (sw_table_info){table->size, table->names, cells, cells + count};
}

sw_status sw_table_info_share(sw_context *context, sw_lmi *lmi)
{
    const size_t variables = (size_t)sw_lmi_dimension(lmi);
    size_t shape[2] = {(size_t)lmi->table.size, name_bytes(&lmi->table)};
    sw_comm_broadcast(context->world, 0, shape, sizeof shape);
    if (shape[0] == 0)
        return SW_OK;
    const storage made = allocate(lmi, shape[0], shape[1]);
    SW_TRY(sw_world_status(context, &lmi->pool));
    if (sw_comm_rank(context->world) == 0)
        fill(&made, variables, &lmi->table);
    sw_comm_broadcast(context->world, 0, made.cells, 2 * variables * sizeof *made.cells);
    sw_comm_broadcast(context->world, 0, made.text, made.name_bytes);
    adopt(lmi, &made);
    return SW_OK;
}

const sw_table_info *sw_lmi_table(const sw_lmi *lmi)
{
    return lmi->table.size > 0 ? &lmi->table : NULL;
}
