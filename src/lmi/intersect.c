/* Adding constraints to an LMI. */
#include "lmi/families.h"
#include "lmi/project.h"

#include <math.h>

/* The variables are the visible ones, then those that `lmi` hides, then those that `other` does.
 * *out gets the blocks of `lmi` and then copies of those of `other`, in the pool of `lmi`. */
static sw_status join(sw_context *context, sw_pool *scratch, sw_lmi *lmi, const sw_lmi *other,
                      sw_lmi *out)
{
    SW_TRY(sw_pencil_require_copy(context, &other->pencil, "the intersection"));
    const int n = sw_lmi_dimension(lmi);
    const int all = out->pencil.variables;
    const int own = lmi->pencil.block_count;
    sw_pool *const pool = &lmi->pool;
    sw_block *const blocks = SW_NEW(pool, sw_block, out->pencil.block_count);
    int *const place = SW_NEW(scratch, int, all);
    SW_TRY(sw_pool_status(context, scratch));
    SW_TRY(sw_pool_status(context, pool));
    out->pencil.blocks = blocks;

    for (int j = 0; j < all; j++)
        place[j] = j;
    const bool widens = other->hidden > 0;
    for (int b = 0; b < own; b++)
        blocks[b] = widens ? sw_block_renumber(pool, &lmi->pencil.blocks[b], place, all)
                           : lmi->pencil.blocks[b];
    if (widens)
        out->objective =
            sw_objective_renumber(pool, &lmi->objective, lmi->pencil.variables, place, all);

    for (int j = n; j < other->pencil.variables; j++)
        place[j] = j + lmi->hidden;
    for (int b = 0; b < other->pencil.block_count; b++) {
        sw_block block = other->pencil.blocks[b];
        if (lmi->hidden > 0) {
            block = sw_block_renumber(scratch, &block, place, all);
            SW_TRY(sw_pool_status(context, scratch));
        }
        blocks[own + b] = sw_block_copy(pool, &block);
        sw_block_set_source(&blocks[own + b], sw_lmi_block_role(other, b) == SW_ROLE_BOUNDS
                                                  ? SW_ROW_BOUND
                                                  : SW_ROW_ADDED);
    }
    return sw_pool_status(context, pool);
}

/* Collective. *out gets the key that says more, if that is the one of `other`. */
static sw_status match_tables(sw_context *context, sw_pool *scratch, sw_lmi *lmi,
                              const sw_lmi *other, sw_table_key *out)
{
    sw_table_key own;
    sw_table_key added;
    SW_TRY(sw_lmi_table_key(context, scratch, other, &added));
    if (added.table.size == 0)
        return SW_OK;
    SW_TRY(sw_lmi_table_key(context, scratch, lmi, &own));
    SW_TRY(sw_table_keys_check(context, sw_lmi_dimension(lmi), &own, &added, "the second"));
    return own.table.names ? SW_OK : sw_lmi_table_key(context, &lmi->pool, other, out);
}

sw_status sw_lmi_intersect(sw_context *context, sw_lmi *lmi, const sw_lmi *other)
{
    if (sw_lmi_dimension(other) != sw_lmi_dimension(lmi))
        return SW_FAIL(context, SW_ERR_USAGE,
                       "an LMI in %d variables cannot be intersected with one in %d",
                       sw_lmi_dimension(lmi), sw_lmi_dimension(other));
    sw_lmi next = *lmi;
    next.pencil.block_count += other->pencil.block_count;
    next.pencil.variables += other->hidden;
    long long rows = sw_lmi_matrix_size(lmi);
    SW_TRY(sw_lmi_check_variables(context, next.pencil.variables));
    SW_TRY(sw_lmi_check_block_count(context, next.pencil.block_count));
    SW_TRY(sw_lmi_check_block(context, SW_BLOCK_DIAGONAL, sw_lmi_matrix_size(other), &rows));

    sw_pool scratch = {0};
    sw_status status = match_tables(context, &scratch, lmi, other, &next.joined);
    if (status == SW_OK)
        status = join(context, &scratch, lmi, other, &next);
    sw_pool_release(&scratch);
    SW_TRY(sw_world_agree(context, status));
    lmi->hidden += other->hidden;
    lmi->pencil = next.pencil;
    lmi->objective = next.objective;
    lmi->joined = next.joined;
    return SW_OK;
}

static sw_status copy(sw_context *context, const sw_lmi *lmi, sw_lmi **out)
{
    const sw_pencil *const pencil = &lmi->pencil;
    SW_TRY(sw_pencil_require_copy(context, pencil, "the intersection"));
    SW_TRY(sw_lmi_allocate(context, pencil->variables, pencil->block_count, out));
    sw_lmi *const made = *out;
    for (int b = 0; b < pencil->block_count; b++)
        made->pencil.blocks[b] = sw_block_copy(&made->pool, &pencil->blocks[b]);
    made->hidden = lmi->hidden;
    made->objective = lmi->objective;
    made->objective.coefficients = sw_pool_copy(&made->pool, lmi->objective.coefficients,
                                                (size_t)pencil->variables, sizeof(double));
    return sw_pool_status(context, &made->pool);
}

sw_status sw_lmi_intersection(sw_context *context, const sw_lmi *first, const sw_lmi *second,
                              sw_lmi **out)
{
    *out = NULL;
    sw_lmi *made = NULL;
    sw_status status = sw_world_agree(context, copy(context, first, &made));
    if (status == SW_OK && made)
        status = sw_lmi_table_key(context, &made->pool, first, &made->joined);
    if (status == SW_OK && made)
        status = sw_lmi_intersect(context, made, second);
    if (status == SW_OK)
        *out = made;
    else
        sw_lmi_destroy(made);
    return status;
}

sw_status sw_lmi_box(sw_context *context, sw_lmi *lmi, double radius)
{
    if (!(radius > 0.0) || !isfinite(radius))
        return SW_FAIL(context, SW_ERR_USAGE, "a box needs a positive, finite radius, not %g",
                       radius);
    sw_lmi *box;
    SW_TRY(sw_lmi_cube(context, sw_lmi_dimension(lmi), radius, &box));
    const sw_status status = sw_lmi_intersect(context, lmi, box);
    sw_lmi_destroy(box);
    return status;
}
