/* Adding constraints to an LMI. */
#include "core/memory.h"
#include "lmi/families.h"

#include <math.h>
#include <string.h>

/* *out = the blocks of `lmi`, then copies of those of `other`. */
static sw_status join_blocks(sw_context *context, sw_lmi *lmi, const sw_pencil *other,
                             sw_block **out)
{
    double values = 0.0;
    for (int b = 0; b < other->block_count; b++)
        values +=
            (double)(sw_row_matrix_stored(&other->blocks[b].linear) + 2 * other->blocks[b].entries);
    SW_TRY(sw_memory_require(context, values * sizeof(double), "the intersection"));

    const int own = lmi->pencil.block_count;
    sw_block *const blocks = SW_NEW(&lmi->pool, sw_block, own + other->block_count);
    if (blocks) {
        memcpy(blocks, lmi->pencil.blocks, (size_t)own * sizeof *blocks);
        for (int b = 0; b < other->block_count; b++)
            blocks[own + b] = sw_block_copy(&lmi->pool, &other->blocks[b]);
    }
    *out = blocks;
    return sw_pool_status(context, &lmi->pool);
}

sw_status sw_lmi_intersect(sw_context *context, sw_lmi *lmi, const sw_lmi *other)
{
    if (other->pencil.variables != lmi->pencil.variables)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "an LMI in %d variables cannot be intersected with one in %d",
                       lmi->pencil.variables, other->pencil.variables);
    const int count = lmi->pencil.block_count + other->pencil.block_count;
    long long rows = sw_lmi_matrix_size(lmi);
    SW_TRY(sw_lmi_check_block_count(context, count));
    SW_TRY(sw_lmi_check_block(context, SW_BLOCK_DIAGONAL, sw_lmi_matrix_size(other), &rows));

    sw_block *blocks = NULL;
    SW_TRY(sw_world_agree(context, join_blocks(context, lmi, &other->pencil, &blocks)));
    lmi->pencil.blocks = blocks;
    lmi->pencil.block_count = count;
    return SW_OK;
}

sw_status sw_lmi_box(sw_context *context, sw_lmi *lmi, double radius)
{
    if (!(radius > 0.0) || !isfinite(radius))
        return SW_FAIL(context, SW_ERR_USAGE, "a box needs a positive, finite radius, not %g",
                       radius);
    sw_lmi *box;
    SW_TRY(sw_lmi_cube(context, lmi->pencil.variables, radius, &box));
    const sw_status status = sw_lmi_intersect(context, lmi, box);
    sw_lmi_destroy(box);
    return status;
}
