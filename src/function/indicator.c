/* The indicator of an LMI.
 *
 * A Cholesky factorisation tests for a definite matrix, but an LMI may be singular wherever it
 * holds: through a row of zeros, or an equality that the sampled body has too. So each diagonal
 * entry is raised by a little more than its own roundoff error, which does not depend on units. */
#include "function/projected_indicator.h"
#include "lmi/entries.h"
#include "lmi/own_matrix.h"

/* As a share of an entry's terms. It allows for some thousands of roundoff errors. */
static const double ROUNDOFF = 1e-12;
static const double TINY = 1e-280; /* For an entry that is exactly zero. */

typedef struct indicator {
    sw_shared_pencil *shared;
    sw_pencil pencil;
    sw_matrix *matrices; /* For the blocks that are not diagonal. */
    double *values;      /* Of one block's entries. */
} indicator;

static void evaluate(const sw_block *block, const double *x, double *values)
{
    sw_block_values(block, x, values);
    for (size_t e = 0; e < block->entries; e++)
        if (block->row[e] == block->column[e])
            values[e] += ROUNDOFF * sw_block_entry_size(block, e, x);
}

static bool holds(const sw_block *block, const double *values, sw_matrix *matrix)
{
    if (block->kind == SW_BLOCK_DIAGONAL) {
        for (size_t e = 0; e < block->entries; e++)
            if (values[e] < 0.0)
                return false;
        return true;
    }
    sw_block_fill(block, values, matrix);
    for (int i = 0; i < block->order; i++)
        if (sw_grid_owns(block->grid, i, i))
            matrix->value[sw_matrix_offset(matrix, i, i)] += TINY;
    return sw_matrix_factor(matrix);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is sw_function_fn. */
static double call(void *data, int n, const double *x, double *gradient)
{
    (void)n;
    (void)gradient;
    const indicator *const test = data;
    for (int b = 0; b < test->pencil.block_count; b++) {
        evaluate(&test->pencil.blocks[b], x, test->values);
        if (!holds(&test->pencil.blocks[b], test->values, &test->matrices[b]))
            return 0.0;
    }
    return 1.0;
}

static void release(void *data)
{
    const indicator *const test = data;
    sw_shared_pencil_destroy(test->shared);
}

static void allocate_scratch(sw_pool *pool, indicator *test)
{
    test->matrices = SW_NEW(pool, sw_matrix, test->pencil.block_count);
    size_t most_entries = 0;
    for (int b = 0; test->matrices && b < test->pencil.block_count; b++) {
        const sw_block *const block = &test->pencil.blocks[b];
        most_entries = block->entries > most_entries ? block->entries : most_entries;
        if (block->kind != SW_BLOCK_DIAGONAL)
            test->matrices[b] = sw_matrix_new(pool, block->order, block->grid);
    }
    test->values = SW_NEW(pool, double, most_entries);
}

/* The copy shares the pencil. */
static sw_status separate(sw_context *context, sw_pool *pool, sw_function *copy)
{
    copy->data = sw_pool_copy(pool, copy->data, 1, sizeof(indicator));
    SW_TRY(sw_pool_status(context, pool));
    allocate_scratch(pool, copy->data);
    return SW_OK;
}

static sw_status adopt_lmi(sw_context *context, sw_function *function, const void *source)
{
    const sw_lmi *const lmi = source;
    sw_pool *const pool = &function->pool;
    indicator *const test = SW_NEW(pool, indicator, 1);
    SW_TRY(sw_world_status(context, pool));
    function->dimension = lmi->pencil.variables;
    function->identity = sw_lmi_fingerprint(context, lmi);
    function->call = call;
    function->data = test;
    function->release = release;
    function->separate = separate;
    SW_TRY(
        sw_lmi_share_blocks(context, lmi, lmi->pencil.block_count, &test->pencil, &test->shared));

    allocate_scratch(pool, test);
    return SW_OK;
}

static sw_status set_up(sw_context *context, sw_function *function, const void *source)
{
    const sw_lmi *const lmi = source;
    SW_TRY(sw_lmi_table_key(context, &function->pool, lmi, &function->table));
    return (lmi->hidden > 0 ? sw_projected_indicator : adopt_lmi)(context, function, lmi);
}

sw_status sw_function_from_lmi(sw_context *context, const char *name, const sw_lmi *lmi,
                               sw_function **out)
{
    return sw_function_make(context, name, set_up, lmi, out);
}
