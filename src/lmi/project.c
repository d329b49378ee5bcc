/* Projecting an LMI only reorders its variables: the visible ones come first, and the hidden ones
 * follow in the order that they had. */
#include "lmi/project.h"

#include "core/memory.h"
#include "lmi/entries.h"
#include "lmi/table_info.h"

#include <stdlib.h>

typedef struct term {
    int32_t variable;
    double value;
} term;

static int by_variable(const void *left, const void *right)
{
    const int32_t a = ((const term *)left)->variable;
    const int32_t b = ((const term *)right)->variable;
    return (a > b) - (a < b);
}

/* The nonzero terms of a row, renumbered and in order. Returns their count. */
static size_t renumber_row(sw_terms terms, const int *place, term *out)
{
    size_t count = 0;
    for (int k = 0; k < terms.count; k++)
        if (terms.value[k] != 0.0)
            out[count++] = (term){place[sw_terms_variable(terms, k)], terms.value[k]};
    qsort(out, count, sizeof *out, by_variable);
    return count;
}

sw_block sw_block_renumber(sw_pool *pool, const sw_block *block, const int *place, int variables)
{
    const sw_row_matrix *const from = &block->linear;
    size_t nonzeros = 0;
    for (size_t i = 0; i < sw_row_matrix_stored(from); i++)
        nonzeros += from->value[i] != 0.0;
    const bool sparse = sw_row_matrix_prefers_sparse(from->rows, variables, nonzeros);
    sw_block made = *block;
    made.linear = (sw_row_matrix){
        .rows = from->rows,
        .columns = variables,
        .value = SW_NEW(pool, double, sparse ? nonzeros : from->rows *(size_t)variables),
        .start = sparse ? SW_NEW(pool, size_t, from->rows + 1) : NULL,
        .index = sparse ? SW_NEW(pool, int32_t, nonzeros) : NULL};
    const size_t longest = nonzeros < (size_t)from->columns ? nonzeros : (size_t)from->columns;
    term *const row = SW_NEW(pool, term, longest);
    sw_row_matrix *const to = &made.linear;
    if (!row || !to->value || (sparse && !(to->start && to->index)))
        return made;

    for (size_t r = 0; r < from->rows; r++) {
        const size_t count = renumber_row(sw_row_matrix_terms(from, r), place, row);
        for (size_t k = 0; !sparse && k < count; k++)
            to->value[r * (size_t)variables + (size_t)row[k].variable] = row[k].value;
        for (size_t k = 0; sparse && k < count; k++) {
            to->index[to->start[r] + k] = row[k].variable;
            to->value[to->start[r] + k] = row[k].value;
        }
        if (sparse)
            to->start[r + 1] = to->start[r] + count;
    }
    return made;
}

sw_objective sw_objective_renumber(sw_pool *pool, const sw_objective *objective, int given,
                                   const int *place, int variables)
{
    if (!objective->coefficients)
        return *objective;
    double *const coefficients = SW_NEW(pool, double, variables);
    for (int j = 0; coefficients && j < given; j++)
        coefficients[place[j]] = objective->coefficients[j];
    return (sw_objective){coefficients, objective->constant, objective->maximize};
}

sw_status sw_pencil_require_copy(sw_context *context, const sw_pencil *pencil, const char *what)
{
    double values = 0.0;
    for (int b = 0; b < pencil->block_count; b++) {
        const sw_block *const block = &pencil->blocks[b];
        values += (double)(sw_row_matrix_stored(&block->linear) + 2 * block->entries);
    }
    return sw_memory_require(context, values * sizeof(double), what);
}

static sw_status find_places(sw_context *context, const sw_lmi *lmi, int count,
                             const int *variables, int *place)
{
    const int n = sw_lmi_dimension(lmi);
    if (count < 1 || !variables)
        return SW_FAIL(context, SW_ERR_USAGE, "a projection needs at least one variable");
    for (int j = 0; j < lmi->pencil.variables; j++)
        place[j] = -1;
    for (int i = 0; i < count; i++) {
        const int j = variables[i];
        if (j < 0 || j >= n)
            return SW_FAIL(context, SW_ERR_USAGE,
                           "a projection needs variables from 0 to %d, not %d", n - 1, j);
        if (place[j] >= 0)
            return SW_FAIL(context, SW_ERR_USAGE, "a projection names variable %d twice", j);
        place[j] = i;
    }
    for (int j = 0, next = count; j < lmi->pencil.variables; j++)
        if (place[j] < 0)
            place[j] = next++;
    return SW_OK;
}

static const int *select_cells(sw_pool *pool, const int *cells, int count, const int *variables)
{
    int *const selected = SW_NEW(pool, int, count);
    for (int i = 0; selected && i < count; i++)
        selected[i] = cells[variables[i]];
    return selected;
}

/* *out = the LMI as it will be. Its new arrays are in the LMI's pool. */
static sw_status reorder(sw_context *context, sw_pool *scratch, sw_lmi *lmi, int count,
                         const int *variables, sw_lmi *out)
{
    const int all = lmi->pencil.variables;
    int *const place = SW_NEW(scratch, int, all);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(find_places(context, lmi, count, variables, place));
    out->table = sw_table_info_select(&lmi->pool, &lmi->table, count, variables);
    out->joined.table = sw_table_info_select(&lmi->pool, &lmi->joined.table, count, variables);
    SW_TRY(sw_pool_status(context, &lmi->pool));
    bool in_order = true;
    for (int j = 0; j < all; j++)
        in_order = in_order && place[j] == j;
    if (in_order)
        return SW_OK;

    if (lmi->table.size > 0) {
        out->table.row = select_cells(&lmi->pool, lmi->table.row, count, variables);
        out->table.column = select_cells(&lmi->pool, lmi->table.column, count, variables);
    }
    SW_TRY(sw_pencil_require_copy(context, &lmi->pencil, "the projection"));
    out->objective = sw_objective_renumber(&lmi->pool, &lmi->objective, all, place, all);
    out->pencil.blocks = SW_NEW(&lmi->pool, sw_block, lmi->pencil.block_count);
    for (int b = 0; out->pencil.blocks && b < lmi->pencil.block_count; b++)
        out->pencil.blocks[b] = sw_block_renumber(&lmi->pool, &lmi->pencil.blocks[b], place, all);
    return sw_pool_status(context, &lmi->pool);
}

sw_status sw_lmi_project(sw_context *context, sw_lmi *lmi, int count, const int *variables)
{
    sw_pool scratch = {0};
    sw_lmi next = *lmi;
    const sw_status status = reorder(context, &scratch, lmi, count, variables, &next);
    sw_pool_release(&scratch);
    SW_TRY(sw_world_agree(context, status));
    lmi->pencil = next.pencil;
    lmi->table = next.table;
    lmi->objective = next.objective;
    lmi->joined = next.joined;
    lmi->hidden = lmi->pencil.variables - count;
    return SW_OK;
}
