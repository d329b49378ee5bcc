/* The names lie one after another in one array, so that they travel together. */
#include "lmi/table_info.h"

#include "comm/comm.h"

#include <string.h>

typedef struct storage {
    size_t size, variables, name_bytes;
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
static storage allocate(sw_pool *pool, size_t size, size_t variables, size_t bytes)
{
    return (storage){.size = size,
                     .variables = variables,
                     .name_bytes = bytes,
                     .cells = SW_NEW(pool, int, 2 * variables),
                     .text = SW_NEW(pool, char, bytes),
                     .names = SW_NEW(pool, const char *, size)};
}

static void fill(const storage *to, const sw_table_info *table)
{
    memcpy(to->cells, table->row, to->variables * sizeof *to->cells);
    memcpy(to->cells + to->variables, table->column, to->variables * sizeof *to->cells);
    char *end = to->text;
    for (int i = 0; table->names && i < table->size; i++)
        end = stpcpy(end, table->names[i]) + 1;
}

static sw_table_info view(const storage *from)
{
    for (size_t i = 0, at = 0; at < from->name_bytes; at += strlen(from->text + at) + 1)
        from->names[i++] = from->text + at;
    return (sw_table_info){(int)from->size, from->name_bytes > 0 ? from->names : NULL, from->cells,
                           from->cells + from->variables};
}

bool sw_table_info_fits(const sw_table_info *table, int size, int variables)
{
    bool sound = table && table->size == size && table->row && table->column;
    for (int k = 0; sound && k < variables; k++)
        sound = table->column[k] >= 0 && table->column[k] < table->row[k] && table->row[k] < size;
    for (int i = 0; sound && table->names && i < size; i++)
        sound = table->names[i] != NULL;
    return sound;
}

sw_status sw_table_info_copy(sw_context *context, sw_pool *pool, const sw_table_info *table,
                             int variables, sw_table_info *out)
{
    const storage made = allocate(pool, (size_t)table->size, (size_t)variables, name_bytes(table));
    SW_TRY(sw_pool_status(context, pool));
    fill(&made, table);
    *out = view(&made);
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

sw_status sw_table_info_share(sw_context *context, sw_pool *pool, int variables,
                              sw_table_info *table)
{
    size_t shape[2] = {(size_t)table->size, name_bytes(table)};
    sw_comm_broadcast(context->world, 0, shape, sizeof shape);
    if (shape[0] == 0)
        return SW_OK;
    const storage made = allocate(pool, shape[0], (size_t)variables, shape[1]);
    SW_TRY(sw_world_status(context, pool));
    if (sw_comm_rank(context->world) == 0)
        fill(&made, table);
    sw_comm_broadcast(context->world, 0, made.cells, 2 * made.variables * sizeof *made.cells);
    sw_comm_broadcast(context->world, 0, made.text, made.name_bytes);
    *table = view(&made);
    return SW_OK;
}
