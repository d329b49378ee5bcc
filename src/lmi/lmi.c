/* An LMI's life: its limits, its shape on every rank, and what can be asked of it. */
#include "lmi/lmi.h"

#include "core/memory.h"
#include "lmi/entries.h"
#include "lmi/table_info.h"

#include <math.h>
#include <string.h>

sw_status sw_lmi_check_variables(sw_context *context, long long variables)
{
    if (variables < 1)
        return SW_FAIL(context, SW_ERR_USAGE, "an LMI needs at least one variable, not %lld",
                       variables);
    if (variables > SW_MAX_VARIABLES)
        return SW_FAIL(context, SW_ERR_USAGE, "%lld variables are beyond the limit of %d",
                       variables, SW_MAX_VARIABLES);
    return SW_OK;
}

sw_status sw_lmi_check_block_count(sw_context *context, long long blocks)
{
    if (blocks < 1)
        return SW_FAIL(context, SW_ERR_USAGE, "an LMI needs at least one block, not %lld", blocks);
    if (blocks > SW_MAX_BLOCKS)
        return SW_FAIL(context, SW_ERR_USAGE, "%lld blocks are beyond the limit of %d", blocks,
                       SW_MAX_BLOCKS);
    return SW_OK;
}

sw_status sw_lmi_check_block(sw_context *context, sw_block_kind kind, long long size,
                             long long *rows)
{
    if (kind != SW_BLOCK_DIAGONAL && kind != SW_BLOCK_REAL && kind != SW_BLOCK_HERMITIAN)
        return SW_FAIL(context, SW_ERR_USAGE, "%d is not a kind of block", (int)kind);
    if (size < 1)
        return SW_FAIL(context, SW_ERR_USAGE, "a block needs at least one row, not %lld", size);
    if (kind != SW_BLOCK_DIAGONAL && size > SW_MAX_BLOCK_SIZE)
        return SW_FAIL(context, SW_ERR_USAGE, "a block of size %lld is beyond the limit of %d",
                       size, SW_MAX_BLOCK_SIZE);
    if (size > SW_MAX_ROWS - *rows)
        return SW_FAIL(context, SW_ERR_USAGE, "the blocks are beyond the limit of %d rows in all",
                       SW_MAX_ROWS);
    *rows += size;
    return SW_OK;
}

sw_status sw_lmi_allocate(sw_context *context, int variables, int block_count, sw_lmi **out)
{
    *out = NULL;
    SW_TRY(sw_memory_require(context, (double)block_count * sizeof(sw_block), "the LMI"));
    sw_pool pool = {0};
    sw_lmi *const lmi = SW_NEW(&pool, sw_lmi, 1);
    sw_block *const blocks = SW_NEW(&pool, sw_block, block_count);
    struct sw_lmi_holders *const holders = SW_NEW(&pool, struct sw_lmi_holders, 1);
    if (!lmi || !blocks || !holders) {
        sw_pool_release(&pool);
        return SW_FAIL(context, SW_ERR_MEMORY, "out of memory");
    }
    *lmi = (sw_lmi){.pool = pool, .pencil = {variables, block_count, blocks}, .holders = holders};
    atomic_init(&holders->count, 1);
    holders->lmi = lmi;
    *out = lmi;
    return SW_OK;
}

void sw_lmi_destroy(sw_lmi *lmi)
{
    if (lmi && atomic_fetch_sub(&lmi->holders->count, 1) == 1)
        sw_pool_release(&lmi->pool);
}

static void let_go(void *lmi)
{
    sw_lmi_destroy(lmi);
}

void sw_lmi_hold(const sw_lmi *lmi, sw_pool *pool)
{
    atomic_fetch_add(&lmi->holders->count, 1);
    sw_pool_defer(pool, let_go, lmi->holders->lmi);
}

/* Copies the kinds, orders and roles of rank 0's blocks to the ranks that `learn`. */
static void share_blocks(const sw_context *context, sw_pencil *pencil, bool learns)
{
    enum { PIECE = 1024 };
    for (int first = 0; first < pencil->block_count; first += PIECE) {
        sw_block *const blocks = pencil->blocks + first;
        const int left = pencil->block_count - first;
        const int count = left < PIECE ? left : PIECE;
        int shapes[PIECE][3];
        for (int b = 0; b < count; b++) {
            shapes[b][0] = (int)blocks[b].kind;
            shapes[b][1] = blocks[b].order;
            shapes[b][2] = (int)sw_block_row_source(&blocks[b], 0);
        }
        sw_comm_broadcast(context->world, 0, shapes, (size_t)count * sizeof *shapes);
        for (int b = 0; learns && b < count; b++) {
            blocks[b].kind = (sw_block_kind)shapes[b][0];
            blocks[b].order = shapes[b][1];
            sw_block_set_source(&blocks[b], (sw_row_source)shapes[b][2]);
            blocks[b].grid = sw_grid_for_block(context, blocks[b].kind, blocks[b].order);
            blocks[b].linear.columns = pencil->variables;
        }
    }
}

/* *lmi is NULL on the ranks that have yet to learn the shape. */
static sw_status share_shape(sw_context *context, sw_lmi **lmi)
{
    const bool learns = !*lmi;
    struct {
        int variables, hidden, blocks, has_objective, maximize;
        double constant;
    } shape = {0};
    if (!learns) {
        shape.variables = (*lmi)->pencil.variables;
        shape.hidden = (*lmi)->hidden;
        shape.blocks = (*lmi)->pencil.block_count;
        shape.has_objective = (*lmi)->objective.coefficients != NULL;
        shape.maximize = (*lmi)->objective.maximize;
        shape.constant = (*lmi)->objective.constant;
    }
    sw_comm_broadcast(context->world, 0, &shape, sizeof shape);

    sw_status status = SW_OK;
    if (learns)
        status = sw_lmi_allocate(context, shape.variables, shape.blocks, lmi);
    double *coefficients = NULL;
    if (status == SW_OK && shape.has_objective) {
        coefficients = SW_NEW(&(*lmi)->pool, double, shape.variables);
        status = sw_pool_status(context, &(*lmi)->pool);
    }
    const sw_status agreed = sw_world_agree(context, status);
    if (agreed != SW_OK || status != SW_OK)
        return agreed;

    (*lmi)->hidden = shape.hidden;
    share_blocks(context, &(*lmi)->pencil, learns);
    if (coefficients) {
        const size_t bytes = (size_t)shape.variables * sizeof *coefficients;
        if ((*lmi)->objective.coefficients)
            memcpy(coefficients, (*lmi)->objective.coefficients, bytes);
        sw_comm_broadcast(context->world, 0, coefficients, bytes);
    }
    (*lmi)->objective = (sw_objective){coefficients, shape.constant, shape.maximize != 0};
    return sw_table_info_share(context, &(*lmi)->pool, sw_lmi_dimension(*lmi), &(*lmi)->table);
}

sw_status sw_lmi_make(sw_context *context, sw_lmi_maker *make, void *data, sw_lmi **out)
{
    *out = NULL;
    sw_lmi *lmi = NULL;
    const bool leads = sw_comm_rank(sw_comm_peers(context)) == 0;
    sw_status status = leads ? make(context, data, &lmi) : SW_OK;
    status = sw_world_agree(context, status);
    if (status == SW_OK && sw_comm_size(context->world) > 1)
        status = share_shape(context, &lmi);
    if (status == SW_OK)
        *out = lmi;
    else
        sw_lmi_destroy(lmi);
    return status;
}

int sw_lmi_dimension(const sw_lmi *lmi)
{
    return lmi->pencil.variables - lmi->hidden;
}

int sw_lmi_hidden_count(const sw_lmi *lmi)
{
    return lmi->hidden;
}

int sw_lmi_matrix_size(const sw_lmi *lmi)
{
    int size = 0;
    for (int block = 0; block < lmi->pencil.block_count; block++)
        size += sw_lmi_block_size(lmi, block);
    return size;
}

int sw_lmi_block_count(const sw_lmi *lmi)
{
    return lmi->pencil.block_count;
}

int sw_lmi_block_size(const sw_lmi *lmi, int block)
{
    const int order = lmi->pencil.blocks[block].order;
    return sw_lmi_block_kind(lmi, block) == SW_BLOCK_HERMITIAN ? order / 2 : order;
}

sw_block_kind sw_lmi_block_kind(const sw_lmi *lmi, int block)
{
    return lmi->pencil.blocks[block].kind;
}

/* In an LMI as given, all the rows of a block have one source, which is its role. */
_Static_assert((int)SW_ROLE_OWN == SW_ROW_OWN && (int)SW_ROLE_ADDED == SW_ROW_ADDED &&
                   (int)SW_ROLE_BOUNDS == SW_ROW_BOUND,
               "roles and sources differ");

sw_block_role sw_lmi_block_role(const sw_lmi *lmi, int block)
{
    return (sw_block_role)sw_block_row_source(&lmi->pencil.blocks[block], 0);
}

sw_status sw_lmi_set_block_roles(sw_context *context, sw_lmi *lmi, const sw_block_role *roles)
{
    bool sound = roles && roles[0] == SW_ROLE_OWN;
    for (int b = 1; sound && b < lmi->pencil.block_count; b++)
        sound = roles[b] == SW_ROLE_OWN ? roles[b - 1] == SW_ROLE_OWN
                                        : roles[b] == SW_ROLE_ADDED || roles[b] == SW_ROLE_BOUNDS;
    if (!sound)
        return SW_FAIL(
            context, SW_ERR_USAGE,
            "`roles` must begin with the LMI's own blocks, of which there is at least one");
    const int size = sw_lmi_own_matrix_size(lmi);
    for (int b = 0; b < lmi->pencil.block_count; b++)
        sw_block_set_source(&lmi->pencil.blocks[b], (sw_row_source)roles[b]);
    if (sw_lmi_own_matrix_size(lmi) != size)
        lmi->table = (sw_table_info){0};
    return SW_OK;
}

int sw_lmi_own_block_count(const sw_lmi *lmi)
{
    int count = 0;
    while (count < lmi->pencil.block_count && sw_lmi_block_role(lmi, count) == SW_ROLE_OWN)
        count++;
    return count;
}

int sw_lmi_own_matrix_size(const sw_lmi *lmi)
{
    int size = 0;
    for (int block = sw_lmi_own_block_count(lmi); block-- > 0;)
        size += sw_lmi_block_size(lmi, block);
    return size;
}

const sw_table_info *sw_lmi_table(const sw_lmi *lmi)
{
    return lmi->table.size > 0 ? &lmi->table : NULL;
}

sw_status sw_lmi_set_table(sw_context *context, sw_lmi *lmi, const sw_table_info *table)
{
    if (!sw_table_info_fits(table, sw_lmi_own_matrix_size(lmi), sw_lmi_dimension(lmi)))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "`table` must have the size of the LMI's own matrix, and a cell below the "
                       "diagonal for each variable");
    return sw_table_info_copy(context, &lmi->pool, table, sw_lmi_dimension(lmi), &lmi->table);
}

const sw_objective *sw_lmi_objective(const sw_lmi *lmi)
{
    return &lmi->objective;
}

sw_status sw_lmi_set_objective(sw_context *context, sw_lmi *lmi, const sw_objective *objective)
{
    if (!objective || !objective->coefficients) {
        lmi->objective = (sw_objective){0};
        return SW_OK;
    }
    const size_t n = (size_t)sw_lmi_dimension(lmi);
    bool finite = isfinite(objective->constant);
    for (size_t i = 0; i < n; i++)
        finite = finite && isfinite(objective->coefficients[i]);
    if (!finite)
        return SW_FAIL(context, SW_ERR_USAGE, "the objective is not finite");
    double *const copy = SW_NEW(&lmi->pool, double, lmi->pencil.variables);
    if (!copy)
        return sw_pool_status(context, &lmi->pool);
    memcpy(copy, objective->coefficients, n * sizeof *copy);
    lmi->objective = (sw_objective){copy, objective->constant, objective->maximize};
    return SW_OK;
}

sw_block sw_block_copy(sw_pool *pool, const sw_block *from)
{
    const sw_row_matrix *const coefficients = &from->linear;
    const size_t stored = sw_row_matrix_stored(coefficients);
    sw_block block = *from;
    block.row = sw_pool_copy(pool, from->row, from->entries, sizeof *from->row);
    block.column = sw_pool_copy(pool, from->column, from->entries, sizeof *from->column);
    block.constant = sw_pool_copy(pool, from->constant, from->entries, sizeof *from->constant);
    block.linear.value =
        sw_pool_copy(pool, coefficients->value, stored, sizeof *coefficients->value);
    block.linear.index =
        sw_pool_copy(pool, coefficients->index, stored, sizeof *coefficients->index);
    block.linear.start = sw_pool_copy(pool, coefficients->start, coefficients->rows + 1,
                                      sizeof *coefficients->start);
    return block;
}

void sw_block_visit(const sw_block *block, sw_term_fn *visit, void *data)
{
    for (size_t e = 0; e < block->entries; e++) {
        if (block->constant[e] != 0.0)
            visit(data, 0, block->row[e], block->column[e], block->constant[e]);
        const sw_terms terms = sw_block_terms(block, e);
        for (int k = 0; k < terms.count; k++)
            if (terms.value[k] != 0.0)
                visit(data, sw_terms_variable(terms, k) + 1, block->row[e], block->column[e],
                      terms.value[k]);
    }
}
